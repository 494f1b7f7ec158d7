// The contract between a system of equations and the kernels. docs/systems.md explains it.
#pragma once

#include <type_traits>

#include "kernels/scheme/description.hpp"
#include "kernels/scheme/source_step.hpp"
#include "kernels/scheme/values.hpp"

namespace strata {

/// A system is a copyable type that derives from this, and solves du/dt + div f(u) = s(u) for
/// `Fields` conserved fields u. It reconstructs primitive fields w. It must give:
///
///   static constexpr const char* kName      its value of hydro.equations
///   Description describe()                  the fields' names and parities
///   to_primitive(u), to_conserved(w)
///   is_admissible(w)                        whether a state is physical; false for NaN
///   fastest_speed<Axis>(w)                  the largest size of a wave's speed along an axis
///   flux<Axis>(w)                           f(u), unless it replaces robust_flux(), which uses it
///   scale(w, c)                             what a change in w[c] is small against
///
/// The functions are const. All but describe() are STRATA_INLINE, and all but it and `scale` are
/// templates over `Real`.
/// The members below are defaults: a system replaces one by declaring its own.
template <class Derived, int Fields>
struct EquationsBase {
  static constexpr int kFields = Fields;
  /// The first kFields primitives are the described ones. Any more are only reconstructed.
  static constexpr int kPrimitives = Fields;
  /// The primitives on one side of a face, and then whatever on_face() adds.
  static constexpr int kFaceValues = Fields;
  static constexpr int kMaxDimensions = 3;
  static constexpr bool kMarksShocks = false;
  /// With this, a system also gives balanced_gravity(axis), density_over_pressure(w) and
  /// is_stratified(c), for primitive and conserved fields alike: see kernels/atmosphere.
  static constexpr bool kCanBalance = false;
  /// With this, a system also gives take_signal_speed(speed, cell_width), on the host. It is called
  /// on the copy of the equations that a stage uses, with the level's narrowest width. The speed is
  /// the fastest that the time step allows for, and is the same for a whole global step.
  static constexpr bool kTakesSignalSpeed = false;
  /// With this, a system also gives floored(u, before): the state that a cell takes if first-order
  /// fluxes have brought it from the admissible `before` to the inadmissible `u`.
  static constexpr bool kHasFloor = false;

  /// All primitives, from the described ones.
  STRATA_INLINE Values<double, Fields> completed(const Values<double, Fields>& w) const {
    return w;
  }

  /// Adds what the numerical flux needs and is slow to find, such as a sound speed.
  template <class Real, int Count>
  STRATA_INLINE Values<Real, Count> on_face(const Values<Real, Count>& w) const {
    return w;
  }

  /// The flux between two sides' face values: by default, robust_flux(). `beside_shock` says
  /// whether either cell has a shock along another axis.
  template <int Axis, class Real, int Count, class Mask>
  STRATA_INLINE Values<Real, Fields> numerical_flux(const Values<Real, Count>& left,
                                                    const Values<Real, Count>& right,
                                                    Mask /*beside_shock*/) const {
    return self().template robust_flux<Axis>(leading<Derived::kPrimitives>(left),
                                             leading<Derived::kPrimitives>(right));
  }

  /// Calls loop(equations). Equations with several solvers may pass a copy in which the choice is a
  /// constant, so that a loop over faces does not test it again and again.
  template <class Loop>
  STRATA_INLINE void with_fixed_solver(const Loop& loop) const {
    loop(self());
  }

  /// The flux that the positivity fallback takes between two cells' primitives: Rusanov's.
  template <int Axis, class Real, int Count>
  STRATA_INLINE Values<Real, Fields> robust_flux(const Values<Real, Count>& left,
                                                 const Values<Real, Count>& right) const {
    const Real speed = greater(self().template fastest_speed<Axis>(left),
                               self().template fastest_speed<Axis>(right));
    const Values<Real, Fields> left_flux = self().template flux<Axis>(left);
    const Values<Real, Fields> right_flux = self().template flux<Axis>(right);
    const Values<Real, Fields> left_state = self().to_conserved(left);
    const Values<Real, Fields> right_state = self().to_conserved(right);
    Values<Real, Fields> result;
    for (int c = 0; c < Fields; ++c)
      result[c] = 0.5 * ((left_flux[c] + right_flux[c]) - speed * (right_state[c] - left_state[c]));
    return result;
  }

