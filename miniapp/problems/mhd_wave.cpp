// A fast, Alfven or slow wave of small amplitude, with one wavelength along each axis of the mesh.
// The background is that of Stone et al. (ApJS 178, 137, 2008): the waves' speeds are 2, 1 and 1/2.
#include "miniapp/exact/mhd_wave.hpp"

#include "kernels/mhd/mhd.hpp"
#include "miniapp/problems/round_off.hpp"
#include "miniapp/problems/wave_problem.hpp"

namespace strata {
namespace {

class ObliqueMhdWave final : public ProblemFor<mhd::Mhd> {
 public:
  ObliqueMhdWave(const Section& keys, const Settings& settings) : settings_(settings) {
    const auto mode = keys.choice<MhdMode>(
        {"wave", "the family of the wave"},
        {{"fast", MhdMode::kFast}, {"alfven", MhdMode::kAlfven}, {"slow", MhdMode::kSlow}}, "fast");
    amplitude_ = keys.real({"amplitude", "of the wave's velocity"}, Range::from(1e-12, 0.009));
    const double gamma = settings.hydro.gas.gamma();
    const MhdWaveState background{1, {}, 1 / gamma, {1, std::sqrt(2.0), 0.5}};
    const MhdWave wave = mhd_wave(mode, background, gamma);
    auto& [x, y, z] = sine_.wavevector;
    for (int axis = 0; axis < settings.domain.dimensions; ++axis)
      sine_.wavevector[axis] = 2 * kPi / settings.domain.length(axis);
    sine_.frequency = wave.speed * std::hypot(x, y, z);
    sine_.amplitude[0] = amplitude_;
    background_ = in_mesh_frame(background);
    per_unit_ = in_mesh_frame(wave.per_unit);
    speed_ = wave.speed;
  }

  Primitives initial(const Domain& domain, const Cell& cell) const override {
    return exact(domain, cell, 0);
  }

  Primitives exact(const Domain& domain, const Cell& cell, double time) const override {
    const double size = sine_.average(domain, cell, time)[0];
    Primitives w = background_;
    for (int c = 0; c < mhd::kPsi; ++c) w[c] += size * per_unit_[c];
    return w;
  }

  WhyNot why_no_exact_solution(double /*time*/) const override {
    const Domain& top = settings_.domain;
    for (int face = 0; face < 2 * top.dimensions; ++face) {
      if (!top.is_periodic(face / 2) && top.boundary[face] != Boundary::kInflow)
        return "mesh.boundary is not periodic, or inflow";
    }
    return why_gravity_matters(settings_);
  }

  std::vector<Check> check(const Evidence& evidence) const override {
    const double allowed = allowed_error(evidence);
    WhyNot why_not =
        evidence.no_exact_solution ? evidence.no_exact_solution : evidence.why_unstable();
    if (!why_not && allowed >= 1)
      why_not = "mesh.cells are too few, or problem.amplitude too far from 1e-6, to keep the wave";
    return {Check::unless(why_not, "error of a second-order scheme", [&](auto name) {
      return Check::at_most(name, allowed, error_over_wave(evidence));
    })};
  }

 private:
  /// The frame's second axis lies in the mesh's x-y plane.
  Primitives in_mesh_frame(const MhdWaveState& state) const {
    const auto [x, y, z] = sine_.wavevector;
    const double flat = std::hypot(x, y);
    const double whole = std::hypot(flat, z);
    const double axes[3][3] = {{x / whole, y / whole, z / whole},
                               {-y / flat, x / flat, 0},
                               {-x * z / flat / whole, -y * z / flat / whole, flat / whole}};
    Primitives w{{state.density, 0, 0, 0, state.pressure}};
    for (int n = 0; n < 3; ++n) {
      for (int axis = 0; axis < 3; ++axis) {
        w[kVelocity + axis] += state.velocity[n] * axes[n][axis];
        w[mhd::kMagnetic + axis] += state.field[n] * axes[n][axis];
      }
    }
    return w;
  }

  /// Collective. The L1 norm of the error in all primitives, over that of the wave.
  double error_over_wave(const Evidence& evidence) const {
    const auto distance_from_exact = [&](bool of_background) {
      return integral_over_leaves(
          evidence.evolution, [&](const Domain& domain, const Cell& cell, const CellValues& w) {
            const Primitives right = exact(domain, cell, evidence.time());
            double sum = 0;
            for (int c = 0; c < mhd::kPsi; ++c)
              sum += std::abs((of_background ? background_[c] : w[c]) - right[c]);
            return sum;
          });
    };
    return distance_from_exact(false) / distance_from_exact(true);
  }

  /// Relative to the wave: the truncation error as for the gas's own waves, of which the fast wave
  /// sets the dissipation, and then steepening and round-off.
  double allowed_error(const Evidence& evidence) const {
    const Domain& top = settings_.domain;
    const double cells = *std::min_element(top.cells.begin(), top.cells.begin() + top.dimensions);
    const double periods = sine_.frequency * evidence.time() / (2 * kPi);
    const bool is_hll = settings_.hydro.riemann == Riemann::kHll;
    return plane_wave_truncation(settings_, cells, periods) * (is_hll ? 2 / speed_ : 1) +
           2 * kPi * periods * amplitude_ / speed_ + round_off(evidence) / amplitude_;
  }

  const Settings& settings_;
  PlaneWave sine_;  ///< its first value is the size of the change
  Primitives background_{}, per_unit_{};
  double amplitude_ = 0, speed_ = 0;
};

}  // namespace

std::unique_ptr<AnyProblem> make_mhd_wave(const Section& keys, const Settings& settings) {
  return std::make_unique<ObliqueMhdWave>(keys, settings);
}

}  // namespace strata
