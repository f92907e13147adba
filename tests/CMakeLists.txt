find_package(GTest REQUIRED)
include(GoogleTest)

# The folders are those of src and kernels.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_executable(thermolb_tests ${sources})
target_include_directories(thermolb_tests PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(thermolb_tests PRIVATE thermolb_core thermolb::thermolb GTest::gmock GTest::gtest_main)
target_compile_definitions(thermolb_tests PRIVATE THERMOLB_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_compile_options(thermolb_tests PRIVATE -O1)  # they take longer to optimise than to run
gtest_discover_tests(thermolb_tests DISCOVERY_MODE PRE_TEST PROPERTIES ENVIRONMENT OMP_NUM_THREADS=1)
if(THERMOLB_MPI AND MPI_C_FOUND AND MPIEXEC_EXECUTABLE)
  add_test(NAME Ranks.Two COMMAND ${MPIEXEC_EXECUTABLE} -n 2 $<TARGET_FILE:thermolb_tests> --gtest_filter=Ranks.*)
  set_tests_properties(Ranks.Two PROPERTIES ENVIRONMENT
    "OMPI_ALLOW_RUN_AS_ROOT=1;OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1;OMPI_MCA_rmaps_base_oversubscribe=1;OMPI_MCA_btl=self,vader")
endif()

# The tests of the threads with no more of the library than they need, for a quick build with the thread sanitizer.
set(threaded src/base/ranks.cpp src/base/text.cpp src/base/trace.cpp src/io/csv.cpp src/io/files.cpp
  src/io/writer_thread.cpp kernels/cpu/host.cpp kernels/cpu/team.cpp)
list(TRANSFORM threaded PREPEND ${PROJECT_SOURCE_DIR}/)
add_executable(thermolb_thread_tests EXCLUDE_FROM_ALL io/writer_test.cpp kernels/cpu/team_test.cpp ${threaded})
target_link_libraries(thermolb_thread_tests PRIVATE thermolb_settings fmt::fmt nlohmann_json::nlohmann_json
  Threads::Threads GTest::gmock GTest::gtest_main)

# The tests that drive the program as a user does are in Python.
if(NOT THERMOLB_PYTHON)
  foreach(candidate python3 /usr/bin/python3)
    execute_process(COMMAND ${candidate} -c "import h5py, matplotlib, pytest" RESULT_VARIABLE status ERROR_QUIET)
    if(status EQUAL 0)
      set(THERMOLB_PYTHON ${candidate})
      break()
    endif()
  endforeach()
endif()
if(NOT THERMOLB_PYTHON)
  message(WARNING "No Python has pytest, h5py and matplotlib: the tests of the command line are left out")
  return()
endif()

file(GLOB_RECURSE scripts CONFIGURE_DEPENDS program/test_*.py)
foreach(script ${scripts})
  get_filename_component(name ${script} NAME_WE)
  string(REPLACE test_gpu Gpu name ${name})
  add_test(NAME Program.${name} COMMAND ${THERMOLB_PYTHON} -B -m pytest -q -rs -p no:cacheprovider ${script})
  set_tests_properties(Program.${name} PROPERTIES
    ENVIRONMENT "THERMOLB=$<TARGET_FILE:thermolb_program>;PYTHONPATH=${CMAKE_CURRENT_SOURCE_DIR}/program;OMP_NUM_THREADS=1"
    SKIP_REGULAR_EXPRESSION "\n[0-9]+ skipped in")
endforeach()
set_tests_properties(Program.Gpu PROPERTIES COST 1000)  # the longest under an emulator, so it starts first

if(TARGET thermolb_module)
  add_test(NAME Python COMMAND ${THERMOLB_PYTHON} -B -m pytest -q -rs -p no:cacheprovider ${CMAKE_CURRENT_SOURCE_DIR}/python)
  set_tests_properties(Python PROPERTIES ENVIRONMENT "PYTHONPATH=${PROJECT_BINARY_DIR}/python;OMP_NUM_THREADS=1")
endif()
