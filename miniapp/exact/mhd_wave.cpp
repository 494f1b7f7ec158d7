#include "miniapp/exact/mhd_wave.hpp"

#include <cmath>

namespace strata {

// The velocity's direction gives the rest, through the linearised equations of mass and induction.
MhdWave mhd_wave(MhdMode mode, const MhdWaveState& background, double gamma) {
  const double density = background.density;
  const auto [along, y, z] = background.field;
  const double sound_squared = gamma * background.pressure / density;
  const double alfven_squared = along * along / density;
  double speed_squared = alfven_squared;
  std::array<double, 3> velocity = {0, -z, y};
  if (mode != MhdMode::kAlfven) {
    const double half_sum = 0.5 * (sound_squared + alfven_squared + (y * y + z * z) / density);
    const double root = std::sqrt(half_sum * half_sum - sound_squared * alfven_squared);
    speed_squared = mode == MhdMode::kFast ? half_sum + root : half_sum - root;
    const double sideways = -along / (density * (speed_squared - alfven_squared));
    velocity = {1, sideways * y, sideways * z};
  }
  const double length = std::hypot(velocity[0], velocity[1], velocity[2]);
  for (double& component : velocity) component /= length;
  const double speed = std::sqrt(speed_squared);
  const double compression = velocity[0] / speed;
  return {speed,
          {density * compression,
           velocity,
           gamma * background.pressure * compression,
           {0, y * compression - along * velocity[1] / speed,
            z * compression - along * velocity[2] / speed}}};
}

}  // namespace strata
