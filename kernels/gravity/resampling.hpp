// From one uniform grid to another whose cells do not nest in it: a weighted sum along each axis.
#pragma once

#include "kernels/spans.hpp"

namespace strata {

/// Along one axis, the cells that make one value. Unused entries have no weight.
struct Taps {
  static constexpr int kCount = 3;

  int cell[kCount];
  double weight[kCount];
};

/// Adjacent cells, and the rows of the other grid that they read.
struct ResampledSpan {
  static constexpr int kMostRows = Taps::kCount * Taps::kCount;

  int first, length;
  int x;  ///< the first cell's coordinate
  int rows;
  int row[kMostRows];  ///< the storage index that the cell at coordinate 0 would have
  double weight[kMostRows];
};

/// `along_x` is indexed by the coordinate of the cell that is set.
void resample(const List<ResampledSpan>& spans, const List<Taps>& along_x, const double* from,
              double* to);

}  // namespace strata
