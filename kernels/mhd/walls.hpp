// The three walls that hold both mass and energy. Beyond each lies the mirror image of the gas
// inside, with some signs changed.
#pragma once

#include "kernels/mhd/state.hpp"

namespace strata::mhd {

/// By the field on it.
enum class Wall {
  kNormal,      ///< a plane of symmetry that the field crosses
  kTangential,  ///< a conductor that the field runs along
  kAnchored,    ///< a conductor that holds the feet of the field lines, and so the gas on them
};

/// As bits, the fields whose sign beyond a wall along `axis` is not that of a true reflection, in
/// which the field is an axial vector and psi a scalar.
inline int fields_flipped_by(Wall wall, int axis) {
  constexpr int kAll = 7;
  const int tangential = kAll & ~(1 << axis);
  if (wall == Wall::kTangential) return kAll << kMagnetic;
  if (wall == Wall::kNormal) return 1 << kPsi;
  return tangential << kVelocity | tangential << kMagnetic | 1 << kPsi;
}

}  // namespace strata::mhd
