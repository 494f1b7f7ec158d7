add_library(strata_slow_network SHARED slow_network.cpp)
target_link_libraries(strata_slow_network PRIVATE MPI::MPI_CXX)
add_library(strata_lock_step MODULE lock_step.cpp)

if(STRATA_BENCHMARKS)
  add_library(strata_host_benchmarks OBJECT
    machine_benchmark.cpp main.cpp operation_count.cpp step_benchmark.cpp)
  target_link_libraries(strata_host_benchmarks PUBLIC strata_app benchmark::benchmark)

  add_executable(strata_benchmarks bandwidth_benchmark.cpp mesh_benchmark.cpp)
  if(NOT strata_gpu) # these call a CPU thread's loops directly
    target_sources(strata_benchmarks PRIVATE row_benchmark.cpp)
  endif()
  set_target_properties(strata_benchmarks PROPERTIES STRATA_DEVICE_CODE ON)
  target_link_libraries(strata_benchmarks PRIVATE strata_host_benchmarks strata_kernels)
endif()
