// How many ranks share a level, and which. No result depends on it.
#pragma once

#include <algorithm>
#include <cstdint>

namespace strata {

struct Sharing {
  /// A level is shared among as many ranks as can have this many cells each, and at least one.
  std::int64_t least_share = 1;
  /// A node is this many consecutive ranks. 0 stands for a single node.
  int ranks_per_node = 0;
  /// Level 0, whose counts of cells must then be even, is shared as if its cells had parents.
  bool keeps_top_siblings = false;

  /// The parts for a level of `groups` indivisible groups of cells.
  int parts_for(std::int64_t groups, int cells_in_group, int ranks) const {
    const std::int64_t least_groups = (least_share - 1) / cells_in_group + 1;
    return static_cast<int>(std::clamp<std::int64_t>(groups / least_groups, 1, ranks));
  }
};

}  // namespace strata
