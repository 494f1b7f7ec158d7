// The link between two grids that do not nest, for odd sizes and for cells that are not cubes.
#pragma once

#include "kernels/gravity/resampling.hpp"
#include "src/gravity/link.hpp"
#include "src/mesh/cell_transfer.hpp"

namespace strata {

/// For two grids of the whole domain, with any numbers of cells.
class ResampledLink final : public GridLink {
 public:
  ResampledLink(Network& network, const Level& coarse, const Level& fine);

  void restrict(const Field& fine, const Field& coarse) override { down_.apply(fine, coarse); }
  void prolong(const Field& correction) override { up_.apply(correction, correction); }

  /// The cells of either grid that a rank's part of the other reads.
  static CellSet cells_read(const Domain& from, const Level& to);

 private:
  using TapsByAxis = std::array<std::vector<Taps>, 3>;

  /// Fetches the cells that a grid's proper ones read, and then takes their weighted sums.
  class Resampler {
   public:
    Resampler(Network& network, const char* kind, const Level& from, const Level& to,
              const TapsByAxis& taps);
    void apply(const Field& from, const Field& to);

   private:
    Numbering read_;
    Field fetched_;
    CellTransfer transfer_;
    List<ResampledSpan> spans_;
    List<Taps> along_x_;
  };

  Resampler down_, up_;
};

}  // namespace strata
