include(embed.cmake)

# Everything but main(), so that tests and benchmarks can run cases.
add_library(strata_app STATIC
  commands/eos_table.cpp
  commands/listings.cpp
  commands/plan.cpp
  commands/run.cpp
  commands/stop_request.cpp
  commands/verify.cpp
  eos/loaded_table.cpp
  eos/table_data.cpp
  eos/tabulate.cpp
  exact/lane_emden.cpp
  exact/mhd_wave.cpp
  exact/riemann.cpp
  exact/sedov.cpp
  input/cases.cpp
  input/eos.cpp
  input/formula.cpp
  input/formula_text.cpp
  input/gravity.cpp
  input/hints.cpp
  input/mhd.cpp
  input/section.cpp
  input/settings.cpp
  input/shapes.cpp
  input/sides.cpp
  input/systems.cpp
  input/text.cpp
  input/tree.cpp
  input/warnings.cpp
  output/destinations.cpp
  output/recorder.cpp
  plan/forecast.cpp
  plan/machine.cpp
  plan/printout.cpp
  plan/step_model.cpp
  program.cpp
  report/console.cpp
  report/gravity.cpp
  report/platform.cpp
  report/progress.cpp
  report/report.cpp
  restart/directory.cpp
  restart/resume.cpp
  restart/saved_run.cpp
  setup/field_at_walls.cpp
  setup/memory.cpp
  setup/setup.cpp
  simulation/doubts.cpp
  simulation/error_norms.cpp
  simulation/floor.cpp
  simulation/simulation.cpp
  verify/adaptive.cpp
  verify/gravity.cpp
  verify/instabilities.cpp
  verify/mhd.cpp
  verify/sedov.cpp
  verify/shocks.cpp
  verify/smooth.cpp
  verify/standard.cpp
  verify/verifier.cpp)
target_link_libraries(strata_app
  PUBLIC strata_core nlohmann_json::nlohmann_json
  PRIVATE tomlplusplus::tomlplusplus Iconv::Iconv CLI11::CLI11 muparser::muparser)
if(STRATA_HDF5)
  target_sources(strata_app PRIVATE eos/table_file.cpp)
else()
  target_sources(strata_app PRIVATE eos/without_hdf5.cpp)
endif()

if(STRATA_SANITIZE) # it takes little of a run's time, and much of an optimised build's
  target_compile_options(strata_app PRIVATE -O0)
endif()

file(GLOB problems CONFIGURE_DEPENDS problems/*.cpp problems/gravity/*.cpp)
target_sources(strata_app PRIVATE ${problems})

file(GLOB cases CONFIGURE_DEPENDS cases/*.toml)
strata_embed(strata_app built_in_cases ${cases})
file(GLOB machines CONFIGURE_DEPENDS machines/*.toml)
strata_embed(strata_app shipped_machines ${machines})
strata_embed(strata_app embedded_tables "${CMAKE_CURRENT_SOURCE_DIR}/problems/paper_tables.csv")

set(revision "unknown revision")
find_package(Git QUIET)
if(Git_FOUND AND EXISTS "${PROJECT_SOURCE_DIR}/.git")
  set(git "${GIT_EXECUTABLE}" -C "${PROJECT_SOURCE_DIR}")
  execute_process(COMMAND ${git} rev-parse --short=12 HEAD
    OUTPUT_VARIABLE head OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  execute_process(COMMAND ${git} rev-parse --absolute-git-dir
    OUTPUT_VARIABLE git_dir OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  if(head AND EXISTS "${git_dir}/logs/HEAD")
    set(revision "${head}")
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${git_dir}/logs/HEAD")
  endif()
endif()
string(TOUPPER "${CMAKE_BUILD_TYPE}" build_type)
string(JOIN " " flags ${CMAKE_CXX_FLAGS} ${CMAKE_CXX_FLAGS_${build_type}} ${strata_code_flags})
configure_file(report/build_facts.cpp.in build_facts.cpp @ONLY)
target_sources(strata_app PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/build_facts.cpp")
# One changes with every commit, and the other is slow to compile.
set_source_files_properties("${CMAKE_CURRENT_BINARY_DIR}/build_facts.cpp" program.cpp
  PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

add_executable(strata main.cpp)
target_link_libraries(strata PRIVATE strata_app)
