// The Euler equations with uniform gravity, for any equation of state.
#pragma once

#include "kernels/euler/riemann.hpp"
#include "kernels/scheme/equations.hpp"

namespace strata {

/// See EquationsBase for what each member is for, and state.hpp for `Eos`.
template <class Eos>
struct Euler : EquationsBase<Euler<Eos>, kComponents> {
  static constexpr const char* kName = "euler";
  static constexpr int kPrimitives = GasPrimitive<Eos, double>::kCount;
  static constexpr int kSoundSpeed = kPrimitives;  ///< among the face values
  static constexpr int kFaceValues = kPrimitives + 1;
  static constexpr bool kMarksShocks = true;
  static constexpr bool kCanBalance = true;
  /// Such a gas may have a limited range, and an internal energy of either sign.
  static constexpr bool kHasModulus = ReconstructsModulus<Eos>::value;

  Eos gas;
  Riemann riemann;
  bool shock_switch;
  double gravity[3];
  bool well_balanced = false;

  Description describe() const {
    return {{{"density", "mass", Quantity::kPositive},
             {"velocity", "momentum", Quantity::kVector, 3},
             {"pressure", "energy", Quantity::kPositive}},
            {"kinetic_x", "kinetic_y", "kinetic_z"},
            gas.constants()};
  }

  template <class Real>
  STRATA_INLINE Values<Real, kPrimitives> to_primitive(const StateOf<Real>& u) const {
    return strata::to_primitive<Real>(gas, u);
  }

  template <class Real>
  STRATA_INLINE StateOf<Real> to_conserved(const Values<Real, kPrimitives>& w) const {
    return strata::to_conserved<Real>(gas, w);
  }

  STRATA_INLINE Values<double, kPrimitives> completed(const State& w) const {
    if constexpr (kHasModulus) {
      const double energy = gas.internal_energy(w[kDensity], w[kPressure]);
      return appended(appended(w, energy), gas.response(w[kDensity], energy).bulk_modulus);
    } else if constexpr (Eos::kReconstructsEnergy) {
      return appended(w, gas.internal_energy(w[kDensity], w[kPressure]));
    } else {
      return w;
    }
  }

  template <class Real>
  STRATA_INLINE auto is_admissible(const Values<Real, kPrimitives>& w) const {
    if constexpr (kHasModulus) {
      return both(w[kDensity] > 0.0, gas.covers(w[kDensity], w[kInternalEnergy]));
    } else {
      return is_physical(w);
    }
  }

  template <int Axis, class Real>
  STRATA_INLINE Real fastest_speed(const Values<Real, kPrimitives>& w) const {
    return magnitude(w[kVelocity + Axis]) + sound_speed_of<Real>(gas, w);
  }

  template <class Real>
  STRATA_INLINE Values<Real, kFaceValues> on_face(const Values<Real, kPrimitives>& w) const {
    return appended(w, sound_speed_of<Real>(gas, w));
  }

  template <int Axis, class Real, class Mask>
  STRATA_INLINE StateOf<Real> numerical_flux(const Values<Real, kFaceValues>& left,
                                             const Values<Real, kFaceValues>& right,
                                             Mask beside_shock) const {
    const Waves<Real> waves = outer_waves(left[kVelocity + Axis], left[kSoundSpeed],
                                          right[kVelocity + Axis], right[kSoundSpeed]);
    return riemann_flux<Axis>(riemann, gas, leading<kPrimitives>(left), leading<kPrimitives>(right),
                              waves, beside_shock);
  }

  template <class Loop>
  STRATA_INLINE void with_fixed_solver(const Loop& loop) const {
    Euler fixed = *this;
    fixed.riemann = Riemann::kHll;
    if (riemann == Riemann::kHll) return loop(fixed);
    fixed.riemann = Riemann::kHllc;
    loop(fixed);
  }

  template <int Axis>
  STRATA_INLINE State robust_flux(const Values<double, kPrimitives>& left,
                                  const Values<double, kPrimitives>& right) const {
    return rusanov_flux<Axis>(gas, left, right);
  }

  /// The shock switch keeps HLLC from decoupling the rows that run through a shock. One dimension
  /// has no such rows.
  STRATA_INLINE bool marks_shocks(int dimensions) const {
    return riemann == Riemann::kHllc && shock_switch && dimensions > 1;
  }

  /// A face holds a shock when the pressures differ by more than a tenth of the smaller, and the
  /// normal velocity does not rise across it.
  template <int Axis, class Real>
  STRATA_INLINE auto holds_shock(const Values<Real, kPrimitives>& left,
                                 const Values<Real, kPrimitives>& right) const {
    constexpr double kRatio = 1.1;
    return both(either(left[kPressure] > kRatio * right[kPressure],
                       right[kPressure] > kRatio * left[kPressure]),
                right[kVelocity + Axis] <= left[kVelocity + Axis]);
  }

