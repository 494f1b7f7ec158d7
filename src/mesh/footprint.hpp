// The sizes from which the memory of one rank's part of a level follows.
#pragma once

#include <cstdint>

#include "src/mesh/level.hpp"

namespace strata {

struct Footprint {
  std::int64_t stored = 0;        ///< cells of each of the level's arrays
  std::int64_t other_states = 0;  ///< flux registers, and copies of parents
  std::int64_t set_bytes = 0;     ///< cell sets, numberings and routes
  std::int64_t list_bytes = 0;    ///< index lists and sweep plans, estimated from their sets
};

/// It takes each send of a route to be as large as a receive, so a planned level serves. It counts
/// the arrays that levels share once for each, which errs on the safe side.
Footprint footprint_of(const Level& level);

}  // namespace strata
