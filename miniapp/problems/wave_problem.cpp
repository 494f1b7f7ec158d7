#include "miniapp/problems/wave_problem.hpp"

#include <algorithm>

#include "miniapp/problems/round_off.hpp"

namespace strata {

// In the paper's Mach 0.6 advection table, the error of one crossing on N cells never exceeds
// 68 / N^2 of the wave itself. The bound is twice that.
double plane_wave_truncation(const Settings& settings, double cells, double crossings) {
  const double error = 136 * std::max(crossings, 1.0) / (cells * cells);
  // A limiter that clips more than the paper's is of order 5/3 at worst. Theta is the slope
  // that it allows at the foot of a cliff.
  const double theta = 2 * settings.hydro.limiter.half_slope(0.0, 1.0, 100.0);
  return theta < 1.4 ? error * std::cbrt(cells) : error;
}

Check WaveProblem::check_second_order(const Evidence& evidence, int field, double left_out) const {
  const std::string key = settings_.system->primitive_names()[field];
  const std::string name = key + " error of a second-order scheme";
  if (evidence.no_exact_solution) return Check::skipped(name, *evidence.no_exact_solution);
  if (const WhyNot why_not = evidence.why_unstable()) return Check::skipped(name, *why_not);

  const double truncation = truncation_error(evidence.time()) + left_out;
  if (truncation >= 1)
    return Check::skipped(name, "mesh.cells are too few to keep the wave for this long");

  // The mean size of the wave, and of the field that the error is relative to.
  const double wave = 2 / kPi * wave_.amplitude[field];
  const double mean = std::max(wave, wave_.background[field]);
  double phase = wave_.frequency * evidence.time();
  for (int axis = 0; axis < 3; ++axis) {
    const Domain& domain = settings_.domain;
    phase += wave_.wavevector[axis] * (std::abs(domain.middle(axis)) + domain.length(axis));
  }
  const double rounding = round_off(evidence) + kLastBit * phase * wave;
  if (wave > 0 && truncation + rounding / wave >= 1)
    return Check::skipped(name, "problem.amplitude is lost in round-off");
  return Check::at_most(name, truncation * (wave / mean) + rounding / mean,
                        evidence.errors.at(key));
}

double WaveProblem::crossings(double time) const { return wave_.frequency * time / (2 * kPi); }

double WaveProblem::truncation_error(double time) const {
  double cells = HUGE_VAL;
  for (int axis = 0; axis < 3; ++axis) {
    if (wave_.wavevector[axis] != 0) cells = std::min<double>(cells, settings_.domain.cells[axis]);
  }
  double error = plane_wave_truncation(settings_, cells, crossings(time));

  // HLL diffuses at the speed of sound, however slowly the wave moves.
  if (settings_.hydro.riemann == Riemann::kHll) {
    const auto [x, y, z] = wave_.wavevector;
    const double sound =
        settings_.hydro.gas.sound_speed(wave_.background[kDensity], wave_.background[kPressure]);
    error *= std::max(1.0, 0.5 * sound * std::hypot(x, y, z) / wave_.frequency);
  }
  return error;
}

}  // namespace strata
