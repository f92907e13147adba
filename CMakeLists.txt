cmake_minimum_required(VERSION 3.22)
project(thermolb VERSION 0.2.0 LANGUAGES C CXX
        DESCRIPTION "Coupled thermo-hydrodynamic flows by the lattice Boltzmann method")

option(THERMOLB_CUDA "Build the CUDA back end if a toolkit is found" ON)
option(THERMOLB_MPI "Build with MPI if it is found" ON)
option(THERMOLB_EMBREE "Build with Embree, which radiation needs, if it is found" ON)
option(THERMOLB_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(THERMOLB_MODULE "Build the Python module if nanobind is found" ${PROJECT_IS_TOP_LEVEL})
option(THERMOLB_WERROR "Treat warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)

include(GNUInstallDirs)
include(cmake/Dependencies.cmake)
include(cmake/Cuda.cmake)

# What all of the project's own code is compiled with.
add_library(thermolb_settings INTERFACE)
target_include_directories(thermolb_settings INTERFACE ${PROJECT_SOURCE_DIR} src include)
target_compile_options(thermolb_settings INTERFACE
  "$<$<COMPILE_LANGUAGE:CXX>:-Wall;-Wextra;-Wpedantic;-fno-math-errno;$<$<BOOL:${THERMOLB_WERROR}>:-Werror>>"
  "$<$<COMPILE_LANGUAGE:CUDA>:--expt-relaxed-constexpr;$<$<BOOL:${THERMOLB_WERROR}>:-Werror=all-warnings>>")
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION MATCHES "^12")
  # GCC 12 sees overlapping copies in std::string's own code.
  target_compile_options(thermolb_settings INTERFACE $<$<COMPILE_LANGUAGE:CXX>:-Wno-restrict>)
  # Its vectoriser drops the rounding of doubles to floats and back, which the lists and their weights must share.
  set_source_files_properties(src/boundary/boundary_lists.cpp PROPERTIES COMPILE_OPTIONS -fno-tree-slp-vectorize)
endif()

# Everything but the command line. Each folder uses only those before it.
add_library(thermolb_core STATIC)
foreach(folder base fluid shapes case plan boundary io solver diagnostics analysis run study)
  file(GLOB sources CONFIGURE_DEPENDS src/${folder}/*.cpp)
  list(FILTER sources EXCLUDE REGEX "/(mpi_ranks|no_mpi|embree_scene|no_embree)\\.cpp$")
  target_sources(thermolb_core PRIVATE ${sources})
endforeach()
target_link_libraries(thermolb_core
  PUBLIC thermolb_settings fmt::fmt nlohmann_json::nlohmann_json Threads::Threads
  PRIVATE Eigen3::Eigen hdf5::hdf5_hl HDF5::HDF5 PNG::PNG ZLIB::ZLIB PkgConfig::muparser tomlplusplus::tomlplusplus)
set_source_files_properties(src/base/version.cpp PROPERTIES COMPILE_DEFINITIONS
  "THERMOLB_VERSION=\"${PROJECT_VERSION}\";THERMOLB_COMPILER=\"${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}\"")
if(THERMOLB_MPI AND MPI_C_FOUND)
  target_sources(thermolb_core PRIVATE src/base/mpi_ranks.cpp)
  target_link_libraries(thermolb_core PRIVATE MPI::MPI_C)
  set_source_files_properties(src/base/mpi_ranks.cpp PROPERTIES COMPILE_DEFINITIONS "OMPI_SKIP_MPICXX;MPICH_SKIP_MPICXX")
else()
  target_sources(thermolb_core PRIVATE src/base/no_mpi.cpp)
endif()
if(THERMOLB_EMBREE AND embree_FOUND)
  target_sources(thermolb_core PRIVATE src/shapes/embree_scene.cpp)
  target_link_libraries(thermolb_core PRIVATE embree)
  set_source_files_properties(src/shapes/embree_scene.cpp PROPERTIES COMPILE_DEFINITIONS THERMOLB_EMBREE=${embree_VERSION_MAJOR})
else()
  target_sources(thermolb_core PRIVATE src/shapes/no_embree.cpp)
endif()
include(kernels/kernels.cmake)

# The public library shows only include/thermolb, so its users need none of the dependencies' headers.
file(GLOB sources CONFIGURE_DEPENDS src/api/*.cpp)
add_library(thermolb SHARED ${sources})
add_library(thermolb::thermolb ALIAS thermolb)
target_link_libraries(thermolb PRIVATE thermolb_core)
target_link_options(thermolb PRIVATE LINKER:--exclude-libs,ALL LINKER:--as-needed)
target_include_directories(thermolb PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(thermolb INTERFACE cxx_std_20)
set_target_properties(thermolb PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})

file(GLOB sources CONFIGURE_DEPENDS src/cli/*.cpp)
add_executable(thermolb_program ${sources})
set_target_properties(thermolb_program PROPERTIES OUTPUT_NAME thermolb)
target_link_libraries(thermolb_program PRIVATE thermolb_core CLI11::CLI11)
file(RELATIVE_PATH data_from_program ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/thermolb)
if(SKBUILD)
  set(data_from_program ..)
endif()
list(JOIN instruction_sets ", " instruction_set_names)
target_compile_definitions(thermolb_program PRIVATE
  THERMOLB_DATA_FROM_PROGRAM="${data_from_program}" THERMOLB_INSTRUCTION_SETS="${instruction_set_names}")
# The case that `init` writes is compiled in, so a copy of the program can write it too.
file(READ src/cli/new_case.toml new_case)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS src/cli/new_case.toml)
file(CONFIGURE OUTPUT generated/new_case.hpp @ONLY
  CONTENT "inline constexpr const char* new_case = R\"toml(@new_case@)toml\";\n")
set_source_files_properties(src/cli/init.cpp PROPERTIES INCLUDE_DIRECTORIES ${PROJECT_BINARY_DIR}/generated)
# In the build tree, the program finds its cases and its plotting command beside it.
set_target_properties(thermolb_program PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/cases ${PROJECT_BINARY_DIR}/cases SYMBOLIC)
include(cmake/Python.cmake)

if(SKBUILD)
  include(cmake/Wheel.cmake)
elseif(PROJECT_IS_TOP_LEVEL)
  include(cmake/Install.cmake)
endif()
if(THERMOLB_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

# Last, so that it is seen. tools/setup.sh repeats it.
file(WRITE ${PROJECT_BINARY_DIR}/cuda-verdict.txt "${cuda_verdict}\n")
message(STATUS "${cuda_verdict}")
