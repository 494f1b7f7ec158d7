#include "src/mesh/cut.hpp"

#include <algorithm>
#include <numeric>

namespace strata {
namespace {

/// The axes in the order in which a cut compares them.
std::array<int, 3> comparison_order(int axis) {
  if (axis == 0) return {0, 2, 1};
  return {axis, 3 - axis, 0};
}

}  // namespace

bool Cut::is_after(const Cell& cell) const {
  return cell[axis] != first_upper[axis] ? cell[axis] < first_upper[axis]
                                         : precedes(cell, first_upper);
}

std::pair<CellSet, CellSet> divide(const CellSet& cells, const Cut& cut, int levels) {
  const Cut copy = cut;  // which the writers cannot alias
  RunWriter lower(cells.runs().size());
  RunWriter upper(cells.runs().size());
  for (const Run run : cells.runs()) {
    const int x = copy.place_in(run, levels);
    lower.add({run.k, run.j, run.begin, std::min(run.end, x)});
    upper.add({run.k, run.j, std::max(run.begin, x), run.end});
  }
  return {std::move(lower).finish(), std::move(upper).finish()};
}

int axis_to_cut(const Box& bounds, std::optional<int> old) {
  constexpr int kRunWeight = 4;
  constexpr double kClearlyLonger = 1.5;
  const auto length = [&](int axis) { return bounds.extent(axis) / (axis == 0 ? kRunWeight : 1); };
  // A tie goes to y, along which a sweep is cut into tiles anyway.
  const int across = length(2) > length(1) ? 2 : 1;
  const int best = length(across) == 1 || length(0) > length(across) ? 0 : across;
  return old && length(*old) > 1 && length(best) < kClearlyLonger * length(*old) ? *old : best;
}

CutSearch::CutSearch(const CellSet& cells, const Box& bounds, int axis, int parts, int spare_bins)
    : cells_(&cells), box_(bounds), axis_(axis), parts_(parts), spare_bins_(spare_bins) {
  if (!box_.empty()) lay_out_bins();
}

void CutSearch::lay_out_bins() {
  constexpr int kMostBins = 1 << 16;  // a longer axis takes two rounds
  bin_count_ = 1;
  bool has_wide_bins = false;
  for (const int axis : comparison_order(axis_)) {
    const int last = box_.extent(axis) - 1;
    // A bin must be a stretch of the cut's order, so only single planes and rows are subdivided.
    const int room = has_wide_bins ? 1 : bin_count_ == 1 ? kMostBins : spare_bins_ / bin_count_;
    for (shift_[axis] = 0; last >> shift_[axis] >= std::max(room, 1);) ++shift_[axis];
    has_wide_bins = has_wide_bins || shift_[axis] > 0;
    bins_along_[axis] = (last >> shift_[axis]) + 1;
    bin_count_ *= bins_along_[axis];
  }
  int stride = bin_count_;
  for (const int axis : comparison_order(axis_)) stride_[axis] = stride /= bins_along_[axis];
  if (bin_count_ == 1) bin_count_ = 0;
}

// A run is all the cells from its beginning on, less those from its end on. Each of those changes
// the differences between bins along x in two places, so the time does not grow with its length.
void CutSearch::count(std::int64_t* bins) const {
  const int width = 1 << shift_[0];
  const bool has_one_column = bins_along_[0] == 1;
  const auto add_from = [&](int row, int x, int sign) {
    const int bin = x >> shift_[0];
    const int skipped = x & (width - 1);
    if (bin < bins_along_[0])
      bins[row + bin * stride_[0]] += std::int64_t{sign} * (width - skipped);
    if (bin + 1 < bins_along_[0])
      bins[row + (bin + 1) * stride_[0]] += std::int64_t{sign} * skipped;
  };
  for (const Run& run : candidates().runs()) {
    const Cell from = run.first() + -box_.lower;
    const int row = (from[1] >> shift_[1]) * stride_[1] + (from[2] >> shift_[2]) * stride_[2];
    if (has_one_column) {
      bins[row] += run.length();
    } else {
      add_from(row, from[0], 1);
      add_from(row, from[0] + run.length(), -1);
    }
  }
  for (int bin = 0; bin < bin_count_ && !has_one_column; ++bin) {
    if (bin / stride_[0] % bins_along_[0] > 0) bins[bin] += bins[bin - stride_[0]];
  }
}

void CutSearch::narrow(const std::int64_t* bins) {
  if (bin_count_ == 0) return;
  const auto lower_share = [&](std::int64_t total) {
    return total / parts_ * (parts_ / 2) + total % parts_ * (parts_ / 2) / parts_;
  };
  std::int64_t wanted =
      wanted_ ? *wanted_ : lower_share(std::accumulate(bins, bins + bin_count_, std::int64_t{0}));
  int bin = 0;
  while (bins[bin] <= wanted) wanted -= bins[bin++];
  for (int axis = 0; axis < 3; ++axis) {
    box_.lower[axis] += bin / stride_[axis] % bins_along_[axis] << shift_[axis];
    box_.upper[axis] = std::min(box_.upper[axis], box_.lower[axis] + (1 << shift_[axis]));
  }
  within_box_ = candidates().clipped(box_);
  wanted_ = wanted;
  lay_out_bins();
}

}  // namespace strata