  /// Gas enters a standing shock faster than sound, and flows on slower. The weight fades out
  /// within 1/8 of those bounds on the Mach numbers.
  template <int Axis>
  STRATA_INLINE double in_standing_shock(const Values<double, kPrimitives>& below,
                                         const Values<double, kPrimitives>& above) const {
    if (!holds_shock<Axis>(below, above)) return 0;
    const bool rises = above[kPressure] > below[kPressure];
    const auto mach = [&](const Values<double, kPrimitives>& w) {
      return w[kVelocity + Axis] / sound_speed_of<double>(gas, w);
    };
    const double entering = rises ? mach(below) : -mach(above);
    const double leaving = rises ? mach(above) : -mach(below);
    const double margin = lesser(entering - 1, lesser(1 - leaving, leaving));
    return greater(lesser(8 * margin, 1.0), 0.0);
  }

  /// Found by experiment. A slope in the velocity makes ripples in the front grow. Steeper density
  /// and pressure damp them at the shock's foot, but further in would leave streaks behind the
  /// corners of a level.
  STRATA_INLINE double standing_shock_slope(int c, const Values<double, kPrimitives>& below,
                                            const Values<double, kPrimitives>& here,
                                            const Values<double, kPrimitives>& above) const {
    if (c >= kVelocity && c < kPressure) return 0;
    return greater(4 - 12 * here[kPressure] / greater(below[kPressure], above[kPressure]), 1.0);
  }

  STRATA_INLINE bool has_source() const {
    return gravity[0] != 0 || gravity[1] != 0 || gravity[2] != 0;
  }

  template <class Real>
  STRATA_INLINE StateOf<Real> source(const StateOf<Real>& u) const {
    const double* g = gravity;
    return {{Real{}, g[0] * u[kMass], g[1] * u[kMass], g[2] * u[kMass],
             (g[0] * u[1] + g[1] * u[2]) + g[2] * u[3]}};
  }

  /// A first stage takes the kinetic energy rho (g dt)^2 / 2 out of the internal energy, and only
  /// the second gives it back. This keeps it to a small part.
  template <class Real>
  STRATA_INLINE Real inverse_dt_of_source(const StateOf<Real>& /*u*/,
                                          const Values<Real, kPrimitives>& w,
                                          Real /*of_waves*/) const {
    const double* g = gravity;
    const double squared = (g[0] * g[0] + g[1] * g[1]) + g[2] * g[2];
    return kStepsToChange * square_root(squared * w[kDensity] / energy_scale(w));
  }

  /// The internal energy. Where that may be negative, it is the energy of the ideal gas that has
  /// this pressure and sound speed, with a gamma of at least 1.1.
  template <class Real>
  STRATA_INLINE Real energy_scale(const Values<Real, kPrimitives>& w) const {
    if constexpr (kHasModulus) {
      return w[kPressure] / greater(w[kBulkModulus] / w[kPressure] - 1.0, uniform<Real>(0.1));
    } else {
      return internal_energy_of<Real>(gas, w);
    }
  }

  STRATA_INLINE double balanced_gravity(int axis) const {
    return well_balanced ? gravity[axis] : 0;
  }

  template <class Real>
  STRATA_INLINE Real density_over_pressure(const Values<Real, kPrimitives>& w) const {
    return w[kDensity] / w[kPressure];
  }

  STRATA_INLINE static constexpr bool is_stratified(int c) {
    return c == kDensity || c >= kPressure;
  }

  /// Minmod already leaves each child a quarter of its parent's density.
  STRATA_INLINE bool accepts_child(const Values<double, kPrimitives>& parent,
                                   const Values<double, kPrimitives>& child) const {
    if constexpr (kHasModulus) {
      if (!is_admissible(child)) return false;
    }
    return child[kPressure] >= 0.25 * parent[kPressure];
  }

  /// Velocity has no size of its own, so it is measured against the sound speed.
  STRATA_INLINE double scale(const Values<double, kPrimitives>& w, int c) const {
    return c == kDensity || c == kPressure ? w[c] : sound_speed_of<double>(gas, w);
  }

  /// For the momentum: sqrt(2 rho E) bounds its size, and is never zero.
  STRATA_INLINE double drift_scale(const State& u, int /*first*/) const {
    if constexpr (kHasModulus) {
      return square_root(vector_squared(u) + 2 * u[kMass] * energy_scale(to_primitive(u)));
    } else {
      return square_root(2 * u[kMass] * u[kEnergy]);
    }
  }

  /// The kinetic energy of the motion along an axis.
  STRATA_INLINE double integral(int axis, const State& u, double volume) const {
    return 0.5 * volume * u[kMomentum + axis] * u[kMomentum + axis] / u[kMass];
  }
};

}  // namespace strata
