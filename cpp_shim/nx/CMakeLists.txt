# The NX plug-in. It is built only against an NX of the user's own; the tests build the same sources against a double.

set(sources adapter.cpp entry.cpp model.cpp pockets.cpp text.cpp tools.cpp)
list(TRANSFORM sources PREPEND "${CMAKE_CURRENT_SOURCE_DIR}/")
set(TOOLSEQ_NX_SOURCES "${sources}" PARENT_SCOPE)

if(NOT UGII_BASE_DIR)
    file(TO_CMAKE_PATH "$ENV{UGII_BASE_DIR}" UGII_BASE_DIR)
endif()
# A project that only wants the library must not grow a plug-in because NX is on the machine.
if(NOT UGII_BASE_DIR OR NOT PROJECT_IS_TOP_LEVEL)
    return()
endif()

find_path(TOOLSEQ_NX_KIT uf.h PATHS "${UGII_BASE_DIR}" PATH_SUFFIXES UGOPEN ugopen NO_DEFAULT_PATH)
if(NOT TOOLSEQ_NX_KIT)
    message(FATAL_ERROR
        "There is no UGOPEN/uf.h under ${UGII_BASE_DIR}. Install NX's programming tools, or unset UGII_BASE_DIR.")
endif()

add_library(toolseq_nx MODULE ${sources})
# A generator expression keeps Visual Studio from adding a folder for the configuration.
set_target_properties(toolseq_nx PROPERTIES PREFIX "" MSVC_RUNTIME_LIBRARY MultiThreadedDLL
    LIBRARY_OUTPUT_DIRECTORY "$<1:${CMAKE_CURRENT_BINARY_DIR}/startup>")
configure_file(toolseq.men startup/toolseq.men COPYONLY)
target_include_directories(toolseq_nx SYSTEM PRIVATE "${TOOLSEQ_NX_KIT}")
# Static, so that NX has no second library to find.
target_link_libraries(toolseq_nx PRIVATE toolseq::static)
if(NOT WIN32)
    target_link_options(toolseq_nx PRIVATE "LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map")
endif()

foreach(name ufun ugopenint ufun_cam)
    find_library(TOOLSEQ_NX_${name} NAMES lib${name} ${name}
        PATHS "${TOOLSEQ_NX_KIT}" "${UGII_BASE_DIR}" PATH_SUFFIXES nxbin ugii NO_DEFAULT_PATH)
    if(NOT TOOLSEQ_NX_${name})
        message(FATAL_ERROR "There is no lib${name} under ${UGII_BASE_DIR}. The plug-in needs NX 10 or later.")
    endif()
    target_link_libraries(toolseq_nx PRIVATE "${TOOLSEQ_NX_${name}}")
endforeach()

# The signing utility needs this in the library. It is Siemens' code, so our warnings do not apply to it.
find_file(TOOLSEQ_NX_SIGNING NXSigningResource.cpp PATHS "${TOOLSEQ_NX_KIT}" NO_DEFAULT_PATH)
if(TOOLSEQ_NX_SIGNING)
    target_sources(toolseq_nx PRIVATE "${TOOLSEQ_NX_SIGNING}")
    set_source_files_properties("${TOOLSEQ_NX_SIGNING}" PROPERTIES COMPILE_OPTIONS -w)
else()
    message(WARNING "There is no NXSigningResource.cpp in ${TOOLSEQ_NX_KIT}, so the plug-in cannot be signed.")
endif()

if(TOOLSEQ_INSTALL)
    install(TARGETS toolseq_nx LIBRARY DESTINATION nx/startup COMPONENT nx)
    install(FILES toolseq.men DESTINATION nx/startup COMPONENT nx)
endif()
