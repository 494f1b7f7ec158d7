// Building a mesh, and the kernels that work through its lists.
#include "perf/benchmarks.hpp"
#include "src/evolve/step/sweeper.hpp"
#include "src/mesh/index_lists.hpp"

namespace strata {
namespace {

Domain periodic_box(const Cell& cells) { return {3, cells, {}, {1, 1, 1}, {}}; }

std::vector<Refinement> spheres(int count) {
  std::vector<Refinement> refinements;
  for (int l = 1; l <= count; ++l)
    refinements.push_back({l, Shape::sphere({0.5, 0.5, 0.5}, std::ldexp(0.5, -l))});
  return refinements;
}

Field noisy_field(int cells) {
  Field field = make_field("strata::benchmark", cells, kComponents);
  const auto host = Kokkos::create_mirror_view(field);
  for (int n = 0; n < cells; ++n) {
    store_values(&host(n, 0), length_of(host),
                 to_conserved(default_hydro().gas, noisy_state(0, {n, 0, 0})));
  }
  Kokkos::deep_copy(field, host);
  return field;
}

template <class Kernel>
void time_kernel(benchmark::State& state, const Kernel& kernel) {
  while (state.KeepRunning()) {
    kernel();
    wait_for_device("strata::benchmark");
  }
}

/// One stage on 2^18 cells, in runs of the given length.
void fused_sweep_by_run_length(benchmark::State& state) {
  const auto length = static_cast<int>(state.range(0));
  const Communicator alone(MPI_COMM_SELF);
  const Mesh mesh(alone, periodic_box({length, 32, 8192 / length}), spheres(0));
  const Level& level = mesh.finest();
  const auto system = default_system();
  Sweeper sweeper(mesh, *system, Traversal::kFused);
  const SweepPlan plan = sweeper.plan(level, level.leaves);
  const Field input = noisy_field(level.storage.end());
  const SweepTask task{3,
                       {{1, 1, 1}},
                       Stage::kPredict,
                       0.1,
                       input,
                       input,
                       noisy_field(level.storage.end()),
                       {},
                       {},
                       0,
                       MaxInverseDt("strata::benchmark")};
  time_kernel(state, [&] { sweeper.sweep(plan, task); });
  count_rates(state, level.census.cells, 3 * sizeof(State));
}

/// A sphere of 137,000 cells in a box of 64^3.
struct TwoLevels {
  Communicator alone{MPI_COMM_SELF};
  Mesh mesh{alone, periodic_box({64, 64, 64}), spheres(1)};
  const Level& coarse = mesh.level(0);
  const Level& fine = mesh.level(1);
  Field coarse_field = noisy_field(coarse.storage.end());
  Field fine_field = noisy_field(fine.storage.end());
};

void pack_ghosts(benchmark::State& state) {
  const TwoLevels two;
  const Route& route = two.coarse.interior.ghost_route;
  const PackedSpans source{list_packed_spans("strata::benchmark", route.sends, two.coarse.storage),
                           two.coarse_field};
  const Buffer buffer("strata::benchmark", route.traffic().local, kComponents);
  time_kernel(state, [&] { pack("strata::benchmark", source, buffer, Device()); });
  count_rates(state, length_of(buffer), 2 * sizeof(State));
}

void prolongation(benchmark::State& state) {
  const TwoLevels two;
  const List<Family> families =
      list_families(two.fine.parents.of_exterior, two.fine.parents.stencil, two.fine);
  const Field parents = noisy_field(two.fine.parents.stencil.end());
  const auto system = default_system();
  time_kernel(state, [&] {
    if (kDeviceIsHost)
      return system->kernels().prolong(3, families, parents, parents, two.fine_field);
    system->kernels().prolong_from_rates(families, {}, parents, parents, 0, two.fine_field);
  });
  count_rates(state, two.fine.exterior.coarse_fine.size(), 2 * sizeof(State));
}

void restriction(benchmark::State& state) {
  const TwoLevels two;
  const List<CoveredSpan> spans = list_covered_spans(two.coarse, two.fine);
  time_kernel(state, [&] { restrict_spans(spans, two.fine_field, two.coarse_field); });
  count_rates(state, two.fine.census.cells, 9.0 / 8 * sizeof(State));
}

/// Five levels, with their sweep plans, by the cells along a side of level 0.
void mesh_building(benchmark::State& state) {
  const auto side = static_cast<int>(state.range(0));
  const Communicator alone(MPI_COMM_SELF);
  std::int64_t cells = 0;
  while (state.KeepRunning()) {
    const Mesh mesh(alone, periodic_box({side, side, side}), spheres(4));
    cells = 0;
    for (const Level& level : mesh.levels()) {
      benchmark::DoNotOptimize(plan_fused(level, level.leaves, worker_count()));
      cells += level.census.cells;
    }
  }
  state.counters["cells"] = {static_cast<double>(cells),
                             benchmark::Counter::kIsIterationInvariantRate};
}

BENCHMARK(fused_sweep_by_run_length)->RangeMultiplier(2)->Range(4, 256)->UseRealTime();
BENCHMARK(pack_ghosts)->UseRealTime();
BENCHMARK(prolongation)->UseRealTime();
BENCHMARK(restriction)->UseRealTime();
BENCHMARK(mesh_building)->RangeMultiplier(2)->Range(32, 256)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace strata
