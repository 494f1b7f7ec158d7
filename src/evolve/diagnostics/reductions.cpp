#include "src/evolve/diagnostics/reductions.hpp"

#include "kernels/recovery/tracer_range.hpp"
#include "kernels/totals/divergence.hpp"
#include "kernels/totals/hash_sum.hpp"
#include "src/evolve/hierarchy.hpp"
#include "src/mesh/index_lists.hpp"

namespace strata {
namespace {

List<HashedRun> list_hashed_leaves(const Level& level) {
  std::vector<HashedRun> listed;
  for (const Run& run : level.leaves.runs()) {
    const int first = level.storage.at(run.first());
    for (int n = 0; n < run.length(); n += HashedRun::kMaxLength) {
      listed.push_back({first + n, std::min(run.length() - n, HashedRun::kMaxLength), run.begin + n,
                        run.j, run.k});
    }
  }
  return upload("strata::checksum::runs", listed);
}

std::uint64_t hash_leaves(const Mesh& mesh, const Hierarchy& hierarchy, Field LevelFields::*array,
                          int fields) {
  const HashSum sum;
  for (const Level& level : mesh.levels()) {
    sum.add(level.number, list_hashed_leaves(level), hierarchy.level(level.number).fields.*array,
            fields);
  }
  return sum.total();
}

}  // namespace

Reductions::Reductions(const StepContext& context, const Hierarchy& hierarchy, int window_cells)
    : context_(context),
      hierarchy_(hierarchy),
      window_cells_(window_cells),
      inventory_(std::make_unique<DeviceSums>("strata::inventory",
                                              InventoryLayout(context.system).count)) {
  if (const PlacedQuantity* vector = context.system.solenoidal_vector())
    divergence_ = std::make_unique<DivergenceGauge>(vector->first, vector->components);
}

Reductions::~Reductions() = default;

ExactSums Reductions::inventory() const {
  const InventoryLayout layout(context_.system);
  inventory_->clear();
  for (const Level& level : context_.mesh.levels()) {
    SteppedLevel& stepped = hierarchy_.level(level.number);
    context_.kernels().add_inventory(stepped.own_leaves(), layout, level.domain.cell_volume(),
                                     stepped.fields.state, *inventory_);
  }
  return inventory_->totals();
}

DivergenceSums Reductions::divergence() const {
  assert(divergence_);
  divergence_->clear();
  for (const Level& level : context_.mesh.levels()) {
    SteppedLevel& stepped = hierarchy_.level(level.number);
    context_.timers.time_whole(Region::kOutput,
                               [&] { hierarchy_.fill_exterior(level.number, false); });
    divergence_->add(stepped.own_leaves_with_neighbours(), inverse_widths_of(level.domain),
                     level.domain.cell_volume(), stepped.fields.state);
  }
  return {divergence_->sums(), divergence_->largest()};
}

std::uint64_t Reductions::checksum(int fields) const {
  return hash_leaves(context_.mesh, hierarchy_, &LevelFields::state, fields);
}

std::uint64_t Reductions::checksum_of_potentials(int fields) const {
  return hash_leaves(context_.mesh, hierarchy_, &LevelFields::potentials, fields);
}

std::vector<FractionRange> Reductions::tracer_ranges() const {
  const RangeFinder finder(context_.system.tracer_count());
  for (int l = 0; l < context_.mesh.level_count(); ++l)
    finder.include(hierarchy_.level(l).own_leaves(), hierarchy_.level(l).fields.state);
  return finder.ranges();
}

ErrorSums Reductions::errors(const ExactSolution& exact) const {
  const int fields = context_.system.own_field_count();
  const DeviceSums sums("strata::errors", kErrorGroups * fields);
  CellValues values(context_.system.field_count());
  std::vector<double> primitives;
  for (const Level& level : context_.mesh.levels()) {
    for_each_window(level, window_cells_, [&](const CellSet& cells, const std::vector<int>& at) {
      primitives.resize(at.size() * fields);
      const HostFields window{primitives.data(), static_cast<std::ptrdiff_t>(at.size()), fields};
      int n = 0;
      cells.for_each([&](const Cell& cell) {
        exact(level, cell, values);
        window.put(n++, values.data());
      });
      context_.kernels().add_errors(
          {upload("strata::errors::cells", at), upload("strata::errors::exact", primitives)},
          level.domain.cell_volume(), hierarchy_.level(level.number).fields.state, sums);
    });
  }
  const ExactSums totals = sums.totals();
  const auto exact_norms = totals.begin() + fields;
  return {{totals.begin(), exact_norms}, {exact_norms, totals.end()}};
}

}  // namespace strata
