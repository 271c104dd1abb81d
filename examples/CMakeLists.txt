# The C and C++ examples, as a project of your own would build them against an installed toolseq.
cmake_minimum_required(VERSION 3.21)
project(toolseq_examples C CXX)

if(NOT TARGET toolseq::toolseq)
    find_package(toolseq 0.1 REQUIRED)
endif()

add_executable(example_pocket c/pocket.c)
target_link_libraries(example_pocket PRIVATE toolseq::toolseq)

add_executable(example_plan cpp/plan.cpp)
target_link_libraries(example_plan PRIVATE toolseq::toolseq)
