# Adds the back ends to thermolb_core.
target_sources(thermolb_core PRIVATE kernels/cpu/boundary_pass.cpp kernels/cpu/cpu_backend.cpp kernels/cpu/host.cpp
  kernels/cpu/team.cpp kernels/cpu/low_mach_stepper.cpp kernels/cpu/paper_stepper.cpp)

set(instruction_sets baseline)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  list(APPEND instruction_sets avx2 avx512)
endif()
set(avx2_flags -mavx2 -mfma)
set(avx512_flags -mavx512f -mfma)
# The low-Mach scheme writes its fused operations out, so that every instance of it gives the same bits.
set_source_files_properties(kernels/cpu/low_mach_rows.cpp kernels/cpu/boundary_pass.cpp
  PROPERTIES COMPILE_OPTIONS -ffp-contract=off)
set_source_files_properties(kernels/cuda/low_mach.cu kernels/cuda/boundary_pass.cu PROPERTIES COMPILE_OPTIONS --fmad=false)
set_source_files_properties(kernels/cpu/paper_rows.cpp PROPERTIES COMPILE_OPTIONS -ffp-contract=fast)
foreach(name ${instruction_sets})
  add_library(thermolb_${name} OBJECT kernels/cpu/low_mach_rows.cpp kernels/cpu/paper_rows.cpp)
  target_link_libraries(thermolb_${name} PRIVATE thermolb_settings)
  target_compile_options(thermolb_${name} PRIVATE ${${name}_flags}
    "$<$<CXX_COMPILER_ID:GNU>:-fschedule-insns;-fsched-pressure>")
  target_compile_definitions(thermolb_${name} PRIVATE THERMOLB_INSTRUCTION_SET=${name})
  target_sources(thermolb_core PRIVATE $<TARGET_OBJECTS:thermolb_${name}>)
endforeach()

if(has_cuda)
  add_library(thermolb_cuda OBJECT kernels/cuda/boundary_pass.cu kernels/cuda/cards.cu kernels/cuda/low_mach.cu
    kernels/cuda/anderson_history.cu kernels/cuda/paper.cu)
  target_link_libraries(thermolb_cuda PRIVATE thermolb_settings)
  list(JOIN CMAKE_CUDA_ARCHITECTURES " " names)
  string(REGEX REPLACE "([0-9]+)( |$)" "\\1+PTX\\2" names "${names}")
  string(REPLACE "-real" "" names "${names}")
  target_compile_definitions(thermolb_cuda PRIVATE THERMOLB_CUDA_ARCHITECTURES="${names}")
  target_sources(thermolb_core PRIVATE $<TARGET_OBJECTS:thermolb_cuda>)
  # The static runtime lets the program start on a machine with no toolkit and no driver.
  if(CMAKE_CUDA_RUNTIME_LIBRARY STREQUAL "Shared")
    target_link_libraries(thermolb_core PRIVATE CUDA::cudart)
  else()
    target_link_libraries(thermolb_core PRIVATE CUDA::cudart_static)
  endif()
  find_path(THERMOLB_NVTX_DIR nvtx3/nvToolsExt.h HINTS ${CUDAToolkit_INCLUDE_DIRS})
  if(THERMOLB_NVTX_DIR)
    set_source_files_properties(src/base/trace.cpp PROPERTIES COMPILE_DEFINITIONS THERMOLB_NVTX)
    target_link_libraries(thermolb_core PRIVATE ${CMAKE_DL_LIBS})
  endif()
else()
  target_sources(thermolb_core PRIVATE kernels/cuda/no_cuda.cpp)
endif()