  /// With kMarksShocks, a system also gives holds_shock<Axis>(left, right), of cells' primitives.
  STRATA_INLINE bool marks_shocks(int /*dimensions*/) const { return false; }

  /// How fully the cell between these two lies in a shock that stands across an axis, from 0 to 1.
  /// It should vary continuously, or rows that switch at different times would ripple the front.
  /// With kMarksShocks, it must be 0 unless holds_shock<Axis>(below, above).
  template <int Axis, int Count>
  STRATA_INLINE double in_standing_shock(const Values<double, Count>& /*below*/,
                                         const Values<double, Count>& /*above*/) const {
    return 0;
  }
  /// The factor, from 0 to 4, on primitive c's minmod slope when such a cell is prolonged.
  template <int Count>
  STRATA_INLINE double standing_shock_slope(int /*c*/, const Values<double, Count>& /*below*/,
                                            const Values<double, Count>& /*here*/,
                                            const Values<double, Count>& /*above*/) const {
    return 1;
  }

  STRATA_INLINE bool has_source() const { return false; }
  template <class Real>
  STRATA_INLINE Values<Real, Fields> source(const Values<Real, Fields>& /*u*/) const {
    return {};
  }

  /// Adds to the rates of auxiliary fields. Unlike a source, this has no total and limits no step.
  template <class Real>
  STRATA_INLINE void add_decay(const Values<Real, Fields>& /*u*/,
                               Values<Real, Fields>& /*rate*/) const {}

  /// With kCanBalance: a conserved state whose stratified primitives are multiplied by `factor`.
  STRATA_INLINE Values<double, Fields> compressed_by(double factor,
                                                     Values<double, Fields> u) const {
    for (int c = 0; c < Fields; ++c) u[c] *= factor;
    return u;
  }

  /// The inverse time step that the source needs. `of_waves` is the cell's own without it.
  template <class Real, int Count>
  STRATA_INLINE Real inverse_dt_of_source(const Values<Real, Fields>& u,
                                          const Values<Real, Count>& /*w*/, Real of_waves) const {
    double by_lane[kLanes] = {};
    for (int n = 0; n < kLanesIn<Real>; ++n) {
      const Values<double, Fields> one = in_lane(u, n);
      by_lane[n] = inverse_dt_of_rates(self(), one, self().source(one), lane(of_waves, n));
    }
    return load_lanes<Real>(by_lane);
  }

  /// Whether a new cell may take these interpolated primitives. If one may not, it and its
  /// siblings take their parent's state.
  template <int Count>
  STRATA_INLINE bool accepts_child(const Values<double, Count>& /*parent*/,
                                   const Values<double, Count>& child) const {
    return self().is_admissible(child);
  }

  /// The density whose total measures the drift of a quantity that can sum to zero. `first` is the
  /// quantity's first field.
  STRATA_INLINE double drift_scale(const Values<double, Fields>& u, int /*first*/) const {
    double largest = 0;
    for (int c = 0; c < Fields; ++c) largest = greater(largest, magnitude(u[c]));
    return largest;
  }

  /// Integral n of the description, over one cell.
  STRATA_INLINE double integral(int /*n*/, const Values<double, Fields>& /*u*/,
                                double /*volume*/) const {
    return 0;
  }

 private:
  STRATA_INLINE const Derived& self() const { return static_cast<const Derived&>(*this); }
};

template <class Equations, class Real = double>
using Conserved = Values<Real, Equations::kFields>;
template <class Equations, class Real = double>
using Primitive = Values<Real, Equations::kPrimitives>;
template <class Equations, class Real = double>
using FaceValues = Values<Real, Equations::kFaceValues>;

}  // namespace strata
