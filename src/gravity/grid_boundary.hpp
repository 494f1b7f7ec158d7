// The cells beyond the sides that are not periodic, for a potential or a correction to one.
#pragma once

#include "kernels/fields/copy.hpp"
#include "kernels/gravity/multipole.hpp"
#include "src/mesh/domain.hpp"
#include "src/mesh/numbering.hpp"

namespace strata {

class GridBoundary {
 public:
  /// For the cells that share a face with `inside`, which `storage` must number.
  GridBoundary(const Domain& domain, const CellSet& inside, const Numbering& storage);

  /// For a correction, which is zero on isolated sides.
  void fill(const Field& correction) const;
  /// For a potential, which there takes the values of the expansion.
  void fill(const Field& potential, const Multipole& multipole) const;

 private:
  CellPlace middle_;
  CopiedSpans images_;
  List<FarCell> far_;
};

}  // namespace strata
