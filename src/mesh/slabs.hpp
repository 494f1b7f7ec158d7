// Set algebra on several threads. A *slab* is a range of consecutive rows, and each thread finds
// the result's runs in one slab.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "kernels/host_tasks.hpp"
#include "src/mesh/cell_set.hpp"

namespace strata {

/// The fewest runs that repay a task, if it passes over them once, or many times.
inline constexpr std::size_t kLeastRunsToMerge = 192;
inline constexpr std::size_t kLeastRunsToWorkOn = 24;

/// The rows r, as row_of() numbers them, with first <= r < end.
struct Slab {
  static constexpr std::int64_t kFar = INT64_MAX / 2;

  std::int64_t first = -kFar, end = kFar;

  /// The set's runs that lie in it once they are moved by `step`.
  RunRange runs_of(const CellSet& cells, const Cell& step = {}) const {
    const RunRange all = cells.range();
    const std::int64_t shift = row_of({step[2], step[1], 0, 0});
    const auto from_row = [&](std::int64_t row) {
      return std::partition_point(all.first, all.last,
                                  [&](const Run& run) { return row_of(run) + shift < row; });
    };
    return {first == -kFar ? all.first : from_row(first), end == kFar ? all.last : from_row(end)};
  }
};

/// The union of in_slab(slab), whose result must lie in that slab, over slabs that hold equal
/// shares of the guide's runs.
template <class InSlab>
CellSet by_slabs(const char* label, const CellSet& guide, std::size_t least_runs,
                 const InSlab& in_slab) {
  const std::vector<Run>& runs = guide.runs();
  const TaskSize work{runs.size(), least_runs};
  if (!work.is_shared()) return in_slab(Slab{});
  const int tasks = work.tasks();
  std::vector<CellSet> pieces(tasks);
  for_each_task(label, tasks, work, [&](int n) {
    Slab slab;
    if (n > 0) slab.first = row_of(runs[runs.size() * n / tasks]);
    if (n + 1 < tasks) slab.end = row_of(runs[runs.size() * (n + 1) / tasks]);
    pieces[n] = in_slab(slab);
  });
  return CellSet::joined(std::move(pieces));
}

/// grow(cells), for a function that commutes with unions and moves no cell by more than `reach`
/// along any axis.
template <class Grow>
CellSet grown_by_slabs(const CellSet& cells, int reach, int dimensions, const Grow& grow) {
  const std::int64_t rim = row_of({dimensions == 3 ? reach : 0, reach, 0, 0});
  return by_slabs("strata::sets::grow", cells, kLeastRunsToWorkOn, [&](const Slab& slab) {
    if (slab.first == -Slab::kFar && slab.end == Slab::kFar) return grow(cells);
    const CellSet grown = grow(CellSet::of(Slab{slab.first - rim, slab.end + rim}.runs_of(cells)));
    return CellSet::of(slab.runs_of(grown));
  });
}

}  // namespace strata
