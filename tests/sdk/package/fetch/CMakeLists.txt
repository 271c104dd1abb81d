# A project that builds toolseq as a part of itself.
cmake_minimum_required(VERSION 3.21)
project(fetches_toolseq C CXX)

include(FetchContent)
FetchContent_Declare(toolseq GIT_REPOSITORY "${TOOLSEQ_URL}" GIT_TAG main SOURCE_SUBDIR cpp_shim)
FetchContent_MakeAvailable(toolseq)

add_subdirectory(examples)
