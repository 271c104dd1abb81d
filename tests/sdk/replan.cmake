# A job keeps its geometry, which is most of the work. Instructions are counted, since times depend on the machine.
foreach(times 0 1 2)
    execute_process(COMMAND "${VALGRIND}" --tool=callgrind --callgrind-out-file=counts "${PROGRAM}" ${times}
        ERROR_VARIABLE said COMMAND_ERROR_IS_FATAL ANY)
    string(REGEX MATCH "Collected : ([0-9]+)" found "${said}")
    set(after_${times} ${CMAKE_MATCH_1})
endforeach()
math(EXPR first "${after_1} - ${after_0}")
math(EXPR second "${after_2} - ${after_1}")
math(EXPR half "${first} / 2")
message(STATUS "the first plan took ${first} instructions, and the second ${second}")
if(NOT second LESS half)
    message(FATAL_ERROR "the second plan did not reuse the geometry of the first")
endif()
