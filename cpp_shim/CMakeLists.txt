cmake_minimum_required(VERSION 3.21)

get_filename_component(TOOLSEQ_ROOT "${CMAKE_CURRENT_SOURCE_DIR}/.." ABSOLUTE)
file(STRINGS "${TOOLSEQ_ROOT}/Cargo.toml" version REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version}")
file(STRINGS "${TOOLSEQ_ROOT}/include/toolseq.h" abi REGEX "^#define TOOLSEQ_ABI_MAJOR ")
string(REGEX MATCH "[0-9]+" TOOLSEQ_ABI_MAJOR "${abi}")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS
    "${TOOLSEQ_ROOT}/Cargo.toml" "${TOOLSEQ_ROOT}/include/toolseq.h")

project(toolseq VERSION ${version} LANGUAGES C CXX)

set(TOOLSEQ_CARGO_PROFILE release CACHE STRING "The cargo profile: release or dev")
set(TOOLSEQ_CARGO_TARGET_DIR "${PROJECT_BINARY_DIR}/cargo" CACHE PATH "Where cargo builds")
set(TOOLSEQ_CARGO_TARGET "" CACHE STRING "The Rust target triple, when it is not this machine's")
option(TOOLSEQ_INSTALL "Add install rules" ${PROJECT_IS_TOP_LEVEL})
option(TOOLSEQ_TESTS "Build the C, C++ and NX tests" ${PROJECT_IS_TOP_LEVEL})
option(TOOLSEQ_FREECAD "Build the FreeCAD add-on" OFF)

include(GNUInstallDirs)
include(cmake/cargo.cmake)

# Every target of ours is built with these. A program that uses toolseq is not.
set(CMAKE_C_STANDARD 99)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)
if(MSVC)
    add_compile_options(/W4 /WX /utf-8)
    add_compile_definitions(_CRT_SECURE_NO_WARNINGS)
else()
    add_compile_options(-Wall -Wextra -Werror)
endif()

if(TOOLSEQ_INSTALL)
    include(cmake/install.cmake)
endif()
if(TOOLSEQ_FREECAD)
    add_subdirectory(freecad)
endif()
if(TOOLSEQ_TESTS)
    add_subdirectory("${TOOLSEQ_ROOT}/examples" examples)
endif()
