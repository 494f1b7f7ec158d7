add_library(strata_core STATIC
  evolve/device_memory.cpp
  evolve/diagnostics/budget.cpp
  evolve/diagnostics/divergence.cpp
  evolve/diagnostics/reductions.cpp
  evolve/execution.cpp
  evolve/flow.cpp
  evolve/gravity/gravity_source.cpp
  evolve/gravity/potential.cpp
  evolve/gravity/self_gravity.cpp
  evolve/hierarchy.cpp
  evolve/host_access.cpp
  evolve/recovery/breakdown.cpp
  evolve/recovery/fallback.cpp
  evolve/recovery/range_keeper.cpp
  evolve/recovery/recovery.cpp
  evolve/regrid/adaptation.cpp
  evolve/regrid/migration.cpp
  evolve/regrid/regridder.cpp
  evolve/regrid/tagger.cpp
  evolve/step/coupling.cpp
  evolve/step/courant_limit.cpp
  evolve/step/inflow.cpp
  evolve/step/level_fields.cpp
  evolve/step/runge_kutta.cpp
  evolve/step/schedule.cpp
  evolve/step/sides.cpp
  evolve/step/step_control.cpp
  evolve/step/sweeper.cpp
  evolve/subcycling.cpp
  gravity/coarse_grids.cpp
  gravity/coarsening.cpp
  gravity/far_field.cpp
  gravity/grid.cpp
  gravity/grid_boundary.cpp
  gravity/lists.cpp
  gravity/multigrid.cpp
  gravity/multigrid_plan.cpp
  gravity/nested_link.cpp
  gravity/resampled_link.cpp
  io/history.cpp
  io/mpi_hints.cpp
  io/output_file.cpp
  io/table.cpp
  io/xdmf.cpp
  mesh/bisection.cpp
  mesh/buffering.cpp
  mesh/cell_set.cpp
  mesh/cell_set_growth.cpp
  mesh/cut.cpp
  mesh/domain.cpp
  mesh/footprint.cpp
  mesh/fused_plan.cpp
  mesh/fused_tiles.cpp
  mesh/index_lists.cpp
  mesh/mesh.cpp
  mesh/mesh_plan.cpp
  mesh/numbering.cpp
  mesh/partition.cpp
  mesh/placement.cpp
  mesh/rank_sample.cpp
  mesh/route.cpp
  mesh/shape.cpp
  mesh/staged_plan.cpp
  mesh/submeshes.cpp
  mesh/sweep_parts.cpp
  mesh/tiled_plan.cpp
  mesh/validity.cpp
  parallel/communicator.cpp
  parallel/gpu_aware_mpi.cpp
  parallel/gpu_sharing.cpp
  parallel/messages.cpp
  parallel/network.cpp
  parallel/profile.cpp
  parallel/runtime.cpp
  parallel/timers.cpp)
find_package(Threads REQUIRED)
# The headers that the program includes are free of Kokkos, so that it needs no device compiler.
target_link_libraries(strata_core
  PUBLIC strata_physics MPI::MPI_CXX fmt::fmt
  PRIVATE strata_kernels Threads::Threads)

if(STRATA_HDF5)
  target_sources(strata_core PRIVATE
    io/checkpoint_reader.cpp io/checkpoint_writer.cpp io/hdf5.cpp io/snapshot.cpp io/snapshot_mesh.cpp)
  target_link_libraries(strata_core PRIVATE HDF5::HDF5)
else()
  target_sources(strata_core PRIVATE io/without_hdf5.cpp)
endif()
