#include "src/mesh/cell_set.hpp"

#include <algorithm>
#include <climits>

#include "src/mesh/slabs.hpp"

namespace strata {
namespace {

bool begins_before(const Run& a, const Run& b) {
  return row_of(a) + (a.begin >= b.begin ? 1 : 0) <= row_of(b);
}

Run moved(const Run& run, const Cell& step) {
  return {run.k + step[2], run.j + step[1], run.begin + step[0], run.end + step[0]};
}

// In each of these, `theirs` is first moved by `step`.

CellSet union_of_runs(RunRange ours, RunRange theirs, const Cell step) {
  RunWriter result(ours.size() + theirs.size());
  Run open{INT_MIN, 0, 0, 0};
  const auto take = [&](const Run& run) {
    if (run.j == open.j && run.k == open.k && run.begin <= open.end) {
      open.end = std::max(open.end, run.end);
    } else {
      result.add(open);
      open = run;
    }
  };
  const Run* mine = ours.first;
  for (const Run& unmoved : theirs) {
    const Run other = moved(unmoved, step);
    for (; mine != ours.last && !begins_before(other, *mine); ++mine) take(*mine);
    take(other);
  }
  for (; mine != ours.last; ++mine) take(*mine);
  result.add(open);
  return std::move(result).finish();
}

/// Takes a time that grows with `theirs`, and hardly with `ours`.
CellSet intersection_of_runs(RunRange ours, RunRange theirs, const Cell step) {
  if (ours.size() == 0 || theirs.size() == 0) return {};
  const Run* first = skip_to(ours.first, ours.last, moved(*theirs.first, step));
  const Run final = moved(theirs.last[-1], step);
  const Run* last = std::partition_point(first, ours.last,
                                         [&](const Run& run) { return !lies_before(final, run); });
  RunWriter result(theirs.size() + (last - first));
  for (const Run& unmoved : theirs) {
    const Run other = moved(unmoved, step);
    first = skip_to(first, last, other);
    for (const Run* met = first; met != last && !lies_before(other, *met); ++met) {
      result.add(
          {other.k, other.j, std::max(other.begin, met->begin), std::min(other.end, met->end)});
    }
  }
  return std::move(result).finish();
}

CellSet difference_of_runs(RunRange ours, RunRange theirs) {
  RunWriter result(ours.size() + theirs.size());
  const Run* first = theirs.first;
  for (const Run mine : ours) {
    first = skip_to(first, theirs.last, mine);
    int from = mine.begin;
    for (const Run* met = first; met != theirs.last && !lies_before(mine, *met); ++met) {
      result.add({mine.k, mine.j, from, met->begin});
      from = met->end;
    }
    result.add({mine.k, mine.j, from, mine.end});
  }
  return std::move(result).finish();
}

}  // namespace

CellSet::CellSet(const Box& box) {
  if (box.empty()) return;
  for (int k = box.lower[2]; k < box.upper[2]; ++k) {
    for (int j = box.lower[1]; j < box.upper[1]; ++j) append({k, j, box.lower[0], box.upper[0]});
  }
}

CellSet::CellSet(std::vector<Run> runs) {
  std::sort(runs.begin(), runs.end(), begins_before);
  for (const Run& run : runs) append(run);
}

CellSet CellSet::of(RunRange runs) {
  CellSet set;
  set.runs_.assign(runs.first, runs.last);
  return set;
}

CellSet CellSet::joined(std::vector<CellSet> pieces) {
  if (pieces.size() == 1) return std::move(pieces.front());
  std::size_t runs = 0;
  for (const CellSet& piece : pieces) runs += piece.runs_.size();
  CellSet set;
  set.runs_.reserve(runs);
  for (const CellSet& piece : pieces)
    set.runs_.insert(set.runs_.end(), piece.runs_.begin(), piece.runs_.end());
  return set;
}

std::int64_t CellSet::size() const {
  std::int64_t cells = 0;
  for (const Run& run : runs_) cells += run.length();
  return cells;
}

Box CellSet::bounds() const {
  constexpr int kFar = INT_MAX / 2;
  if (empty()) return {{kFar, kFar, kFar}, {-kFar, -kFar, -kFar}};
  Box box{runs_.front().first(), runs_.front().first()};
  for (const Run& run : runs_) {
    box.lower[0] = std::min(box.lower[0], run.begin);
    box.upper[0] = std::max(box.upper[0], run.end);
    box.lower[1] = std::min(box.lower[1], run.j);
    box.upper[1] = std::max(box.upper[1], run.j + 1);
  }
  box.upper[2] = runs_.back().k + 1;
  return box;
}

CellSet CellSet::united(const CellSet& other, const Cell& step) const {
  if (other.empty()) return *this;
  if (empty()) return other.shifted(step);
  const CellSet& larger = runs_.size() < other.runs_.size() ? other : *this;
  return by_slabs("strata::sets::unite", larger, kLeastRunsToMerge, [&](const Slab& slab) {
    return union_of_runs(slab.runs_of(*this), slab.runs_of(other, step), step);
  });
}

CellSet CellSet::intersected(const CellSet& other, const Cell& step) const {
  if (empty() || other.empty()) return {};
  if (runs_.size() < other.runs_.size()) {
    CellSet result = other.intersected(*this, -step);
    result.move_by(step);
    return result;
  }
  return by_slabs("strata::sets::intersect", other, kLeastRunsToMerge, [&](const Slab& slab) {
    return intersection_of_runs(slab.runs_of(*this), slab.runs_of(other, step), step);
  });
}

CellSet CellSet::operator-(const CellSet& other) const {
  if (empty() || other.empty()) return *this;
  if (*this == other) return {};
  return by_slabs("strata::sets::subtract", *this, kLeastRunsToMerge, [&](const Slab& slab) {
    return difference_of_runs(slab.runs_of(*this), slab.runs_of(other));
  });
}

CellSet CellSet::clipped(const Box& box) const {
  const auto [lower, upper] = box;
  const auto is_below = [](const Run& run, int k) { return run.k < k; };
  const Run* first = std::lower_bound(range().first, range().last, lower[2], is_below);
  const Run* last = std::lower_bound(first, range().last, upper[2], is_below);
  RunWriter result(last - first);
  for (const Run* run = first; run != last;) {
    if (run->j < lower[1]) {
      run = skip_to(run, last, {run->k, lower[1], INT_MIN, INT_MIN});
    } else if (run->j >= upper[1]) {
      run = skip_to(run, last, {run->k + 1, INT_MIN, INT_MIN, INT_MIN});
    } else {
      result.add({run->k, run->j, std::max(run->begin, lower[0]), std::min(run->end, upper[0])});
      ++run;
    }
  }
  return std::move(result).finish();
}

CellSet CellSet::shifted(const Cell& step) const {
  CellSet result = *this;
  result.move_by(step);
  return result;
}

void CellSet::move_by(const Cell step) {
  if (step[0] == 0 && step[1] == 0 && step[2] == 0) return;
  for (Run& run : runs_) run = moved(run, step);
}

// Uniting in pairs passes each run through a logarithm of unions.
CellSet union_of(std::vector<CellSet> sets) {
  for (std::size_t step = 1; step < sets.size(); step *= 2) {
    for (std::size_t n = 0; n + step < sets.size(); n += 2 * step)
      sets[n] = sets[n] | sets[n + step];
  }
  return sets.empty() ? CellSet() : std::move(sets.front());
}

void write_cells(std::vector<int>& letter, const CellSet& cells) {
  letter.push_back(static_cast<int>(cells.runs().size()));
  for (const Run& run : cells.runs())
    letter.insert(letter.end(), {run.k, run.j, run.begin, run.end});
}

CellSet read_cells(const std::vector<int>& letter, std::size_t& at) {
  CellSet cells;
  for (int left = letter[at++]; left > 0; --left, at += 4) {
    cells.append({letter[at], letter[at + 1], letter[at + 2], letter[at + 3]});
  }
  return cells;
}

}  // namespace strata
