// How much work the fused traversal's vector loops do, useful or not.
#pragma once

#include <cstdint>

namespace strata {

struct LaneCounts {
  std::int64_t cells;  ///< that are swept, leaves or not
  /// The lanes that each loop computes. The middle two are means over the axes.
  std::int64_t pack, reconstruct, solve, update;

  LaneCounts& operator+=(const LaneCounts& other) {
    cells += other.cells;
    pack += other.pack;
    reconstruct += other.reconstruct;
    solve += other.solve;
    update += other.update;
    return *this;
  }
};

}  // namespace strata
