// Sets of one level's cells, held as sorted runs along x. The mesh is written in their algebra.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <memory>
#include <tuple>
#include <vector>

namespace strata {

/// Integer coordinates (i, j, k) on a level. Those along absent axes are 0.
using Cell = std::array<int, 3>;

inline Cell step_along(int axis, int distance) {
  Cell step{};
  step[axis] = distance;
  return step;
}

/// Faces are numbered 2 * axis + side, where side 0 is the lower.
inline Cell step_across(int face) { return step_along(face / 2, face % 2 == 0 ? -1 : 1); }
inline int opposite(int face) { return face ^ 1; }

inline Cell operator+(const Cell& a, const Cell& b) {
  return {a[0] + b[0], a[1] + b[1], a[2] + b[2]};
}
inline Cell operator-(const Cell& a) { return {-a[0], -a[1], -a[2]}; }

inline Cell parent_of(const Cell& cell) { return {cell[0] >> 1, cell[1] >> 1, cell[2] >> 1}; }

/// The order of storage: by k, then j, then i.
inline bool precedes(const Cell& a, const Cell& b) {
  return std::tie(a[2], a[1], a[0]) < std::tie(b[2], b[1], b[0]);
}

/// The cells with lower <= coordinate < upper along every axis.
struct Box {
  Cell lower, upper;

  int extent(int axis) const { return upper[axis] - lower[axis]; }
  bool empty() const { return extent(0) <= 0 || extent(1) <= 0 || extent(2) <= 0; }
  bool holds(const Box& other) const {
    for (int axis = 0; axis < 3; ++axis) {
      if (other.lower[axis] < lower[axis] || other.upper[axis] > upper[axis]) return false;
    }
    return true;
  }
};

/// The cells (i, j, k) with begin <= i < end.
struct Run {
  int k, j, begin, end;

  int length() const { return end - begin; }
  Cell first() const { return {begin, j, k}; }
  bool operator==(const Run& other) const {
    return std::tie(k, j, begin, end) == std::tie(other.k, other.j, other.begin, other.end);
  }
};

/// Grows a box, if need be, to hold a run.
inline void enclose(Box& box, const Run& run) {
  const Cell past{run.end, run.j + 1, run.k + 1};
  for (int axis = 0; axis < 3; ++axis) {
    box.lower[axis] = std::min(box.lower[axis], run.first()[axis]);
    box.upper[axis] = std::max(box.upper[axis], past[axis]);
  }
}

/// Rises with k, and then with j.
inline std::int64_t row_of(const Run& run) { return run.k * (std::int64_t{1} << 32) + run.j; }

/// Whether all of `a` comes before all of `b`.
inline bool lies_before(const Run& a, const Run& b) {
  return row_of(a) + (a.end > b.begin ? 1 : 0) <= row_of(b);
}

/// Consecutive runs of a set.
struct RunRange {
  const Run *first, *last;

  const Run* begin() const { return first; }
  const Run* end() const { return last; }
  std::size_t size() const { return last - first; }
};

/// The first run that does not lie before `run`. Strides double, so a small set meets a large one
/// in little more than the small one's time.
inline const Run* skip_to(const Run* first, const Run* last, const Run& run) {
  for (int n = 0; n < 3; ++n, ++first) {
    if (first == last || !lies_before(*first, run)) return first;
  }
  std::ptrdiff_t stride = 4;
  for (; stride < last - first && lies_before(first[stride], run); stride *= 2) first += stride;
  return std::partition_point(first, first + std::min(stride, last - first),
                              [&](const Run& each) { return lies_before(each, run); });
}

/// Runs are in storage order, are not empty, and neither overlap nor touch.
/// Operations take time in proportion to the runs, not the cells. Those on large sets use the
/// host's threads.
class CellSet {
 public:
  CellSet() = default;
  explicit CellSet(const Box& box);
  /// From runs in any order, which may overlap or be empty.
  explicit CellSet(std::vector<Run> runs);

  /// From some of another set's runs.
  static CellSet of(RunRange runs);
  /// The union of sets, each of whose rows come after those of the one before.
  static CellSet joined(std::vector<CellSet> pieces);

  /// Adds a run that does not begin before the last one does. Empty runs are ignored.
  void append(const Run& run) {
    if (run.end <= run.begin) return;
    if (!runs_.empty()) {
      Run& last = runs_.back();
      if (last.k == run.k && last.j == run.j && run.begin <= last.end) {
        last.end = std::max(last.end, run.end);
        return;
      }
    }
    runs_.push_back(run);
  }

  const std::vector<Run>& runs() const { return runs_; }
  RunRange range() const { return {runs_.data(), runs_.data() + runs_.size()}; }
  bool empty() const { return runs_.empty(); }
  std::int64_t size() const;
  /// The smallest box that holds the set. That of no cells has lower > upper.
  Box bounds() const;
  bool operator==(const CellSet& other) const { return runs_ == other.runs_; }

  CellSet operator|(const CellSet& other) const { return united(other, {}); }
  CellSet operator&(const CellSet& other) const { return intersected(other, {}); }
  CellSet operator-(const CellSet& other) const;
  CellSet clipped(const Box& box) const;
  CellSet shifted(const Cell& step) const;

  /// *this | other.shifted(step), and *this & other.shifted(step), with no copy of `other`.
  CellSet united(const CellSet& other, const Cell& step) const;
  CellSet intersected(const CellSet& other, const Cell& step) const;

  /// With the cells up to `distance` away along one axis.
  CellSet grown_along(int axis, int distance = 1) const;
  /// With the cells that share a face with it.
  CellSet grown(int dimensions) const;
  /// The parents of its cells.
  CellSet coarsened() const;
  /// The children of its cells.
  CellSet refined(int dimensions) const;

  template <class Visit>
  void for_each(const Visit& visit) const {
    for (const Run& run : runs_) {
      for (int i = run.begin; i < run.end; ++i) visit(Cell{i, run.j, run.k});
    }
  }

 private:
  friend class RunWriter;

  void move_by(Cell step);

  std::vector<Run> runs_;
};

/// Makes a set, quicker than append() does, from runs that come in order and do not touch.
class RunWriter {
 public:
  explicit RunWriter(std::size_t most_runs) { set_.runs_.reserve(most_runs); }

  /// Empty runs are ignored.
  void add(const Run& run) {
    if (run.end > run.begin) set_.runs_.push_back(run);
  }

  CellSet finish() const& { return set_; }
  /// The same with no copy, unless much of the room went unused.
  CellSet finish() && {
    std::vector<Run>& runs = set_.runs_;
    if (runs.capacity() > 3 * runs.size() + 16) runs.shrink_to_fit();
    return std::move(set_);
  }

 private:
  CellSet set_;
};

CellSet union_of(std::vector<CellSet> sets);

/// The cells that an update of `cells` reads: two along each axis, and the edge diagonals.
CellSet stencil_of(const CellSet& cells, int dimensions);

/// Appends a set to a letter; `read_cells` takes it off again, and advances `at`.
void write_cells(std::vector<int>& letter, const CellSet& cells);
CellSet read_cells(const std::vector<int>& letter, std::size_t& at);

}  // namespace strata
