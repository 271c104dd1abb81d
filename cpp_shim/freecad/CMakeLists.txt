# Lays out the add-on in <build>/addon/toolseq, ready to be copied into FreeCAD's Mod folder.

# Any Python's headers will do: the module keeps to the stable ABI.
find_package(Python3 3.8 REQUIRED COMPONENTS Interpreter Development.Module)

set(addon "${PROJECT_BINARY_DIR}/addon/toolseq")
set(package "${addon}/toolseq_freecad")

add_library(toolseq_freecad MODULE native.cpp)
target_compile_definitions(toolseq_freecad PRIVATE Py_LIMITED_API=0x03080000)
target_include_directories(toolseq_freecad SYSTEM PRIVATE ${Python3_INCLUDE_DIRS})
# Static, so that there is no second library for the loader to find, or to confuse with another.
target_link_libraries(toolseq_freecad PRIVATE toolseq::static)
set_target_properties(toolseq_freecad PROPERTIES
    PREFIX "" OUTPUT_NAME _native SUFFIX .abi3.so LIBRARY_OUTPUT_DIRECTORY "$<1:${package}>"
    CXX_VISIBILITY_PRESET hidden)
if(WIN32)
    # Python.h asks the linker for python3.lib.
    target_link_directories(toolseq_freecad PRIVATE ${Python3_LIBRARY_DIRS})
    set_target_properties(toolseq_freecad PROPERTIES SUFFIX .pyd)
elseif(APPLE)
    target_link_options(toolseq_freecad PRIVATE "LINKER:-undefined,dynamic_lookup")
else()
    target_link_options(toolseq_freecad PRIVATE "LINKER:--gc-sections,--strip-debug")
endif()

string(TIMESTAMP today "%Y-%m-%d" UTC)
configure_file(package.xml.in "${addon}/package.xml" @ONLY)
file(GLOB licences "${TOOLSEQ_ROOT}/LICENSE*")
add_custom_target(toolseq_addon ALL
    COMMAND "${CMAKE_COMMAND}" -E copy_directory toolseq_freecad "${package}"
    COMMAND "${CMAKE_COMMAND}" -E copy_if_different InitGui.py toolseq-freecad ${licences} "${addon}"
    WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}" VERBATIM)
add_dependencies(toolseq_addon toolseq_freecad)
