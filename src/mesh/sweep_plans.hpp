// The plans with which the traversals update a set of a level's proper cells.
#pragma once

#include <vector>

#include "kernels/fused/plan.hpp"
#include "kernels/staged/plan.hpp"
#include "kernels/tiled/plan.hpp"
#include "src/mesh/level.hpp"

namespace strata {

/// Finds which faces of a level's cells have a flux register. Like a NumberFinder, it is quickest
/// if the runs come in storage order.
class RegisterFinder {
 public:
  explicit RegisterFinder(const Level& level) {
    for (const FaceSlots* kind :
         {&level.faces.inner, &level.faces.outer, &level.faces.boundary()}) {
      for (int face = 0; face < 6; ++face) {
        if (!(*kind)[face].cells().empty()) faces_[count_++] = {face, NumberFinder((*kind)[face])};
      }
    }
  }

  /// Calls visit(face, part, first slot) for each part of the run whose cells have one on a face.
  template <class Visit>
  void for_each_part(const Run& run, const Visit& visit) {
    for (int n = 0; n < count_; ++n) {
      faces_[n].slots.for_each_part(
          run, [&](const Run& part, int slot) { visit(faces_[n].face, part, slot); });
    }
  }

 private:
  struct SlotsOfFace {
    int face;
    NumberFinder slots;
  };

  std::array<SlotsOfFace, 18> faces_{};
  int count_ = 0;
};

StagedPlan plan_staged(const Level& level, const CellSet& cells);

/// The size of the fewest equal pieces, of at most `limit`, that make up `extent`.
inline int even_piece(int extent, int limit) { return divide_up(extent, divide_up(extent, limit)); }

/// The most rows in a tile of cells with these bounds. A narrower tile may have more.
int fused_tile_height(const Box& bounds);

/// The cells of each tile, largest first, and small enough to keep `workers` threads busy. The bits
/// do not depend on the tiles. There must be a cell.
std::vector<CellSet> cut_into_fused_tiles(const CellSet& cells, int workers);

FusedPlan plan_fused(const Level& level, const CellSet& cells, int workers,
                     bool counts_lanes = false);

TiledPlan plan_tiled(const Level& level, const CellSet& cells, const System& system,
                     bool reads_boundary_cells = false);

/// Every cell that shares a plane of a tile of the tiled traversal with one of these proper cells.
CellSet rounded_to_tiles(const Level& level, const CellSet& cells);

}  // namespace strata
