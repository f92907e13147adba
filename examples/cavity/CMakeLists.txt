# A program of your own on the thermolb library. It uses an installed thermolb:
#   cmake -S . -B build -DCMAKE_PREFIX_PATH=/where/it/is/installed
# or fetches and builds one:
#   cmake -S . -B build -DTHERMOLB_GIT_URL=file:///path/to/a/clone
cmake_minimum_required(VERSION 3.22)
project(cavity_example LANGUAGES CXX)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)  # the kernels are very slow unless they are optimised
endif()

if(THERMOLB_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(thermolb GIT_REPOSITORY ${THERMOLB_GIT_URL} GIT_TAG main)
  FetchContent_MakeAvailable(thermolb)
else()
  find_package(thermolb 0.1 REQUIRED)
endif()

add_executable(cavity cavity.cpp)
target_link_libraries(cavity PRIVATE thermolb::thermolb)
