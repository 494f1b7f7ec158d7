// The operations that grow a set of cells, or take it to another level.
#include "src/mesh/cell_set.hpp"
#include "src/mesh/slabs.hpp"

namespace strata {
namespace {

/// Writes each run of a parents' row as its children's, in the finer level's row (j, k).
void add_children(RunWriter& children, RunRange row, int j, int k) {
  for (const Run& run : row) children.add({k, j, 2 * run.begin, 2 * run.end});
}

/// The runs from `first` on that have the same key as it.
template <class Key>
RunRange alike(const Run* first, const Run* last, const Key& key) {
  return {first,
          std::find_if(first, last, [&](const Run& run) { return key(run) != key(*first); })};
}

}  // namespace

CellSet CellSet::grown_along(int axis, int distance) const {
  CellSet result;
  if (axis == 0) {
    result.runs_.reserve(runs_.size());
    for (const Run& run : runs_) {
      result.append({run.k, run.j, run.begin - distance, run.end + distance});
    }
    return result;
  }
  // Each union doubles the width that is covered, or covers the rest.
  result = shifted(step_along(axis, -distance));
  for (int covered = 1, wanted = 2 * distance + 1; covered < wanted; covered *= 2)
    result = result.united(result, step_along(axis, std::min(covered, wanted - covered)));
  return result;
}

CellSet CellSet::grown(int dimensions) const {
  if (dimensions == 1) return grown_along(0);
  return grown_by_slabs(*this, 1, dimensions, [&](const CellSet& cells) {
    // The four neighbours along y and z are the corners of a square, so two unions find them.
    CellSet beside = cells.united(cells, dimensions == 3 ? Cell{0, 1, 1} : Cell{0, 2, 0});
    if (dimensions == 3) beside = beside.united(beside, {0, 1, -1});
    return cells.grown_along(0).united(beside, {0, -1, 0});
  });
}

CellSet stencil_of(const CellSet& cells, int dimensions) {
  if (dimensions == 1 || cells.empty()) return cells.grown_along(0, 2);
  return grown_by_slabs(cells, 2, dimensions, [&](const CellSet& slab) {
    return slab.grown(dimensions).grown(dimensions);
  });
}

CellSet CellSet::coarsened() const {
  // A row of parents comes from up to four rows, so a slab of them is a set of its own.
  const TaskSize work{runs_.size(), 2 * kLeastRunsToWorkOn};
  const int tasks = work.tasks();
  const bool has_planes = !empty() && runs_.front().k != runs_.back().k;
  const auto start_of = [&](int n) {
    if (n == 0 || n == tasks) return n == 0 ? -Slab::kFar : Slab::kFar;
    const Run& run = runs_[runs_.size() * n / tasks];
    return has_planes ? row_of({run.k & ~1, INT32_MIN, 0, 0}) : row_of({run.k, run.j & ~1, 0, 0});
  };
  std::vector<CellSet> pieces(tasks);
  for_each_task("strata::sets::coarsen", tasks, work, [&](int n) {
    // The rows of each parity stay in order when halved, which saves a sort.
    const RunRange runs = Slab{start_of(n), start_of(n + 1)}.runs_of(*this);
    std::array<CellSet, 4> by_parity;
    for (const Run& run : runs) {
      CellSet& halved = by_parity[(run.j & 1) + 2 * (run.k & 1)];
      if (halved.empty()) halved.runs_.reserve(runs.size() / 2 + 1);
      halved.append({run.k >> 1, run.j >> 1, run.begin >> 1, (run.end + 1) >> 1});
    }
    for (int n_parity = 1; n_parity < 4; ++n_parity) {
      if (!by_parity[n_parity].empty()) by_parity[0] = by_parity[0] | by_parity[n_parity];
    }
    pieces[n] = std::move(by_parity[0]);
  });
  return joined(std::move(pieces));
}

CellSet CellSet::refined(int dimensions) const {
  const int along_y = dimensions > 1 ? 2 : 1;
  const int along_z = dimensions > 2 ? 2 : 1;
  RunWriter children(runs_.size() * along_y * along_z);
  const RunRange all = range();
  for (RunRange plane{all.first, all.first}; plane.last != all.last;) {
    plane = alike(plane.last, all.last, [](const Run& run) { return run.k; });
    for (int z = 0; z < along_z; ++z) {
      for (RunRange row{plane.first, plane.first}; row.last != plane.last;) {
        row = alike(row.last, plane.last, [](const Run& run) { return run.j; });
        for (int y = 0; y < along_y; ++y)
          add_children(children, row, 2 * row.first->j + y, 2 * row.first->k + z);
      }
    }
  }
  return std::move(children).finish();
}

}  // namespace strata
