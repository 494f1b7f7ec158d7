include(GoogleTest)

# Open MPI needs leave to run as root, and on more ranks than cores. Others ignore these.
set(test_environment
  OMP_NUM_THREADS=1
  OMPI_ALLOW_RUN_AS_ROOT=1
  OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
  OMPI_MCA_rmaps_base_oversubscribe=1
  OMPI_MCA_hwloc_base_binding_policy=none
  OMPI_MCA_mpi_yield_when_idle=1
  PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
  OMP_WAIT_POLICY=passive
  ASAN_OPTIONS=detect_leaks=0) # MPI libraries keep memory past their end
include(support/chosen_mpi.cmake)
set(with_environment "${CMAKE_COMMAND}" -E env ${test_environment}
  "${CMAKE_CURRENT_SOURCE_DIR}/support/isolated")
set(launcher "${MPIEXEC_EXECUTABLE}" ${MPIEXEC_PREFLAGS} ${MPIEXEC_NUMPROC_FLAG})
list(JOIN launcher " " launcher_text)

# A header, since nvcc_wrapper loses the quotes of definitions on the command line.
file(GENERATE OUTPUT test_paths.hpp CONTENT "#pragma once
#define STRATA_SOURCE_DIR \"${PROJECT_SOURCE_DIR}\"
#define STRATA_MPIEXEC \"${launcher_text}\"
#define STRATA_PROGRAM \"$<TARGET_FILE:strata>\"
#define STRATA_SLOW_NETWORK \"$<TARGET_FILE:strata_slow_network>\"
#define STRATA_NETWORK_PROBE \"$<TARGET_FILE:network_probe>\"
#define STRATA_HAS_HDF5 $<BOOL:${STRATA_HDF5}>
" CONDITION $<TARGET_EXISTS:program_tests>)
include_directories("${CMAKE_CURRENT_BINARY_DIR}")

add_library(strata_test_support OBJECT support/main.cpp support/runs.cpp)
target_link_libraries(strata_test_support PUBLIC strata_app GTest::gmock)

# Adds a test program made of every source in the given folders.
function(strata_test_program target)
  list(TRANSFORM ARGN APPEND "/*.cpp" OUTPUT_VARIABLE patterns)
  file(GLOB sources CONFIGURE_DEPENDS ${patterns})
  add_executable(${target} ${sources})
  # Tests spend their time in the library, so they are built for a quick compilation.
  if(NOT Kokkos_ENABLE_CUDA)
    target_compile_options(${target} PRIVATE -O0)
  endif()
  set_target_properties(${target} PROPERTIES CROSSCOMPILING_EMULATOR "${with_emulator}")
endfunction()
set(with_emulator ${with_environment} ${CMAKE_CROSSCOMPILING_EMULATOR})

if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|aarch64)$" AND CMAKE_BUILD_TYPE STREQUAL "Release"
    AND CMAKE_OBJDUMP AND NOT strata_gpu)
  add_test(NAME FusedSweepIsVectorised COMMAND "${CMAKE_COMMAND}" "-DOBJDUMP=${CMAKE_OBJDUMP}"
    "-DPROCESSOR=${CMAKE_SYSTEM_PROCESSOR}" "-DLIBRARY=$<TARGET_FILE:strata_kernels>"
    -P "${CMAKE_CURRENT_SOURCE_DIR}/kernels/vectorised.cmake")
endif()

if(CMAKE_CROSSCOMPILING_EMULATOR)
  include(support/cross_compiled.cmake)
  return()
endif()

strata_test_program(unit_tests kernels mesh evolve miniapp)
target_link_libraries(unit_tests PRIVATE strata_test_support)
gtest_discover_tests(unit_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60)
add_test(NAME OnFiveThreads COMMAND ${with_environment} env OMP_NUM_THREADS=5
  $<TARGET_FILE:unit_tests> --gtest_filter=HostThreads.*:Traversals.*)

strata_test_program(parallel_tests parallel)
target_link_libraries(parallel_tests PRIVATE strata_test_support)
add_test(NAME OnSevenRanks COMMAND ${with_environment} ${launcher} 7 $<TARGET_FILE:parallel_tests>)
set_tests_properties(OnSevenRanks PROPERTIES PROCESSORS 7)

strata_test_program(device_tests device)
target_link_libraries(device_tests PRIVATE strata_test_support strata_kernels)
set_target_properties(device_tests PROPERTIES STRATA_DEVICE_CODE ON)
add_test(NAME AsOnADevice COMMAND ${with_environment} ${launcher} 3 $<TARGET_FILE:device_tests>
  --gtest_filter=-ObliqueWaveOrder.*)
set_tests_properties(AsOnADevice PROPERTIES PROCESSORS 3)
add_test(NAME ObliqueWaveOrder COMMAND ${with_environment} $<TARGET_FILE:device_tests>
  --gtest_filter=ObliqueWaveOrder.*)

strata_test_program(system_tests systems)
target_link_libraries(system_tests PRIVATE strata_test_support strata_kernels)
set_target_properties(system_tests PROPERTIES STRATA_DEVICE_CODE ON)
add_test(NAME OtherSystems COMMAND ${with_environment} $<TARGET_FILE:system_tests>)

add_executable(network_probe support/network_probe.cpp)
target_link_libraries(network_probe PRIVATE MPI::MPI_CXX ${CMAKE_DL_LIBS})
set_target_properties(network_probe PROPERTIES ENABLE_EXPORTS ON)

foreach(library mpi_io_probe count_collectives)
  add_library(${library} MODULE support/${library}.cpp)
  target_link_libraries(${library} PRIVATE MPI::MPI_CXX)
endforeach()

strata_test_program(program_tests program)
target_include_directories(program_tests PRIVATE "${PROJECT_SOURCE_DIR}")
target_link_libraries(program_tests PRIVATE GTest::gmock_main fmt::fmt nlohmann_json::nlohmann_json)
target_compile_features(program_tests PRIVATE cxx_std_17)
add_dependencies(program_tests strata strata_slow_network network_probe)
gtest_discover_tests(program_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60)

file(GLOB python_tests CONFIGURE_DEPENDS python/test_*.py)
if(STRATA_SANITIZE) # such a build is not for installing
  list(FILTER python_tests EXCLUDE REGEX test_installation)
endif()
foreach(file IN LISTS python_tests)
  get_filename_component(name "${file}" NAME_WE)
  add_test(NAME Python.${name} COMMAND ${with_environment} env "STRATA=$<TARGET_FILE:strata>"
    "STRATA_MPIEXEC=${launcher_text}" "STRATA_BUILD=${PROJECT_BINARY_DIR}"
    "STRATA_HDF5=$<BOOL:${STRATA_HDF5}>" "STRATA_IO_PROBE=$<TARGET_FILE:mpi_io_probe>"
    "STRATA_COUNTER=$<TARGET_FILE:count_collectives>"
    "STRATA_CMAKE=${CMAKE_COMMAND}" "STRATA_CXX=${CMAKE_CXX_COMPILER}" "${STRATA_PYTHON}" -B "${file}")
  set_tests_properties(Python.${name} PROPERTIES SKIP_RETURN_CODE 77)
endforeach()

if(Kokkos_ENABLE_CUDA)
  add_subdirectory(emulated)
endif()

if(NOT STRATA_SANITIZE)
  add_test(NAME QuickVerify COMMAND ${with_environment} ${launcher} 2 $<TARGET_FILE:strata> verify)
  set_tests_properties(QuickVerify PROPERTIES PROCESSORS 2)
endif()
