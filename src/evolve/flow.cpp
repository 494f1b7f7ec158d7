#include "src/evolve/flow.hpp"

#include "src/evolve/host_access.hpp"
#include "src/evolve/subcycling.hpp"
#include "src/parallel/errors.hpp"

namespace strata {
namespace {

std::vector<FractionRange> measure_tracer_ranges(const Flow& flow) {
  std::vector<FractionRange> ranges = flow.reductions().tracer_ranges();
  // An inflow side may bring in any fraction.
  if (flow.options().forcing.inflow) ranges.assign(ranges.size(), {0, 1});
  std::vector<double> maxima;
  for (const FractionRange& range : ranges)
    maxima.insert(maxima.end(), {-range.least, range.greatest});
  flow.mesh().comm().reduce_in_place(maxima.data(), static_cast<int>(maxima.size()), MPI_MAX);
  for (std::size_t t = 0; t < ranges.size(); ++t) ranges[t] = {-maxima[2 * t], maxima[2 * t + 1]};
  return ranges;
}

int cells_in_window(const System& system, const StepOptions& options) {
  const auto bytes = static_cast<int>(std::min(options.window_bytes, kMaxWindowBytes));
  return std::max(bytes / system.state_bytes(), 1);
}

}  // namespace

Flow::Flow(const Mesh& mesh, std::shared_ptr<const System> system, const StepOptions& options,
           Timers& timers, const Adaptation* adaptation)
    : system_(std::move(system)),
      options_(options),
      window_cells_(cells_in_window(*system_, options)),
      subcycling_(std::make_unique<Subcycling>(mesh, *system_, options, timers, adaptation)),
      reductions_(subcycling_->context(), subcycling_->hierarchy(), window_cells_) {
  assert(mesh.dimensions() <= system_->max_dimensions());
  assert(adaptation == nullptr || &adaptation->mesh == &mesh);
  if (options.forcing.gravity)
    potential_ = std::make_unique<Potential>(subcycling_->hierarchy(), window_cells_);
}

Flow::~Flow() = default;

const Mesh& Flow::mesh() const { return subcycling_->context().mesh; }
const Clock& Flow::clock() const { return subcycling_->context().control.clock(); }
Network& Flow::network() const { return subcycling_->context().network; }

void Flow::write_states(const CellWriter& write) {
  for (int l = mesh().level_count() - 1; l >= 0; --l) {
    write(mesh().level(l), [&](const std::vector<int>& indices, const HostCellWork& work) {
      write_on_host(subcycling_->hierarchy().level(l).fields.state, indices, window_cells_, work);
    });
  }
}

void Flow::write_cells(const CellWriter& write, const Clock& clock) {
  write_states(write);
  start_from_leaves(clock);
}

void Flow::write_cells(const CellWriter& write, const Clock& clock,
                       const StoredPotential& potential) {
  write_states(write);
  start_from_leaves(clock, &potential);
}

void Flow::write_levels(const LevelWriter& write, const Clock& clock) {
  for (int l = mesh().level_count() - 1; l >= 0; --l) {
    write_on_host(subcycling_->hierarchy().level(l).fields.state,
                  [&](const HostFields& fields) { write(mesh().level(l), fields); });
  }
  start_from_leaves(clock);
}

void Flow::write_leaves(const LeafWriter& write) {
  CellValues values;
  const auto write_level = [&](const Level& level, const CellAccess& access) {
    const auto write_window = [&](const CellSet& cells, const std::vector<int>& indices) {
      access(indices, [&](const HostCells window) {
        std::size_t n = 0;
        cells.for_each([&](const Cell& cell) {
          values.assign(window.count, 0);
          write(level, cell, values);
          window.put(n++, values.data());
        });
      });
    };
    mesh().comm().fail_together<InputError>(
        [&] { for_each_window(level, window_cells_, write_window); });
  };
  write_cells(write_level, {});
}

void Flow::start_from_leaves(Clock clock, const StoredPotential* potential) {
  if (static_cast<int>(clock.tracer_ranges.size()) != system_->tracer_count())
    clock.tracer_ranges = measure_tracer_ranges(*this);
  subcycling_->context().control.set_clock(clock);
  subcycling_->range_keeper().follow_clock();
  subcycling_->hierarchy().adopt_leaves();
  subcycling_->adopt_inflow();
  if (potential_) potential_->start(potential);
}

void Flow::step(double stop_time) {
  subcycling_->recovery().undo_if_mesh_too_large([&] { subcycling_->step(stop_time); });
}

bool Flow::regrid() {
  bool changed = false;
  subcycling_->recovery().undo_if_mesh_too_large([&] { changed = subcycling_->regrid_all(); });
  return changed;
}

void Flow::read_cells(int level, const std::vector<int>& indices, const HostCellWork& read) const {
  read_on_host(subcycling_->hierarchy().level(level).fields.state, indices, window_cells_, read);
}

void Flow::read_fields(int level, const HostFieldWork& read) const {
  read_on_host(subcycling_->hierarchy().level(level).fields.state, read);
}

void Flow::read_leaves(const LeafReader& read) const {
  read_leaves_with_potential([&](const Level& level, const Cell& cell, const CellValues& values,
                                 double /*potential*/) { read(level, cell, values); });
}

void Flow::read_leaves_with_potential(const LeafAndPotentialReader& read) const {
  CellValues values(system_->field_count());
  for (const Level& level : mesh().levels()) {
    for_each_window(level, window_cells_, [&](const CellSet& cells, const std::vector<int>& at) {
      const std::vector<double> potentials =
          potential_ ? potential_->values(level.number, at) : std::vector<double>(at.size());
      read_cells(level.number, at, [&](const HostCells window) {
        std::size_t n = 0;
        cells.for_each([&](const Cell& cell) {
          window.get(n, values.data());
          read(level, cell, values, potentials[n++]);
        });
      });
    });
  }
}

ExactSums Flow::boundary_and_source_totals() const {
  return subcycling_->context().totals.totals();
}

ExactSums Flow::source_totals() const { return subcycling_->context().totals.from_sources(); }

}  // namespace strata
