#include "src/evolve/device_memory.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "kernels/gpu_devices.hpp"
#include "src/mesh/mesh_plan.hpp"

namespace strata {
namespace {

TransferLoad items_on(const Route& route) {
  const Traffic traffic = route.traffic();
  return {item_count(traffic.sends), item_count(traffic.receives)};
}

/// As much of a level's load as its memory depends on.
RankLoad memory_load_of(const Level& level) {
  RankLoad load;
  load.footprint = footprint_of(level);
  load.transfers[kGhostTransfer] = items_on(level.interior.ghost_route);
  load.transfers[kProlongationTransfer] = items_on(level.parents.prolongation);
  load.transfers[kRestrictionTransfer] = items_on(level.children.restriction);
  load.transfers[kFluxTransfer] = items_on(level.children.fine_fluxes);
  return load;
}

/// The states that live beside an adaptive mesh's own. Each is counted at the present mesh's size:
/// if it was larger, then that mesh fitted with as many.
double states_for_regrids(const std::vector<RankLoad>& levels, int ranks) {
  double finer = 0;
  double largest = 0;
  for (std::size_t l = 1; l < levels.size(); ++l) {
    const auto stored = static_cast<double>(levels[l].footprint.stored);
    finer += stored;
    largest = std::max(largest, stored);
  }
  // A step keeps its start from before its first regrid, and from after. Level 0 has one for both.
  const double starts = static_cast<double>(levels.front().footprint.stored) + 2 * finer;
  // One level migrates at a time. It has its old state, half as much in parents and lists, and on
  // several ranks may send every cell and receive as many.
  return starts + (ranks > 1 ? 3.5 : 1.5) * largest;
}

}  // namespace

StageLoan::StageLoan(const std::vector<double>& lengths)
    : borrows(lengths.size()), length(lengths.front()) {
  constexpr double kMostCells = 2e9;  // indices are ints
  double lent = 0;
  for (std::size_t l = 1; l < lengths.size(); ++l) {
    const double longer = std::max(length, lent + lengths[l]);
    const double saved = lengths[l] - 3 * (longer - length);
    if (saved <= 0 || (longer > length && longer > kMostCells)) continue;
    borrows[l] = true;
    lent += lengths[l];
    length = longer;
    cells_saved += saved;
  }
}

double MemoryModel::gravity_bytes(const std::vector<double>& stored) const {
  if (gravity_dimensions == 0) return 0;
  const double children = 1 << gravity_dimensions;
  // Two potentials, the residual, and a copy of the parents. The grids below level 0 have the last
  // two, and a first cycle's result.
  // An adaptive run may keep a copy of the potentials, in case it outgrows the memory.
  double values =
      ((adaptive ? 5 : 3) + 1 / children) * std::accumulate(stored.begin(), stored.end(), 0.0) +
      (2 + 1 / children) * stored.front() / (children - 1);
  const double largest = *std::max_element(stored.begin(), stored.end());
  if (adaptive || (stored.size() > 1 && stored[1] > 0))
    values += (adaptive ? 2 + 3 : 2) * largest;  // the corrections, and potentials that migrate
  return values * sizeof(double);
}

double MemoryModel::field_bytes(const std::vector<RankLoad>& levels, int buffer_copies) const {
  std::int64_t states = 0;
  std::int64_t largest = 0;
  std::vector<double> lengths;
  for (const RankLoad& load : levels) {
    lengths.push_back(static_cast<double>(load.footprint.stored));
    largest = std::max(largest, load.footprint.stored);
    states += (keeps_start ? 3 : 2) * load.footprint.stored + load.footprint.other_states;
    for (std::size_t t = 0; t < load.transfers.size(); ++t) {
      const int buffers = buffer_copies * (t == kProlongationTransfer ? 2 : 1);  // states and rates
      states += buffers * (load.transfers[t].items_sent + load.transfers[t].items_received);
    }
  }
  const double saved = keeps_start && !adaptive ? StageLoan(lengths).cells_saved : 0;
  return (static_cast<double>(states) - saved) * state_bytes + gravity_bytes(lengths) +
         workspace_bytes_per_cell * static_cast<double>(largest);
}

double MemoryModel::peak_device_bytes(const std::vector<RankLoad>& levels) const {
  constexpr double kPaddingStates = 10 * 600;  // of a level's arrays, by make_field()
  constexpr double kPoolRounding = 1.25;
  double bytes = field_bytes(levels, 1);
  const double lists = gravity_dimensions > 0 ? 2 : 1;  // the solver's are about as long
  for (const RankLoad& load : levels)
    bytes += lists * static_cast<double>(load.footprint.list_bytes) + kPaddingStates * state_bytes;
  if (adaptive) bytes += states_for_regrids(levels, ranks) * state_bytes;
  return kPoolRounding * bytes;
}

std::optional<std::string> DeviceBudget::shortfall(double needed) const {
  if (needed <= bytes) return std::nullopt;
  constexpr double kGiB = 1 << 30;
  return fmt::format("needs about {:.3g} GiB of {} on one rank, and a rank has {:.3g} GiB",
                     needed / kGiB, kGpuBuild ? "GPU memory" : "memory", bytes / kGiB);
}

std::optional<std::string> DeviceBudget::shortfall(const Mesh& mesh) const {
  if (std::isinf(bytes)) return std::nullopt;
  std::vector<RankLoad> levels;
  for (const Level& level : mesh.levels()) levels.push_back(memory_load_of(level));
  return shortfall(mesh.comm().max(model.peak_device_bytes(levels)));
}

}  // namespace strata
