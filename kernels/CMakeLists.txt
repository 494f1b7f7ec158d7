add_library(strata_physics INTERFACE)
target_include_directories(strata_physics INTERFACE "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>")
target_compile_features(strata_physics INTERFACE cxx_std_17)
target_compile_options(strata_physics INTERFACE ${strata_code_flags})
# With relocatable device code, icpx makes a GPU's machine code as it links.
target_link_options(strata_physics INTERFACE "$<$<CXX_COMPILER_ID:IntelLLVM>:-fp-model=precise>")
if(strata_gpu)
  target_compile_definitions(strata_physics INTERFACE STRATA_GPU)
endif()

add_library(strata_kernels STATIC
  ${strata_runtime_source}
  backend/host_threads.cpp
  bandwidth.cpp
  fields/copy.cpp
  fields/field.cpp
  fields/inverse_dt.cpp
  fields/packed_spans.cpp
  gravity/criterion.cpp
  gravity/interpolation.cpp
  gravity/multipole.cpp
  gravity/pull.cpp
  gravity/resampling.cpp
  gravity/residual.cpp
  gravity/smoothing.cpp
  host_tasks.cpp
  levels/prolong_tracers.cpp
  levels/restriction.cpp
  list.cpp
  pool.cpp
  recovery/tracer_range.cpp
  refinement/criterion.cpp
  released/criterion.cpp
  staged/plan.cpp
  staged/tracers.cpp
  system.cpp
  totals/device_sums.cpp
  totals/divergence.cpp
  totals/hash_sum.cpp)
target_link_libraries(strata_kernels PUBLIC strata_physics Kokkos::kokkos)
target_compile_options(strata_kernels PUBLIC ${strata_device_flags})
set_target_properties(strata_kernels PROPERTIES UNITY_BUILD_BATCH_SIZE 0)

# Each system has a folder, whose system.cpp compiles the kernels for it if it is chosen. Alone in
# its object file, a system is optimised the same in every build. The system euler_NAME, which only
# has another equation of state, is in eos/NAME_system.cpp.
foreach(system IN LISTS strata_known_systems)
  string(REGEX REPLACE "^euler_(.*)/" "eos/\\1_" source ${system}/system.cpp)
  target_sources(strata_kernels PRIVATE ${source})
  set_source_files_properties(${source} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  if(system IN_LIST STRATA_SYSTEMS)
    string(TOUPPER "STRATA_SYSTEM_${system}" definition)
    set_source_files_properties(${source} PROPERTIES COMPILE_DEFINITIONS ${definition})
  endif()
  # These checks keep every temporary in memory, which makes a system several times slower to
  # compile. The same templates get them in euler.
  if(STRATA_SANITIZE AND NOT system STREQUAL "euler")
    set_source_files_properties(${source} PROPERTIES COMPILE_OPTIONS
      "-fno-sanitize-address-use-after-scope;-fno-sanitize=null,alignment,object-size,pointer-overflow,vptr")
  endif()
endforeach()
