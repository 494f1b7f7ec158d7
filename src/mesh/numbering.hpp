// Storage indices for the cells of a set.
#pragma once

#include <vector>

#include "src/mesh/cell_set.hpp"

namespace strata {

/// Numbers a set's cells in storage order, so the cells of a run are adjacent.
class Numbering {
 public:
  static constexpr int kAbsent = -1;

  Numbering() = default;
  /// Throws std::length_error if the numbers would not fit an int.
  explicit Numbering(CellSet cells, int first = 0);

  const CellSet& cells() const { return cells_; }
  /// The numbers are first() <= n < end().
  int first() const { return first_; }
  int end() const { return starts_.empty() ? first_ : starts_.back(); }

  /// The cell's number, or kAbsent.
  int find(const Cell& cell) const;
  /// The number of a cell that must be in the set.
  int at(const Cell& cell) const;

  /// The cells that have these numbers, given in any order.
  CellSet cells_numbered(const std::vector<int>& numbers) const;

  /// The cells whose numbers n have begin <= n < end.
  CellSet slice(std::int64_t begin, std::int64_t end) const;

  /// Appends the numbers of a subset's cells.
  void list(const CellSet& subset, std::vector<int>& numbers) const;

 private:
  friend class NumberFinder;

  CellSet cells_;
  int first_ = 0;
  std::vector<int> starts_;  ///< by run, and then the end; nothing if there is no run
};

/// Looks up a Numbering from where it last looked. That takes a constant time if the cells come
/// nearly in storage order, and is right in any order.
class NumberFinder {
 public:
  NumberFinder() = default;
  explicit NumberFinder(const Numbering& numbering)
      : runs_(numbering.cells_.range()), here_(runs_.first), starts_(numbering.starts_.data()) {}

  /// As Numbering's.
  int find(const Cell& cell) {
    const Run wanted{cell[2], cell[1], cell[0], cell[0] + 1};
    seek(wanted);
    if (here_ == runs_.last || lies_before(wanted, *here_)) return Numbering::kAbsent;
    return number_in(here_, cell[0]);
  }
  int at(const Cell& cell) {
    const int number = find(cell);
    if (number == Numbering::kAbsent) refuse_absent_cell();
    return number;
  }

  /// Calls visit(part, number of its first cell) for each part of the run that is numbered.
  template <class Visit>
  void for_each_part(const Run& run, const Visit& visit) {
    seek(run);
    for (const Run* met = here_; met != runs_.last && !lies_before(run, *met); ++met) {
      const Run part{run.k, run.j, std::max(run.begin, met->begin), std::min(run.end, met->end)};
      visit(part, number_in(met, part.begin));
    }
  }

  [[noreturn]] static void refuse_absent_cell();

 private:
  void seek(const Run& run) {
    if (here_ != runs_.first && !lies_before(here_[-1], run)) here_ = runs_.first;
    here_ = skip_to(here_, runs_.last, run);
  }
  int number_in(const Run* run, int i) const { return starts_[run - runs_.first] + i - run->begin; }

  RunRange runs_{};
  const Run* here_ = nullptr;
  const int* starts_ = nullptr;
};

}  // namespace strata
