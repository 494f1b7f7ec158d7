// What a run asks of self-gravity, and what the domain's sides mean for the potential.
#pragma once

#include <optional>
#include <string>

#include "src/mesh/domain.hpp"

namespace strata {

struct GravityOptions {
  double constant;  ///< G
  /// A solve ends once the largest residual is at most this part of the largest source.
  double tolerance = 1e-9;
  /// One from the last potential also ends with the first V-cycle that begins below this.
  double step_tolerance = 0.25;
  /// The most steps of the finest level from one solve to the next.
  int interval = 4;
  int max_cycles = 30;
};

/// The potential is periodic across periodic sides, and mirrored in walls. At any other side it is
/// that of the mass in empty space.
inline bool is_isolated(const Domain& domain, int face) {
  return face < 2 * domain.dimensions && domain.boundary[face] != Boundary::kPeriodic &&
         !is_wall(domain.boundary[face]);
}

/// With no isolated side, only the source's departure from its mean makes a potential.
inline bool is_isolated(const Domain& domain) {
  for (int face = 0; face < 6; ++face) {
    if (is_isolated(domain, face)) return true;
  }
  return false;
}

/// Why no potential fits these sides, or nothing if one does.
inline std::optional<std::string> why_no_potential(const Domain& domain) {
  if (!is_isolated(domain)) return std::nullopt;
  const std::string lead = "an open side needs a potential that is 0 at infinity, but ";
  if (domain.dimensions < 3)
    return lead + "there is none in fewer than 3 dimensions; use periodic or reflecting sides";
  for (int axis = 0; axis < 3; ++axis) {
    if (is_isolated(domain, 2 * axis) || is_isolated(domain, 2 * axis + 1)) continue;
    return lead + "the " + (domain.is_periodic(axis) ? "periodic" : "two reflecting") +
           " sides along " + "xyz"[axis] + " repeat the mass without end";
  }
  return std::nullopt;
}

}  // namespace strata
