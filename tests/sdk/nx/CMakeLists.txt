# The double, laid out as NX's kit is, so that the plug-in's own build can be tested against it too.
set(kit "${CMAKE_CURRENT_BINARY_DIR}/nx-base/UGOPEN")
foreach(header "" _cam _cutter _disp _eval _exit _mb _modl _ncgroup _obj _object_types _param _param_indices _part _setup
        _ui)
    file(CONFIGURE OUTPUT "${kit}/uf${header}.h" CONTENT "#include \"${CMAKE_CURRENT_SOURCE_DIR}/open_c.h\"\n")
endforeach()

add_library(nx_double STATIC double.cpp)
set_target_properties(nx_double PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_include_directories(nx_double PUBLIC "${kit}")

add_executable(test_nx adapter_test.cpp parts.cpp ${TOOLSEQ_NX_SOURCES})
target_include_directories(test_nx PRIVATE "${PROJECT_SOURCE_DIR}/nx")
target_link_libraries(test_nx PRIVATE nx_double toolseq::static)
toolseq_silent_test(nx_menu test_nx menu)
toolseq_silent_test(nx_failing_calls test_nx failing_calls)
# Its many plans would take minutes under Valgrind. The double counts NX's memory in all three.
toolseq_test(nx_plans test_nx plans)
