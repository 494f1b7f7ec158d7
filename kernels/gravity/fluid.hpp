// What self-gravity needs of a system of equations. This header needs no device compiler.
#pragma once

#include <algorithm>
#include <array>

#include "kernels/system.hpp"

namespace strata {

/// The first fields of such a system, which are all that gravity reads or changes.
inline constexpr std::array kPulledNames = {"mass", "momentum_x", "momentum_y", "momentum_z",
                                            "energy"};
inline constexpr int kPulledFields = kPulledNames.size();
inline constexpr int kPulledEnergy = kPulledFields - 1;

inline bool can_gravitate(const System& system) {
  const std::vector<std::string> names = system.conserved_names();
  return system.own_field_count() >= kPulledFields &&
         std::equal(kPulledNames.begin(), kPulledNames.end(), names.begin());
}

}  // namespace strata
