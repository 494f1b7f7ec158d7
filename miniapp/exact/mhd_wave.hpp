// The plane waves of small amplitude that a uniform, magnetised gas carries.
#pragma once

#include <array>

namespace strata {

enum class MhdMode { kFast, kAlfven, kSlow };

/// Vectors are in the wave's frame, whose first axis is its direction.
struct MhdWaveState {
  double density;
  std::array<double, 3> velocity;
  double pressure;
  std::array<double, 3> field;
};

struct MhdWave {
  double speed;           ///< through the gas
  MhdWaveState per_unit;  ///< the changes that go with a change in the velocity of length 1
};

/// The field must have parts both along the wave's direction and across it.
MhdWave mhd_wave(MhdMode mode, const MhdWaveState& background, double gamma);

}  // namespace strata
