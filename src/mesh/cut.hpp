// One cut of a recursive bisection: what it divides, and the search for its place.
#pragma once

#include <optional>
#include <utility>

#include "src/mesh/cell_set.hpp"

namespace strata {

/// Orders all cells by their coordinate along `axis`, then by k, j and i, and cuts that order
/// before `first_upper`. A cut is thus a plane with at most two steps in it.
struct Cut {
  int axis = 0;
  Cell first_upper{};

  /// Whether a cell comes before the cut.
  bool is_after(const Cell& cell) const;

  /// The run's cells with a lower x than this come before the cut, which counts the cells of a
  /// level `levels` coarser. Coordinates are not negative.
  int place_in(const Run& run, int levels) const {
    const auto place_of_row = [&](std::int64_t j, std::int64_t k) {
      return axis == 1 ? j << 32 | k : k << 32 | j;
    };
    const std::int64_t row = place_of_row(run.j >> levels, run.k >> levels);
    const std::int64_t cut_row = place_of_row(first_upper[1], first_upper[2]);
    if (axis == 0) return (first_upper[0] + (row < cut_row ? 1 : 0)) << levels;
    return row == cut_row ? first_upper[0] << levels : row < cut_row ? run.end : run.begin;
  }
};

/// The cells below and above a cut, with `levels` as for Cut::place_in().
std::pair<CellSet, CellSet> divide(const CellSet& cells, const Cut& cut, int levels = 0);

/// The longest axis, but x only if it is much the longest: long runs are worth some surface. An
/// `old` axis is kept unless it is clearly worse, since turning a cut moves half of the cells.
int axis_to_cut(const Box& bounds, std::optional<int> old);

/// Finds the cut that leaves the lower half of some parts their share of a set. Each round counts
/// the cells in the bins of a box, and narrows the box to the bin that holds the cut: a plane, then
/// a row, then a cell. The set may be spread over ranks, which then add up their counts.
class CutSearch {
 public:
  /// `cells` are this rank's, and must outlive the search. `bounds` are those of the whole set. A
  /// round goes on to further axes while it has no more than `spare_bins` bins.
  CutSearch(const CellSet& cells, const Box& bounds, int axis, int parts, int spare_bins);

  /// The next round's number of bins, which is 0 once the cut is found.
  int bin_count() const { return bin_count_; }
  /// Writes this rank's counts over zeros.
  void count(std::int64_t* bins) const;
  /// Takes the counts of the whole set.
  void narrow(const std::int64_t* bins);

  Cut cut() const { return box_.empty() ? Cut{} : Cut{axis_, box_.lower}; }

 private:
  void lay_out_bins();
  const CellSet& candidates() const { return wanted_ ? within_box_ : *cells_; }

  const CellSet* cells_;
  CellSet within_box_;
  Box box_;
  int axis_, parts_, spare_bins_;
  std::optional<std::int64_t> wanted_;  ///< of the box's cells, for below the cut
  int bin_count_ = 0;
  Cell shift_{}, bins_along_{}, stride_{};  ///< by axis; a bin is 2^shift cells wide
};

}  // namespace strata
