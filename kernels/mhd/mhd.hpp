// Ideal magnetohydrodynamics of an ideal gas, with a cell-centred field. See docs/mhd.md.
#pragma once

#include "kernels/euler/hydro.hpp"
#include "kernels/mhd/cleaning.hpp"
#include "kernels/mhd/riemann.hpp"
#include "kernels/mhd/walls.hpp"

namespace strata::mhd {

/// See EquationsBase for what each member is for.
struct Mhd : EquationsBase<Mhd, kFieldCount> {
  static constexpr const char* kName = "mhd";
  static constexpr bool kMarksShocks = true;
  static constexpr bool kCanBalance = true;
  static constexpr bool kTakesSignalSpeed = true;
  static constexpr bool kHasFloor = true;

  /// The gas without its field: its equation of state, its gravity and its shock switch. Its HLLC
  /// stands for HLLD, which is the same solver where there is no field.
  IdealEuler euler;
  Cleaning cleaning;
  Wall walls[3] = {};  ///< by axis

  Description describe() const {
    Description description = euler.describe();
    description.quantities.push_back({"magnetic", "magnetic", Quantity::kAxialVector, 3, true});
    description.integrals.emplace_back("magnetic_energy");
    description.auxiliaries = {{"cleaning_psi", "cleaning_psi", Quantity::kScalar}};
    for (int axis = 0; axis < 3; ++axis)
      description.flipped_at_walls[axis] = fields_flipped_by(walls[axis], axis);
    return description;
  }

  void take_signal_speed(double speed, double cell_width) {
    cleaning.keep_pace_with(speed, cell_width);
  }

  template <class Real>
  STRATA_INLINE Fields<Real> to_primitive(const Fields<Real>& u) const {
    return with_field_of(u, euler.to_primitive(gas_of(u)));
  }

  template <class Real>
  STRATA_INLINE Fields<Real> to_conserved(const Fields<Real>& w) const {
    return magnetised(euler.to_conserved(leading<kComponents>(w)), w);
  }

  template <class Real>
  STRATA_INLINE auto is_admissible(const Fields<Real>& w) const {
    return is_physical(w);
  }

  template <int Axis, class Real>
  STRATA_INLINE Real fastest_speed(const Fields<Real>& w) const {
    return magnitude(w[kVelocity + Axis]) + fast_speed<Axis>(euler.gas, w, w[kMagnetic + Axis]);
  }

  template <int Axis, class Real, class Mask>
  STRATA_INLINE Fields<Real> numerical_flux(const Fields<Real>& left, const Fields<Real>& right,
                                            Mask beside_shock) const {
    const NormalField<Real> normal = normal_field<Axis>(left, right);
    const Waves<Real> waves = fast_waves<Axis>(euler.gas, left, right, normal.field);
    const FaceState<Real> l = face_state<Axis>(euler.gas, left);
    const FaceState<Real> r = face_state<Axis>(euler.gas, right);
    Fields<Real> flux = euler.riemann == Riemann::kHll
                            ? hll_flux<Axis>(l, r, normal.field, waves)
                            : hlld_flux<Axis>(l, r, normal.field, waves, beside_shock);
    cleaning.complete<Axis>(normal, flux);
    return flux;
  }

  template <class Loop>
  STRATA_INLINE void with_fixed_solver(const Loop& loop) const {
    euler.with_fixed_solver([&](const IdealEuler& fixed) STRATA_INLINE_LAMBDA {
      Mhd copy = *this;
      copy.euler = fixed;
      loop(copy);
    });
  }

  /// Rusanov's: HLL with both waves at the faster one's speed.
  template <int Axis>
  STRATA_INLINE Fields<double> robust_flux(const Fields<double>& left,
                                           const Fields<double>& right) const {
    const NormalField<double> normal = normal_field<Axis>(left, right);
    const Waves<double> waves = fast_waves<Axis>(euler.gas, left, right, normal.field);
    const double speed = greater(-waves.left, waves.right);
    Fields<double> flux =
        hll_flux<Axis>(face_state<Axis>(euler.gas, left), face_state<Axis>(euler.gas, right),
                       normal.field, {-speed, speed});
    cleaning.complete<Axis>(normal, flux);
    return flux;
  }

  /// Where the field's pressure is far above the gas's, an error in div B can take more than the
  /// whole internal energy, whatever the flux. The cell then keeps the pressure that it had, or the
  /// least that rounding lets it hold. Only its energy changes.
  STRATA_INLINE Fields<double> floored(Fields<double> u, const Fields<double>& before) const {
    constexpr double kLeastShare = 1e-14;
    const double not_thermal = 0.5 * vector_squared(u) / u[kMass] + field_energy(u);
    const double thermal = euler.gas.internal_energy(to_primitive(before)[kPressure]);
    u[kEnergy] = not_thermal + greater(thermal, kLeastShare * not_thermal);
    return u;
  }

  STRATA_INLINE bool marks_shocks(int dimensions) const { return euler.marks_shocks(dimensions); }

  /// As for the gas, but by the total pressure, which a sheet of current leaves the same.
  template <int Axis, class Real>
  STRATA_INLINE auto holds_shock(const Fields<Real>& left, const Fields<Real>& right) const {
    return euler.holds_shock<Axis>(appended(leading<kPressure>(left), total_pressure(left)),
                                   appended(leading<kPressure>(right), total_pressure(right)));
  }

  template <class Real>
  STRATA_INLINE void add_decay(const Fields<Real>& u, Fields<Real>& rate) const {
    rate[kPsi] = multiply_add(uniform<Real>(-cleaning.decay), u[kPsi], rate[kPsi]);
  }

  STRATA_INLINE bool has_source() const { return euler.has_source(); }

  template <class Real>
  STRATA_INLINE Fields<Real> source(const Fields<Real>& u) const {
    return with_field_of(Fields<Real>{}, euler.source(leading<kComponents>(u)));
  }

  template <class Real>
  STRATA_INLINE Real inverse_dt_of_source(const Fields<Real>& u, const Fields<Real>& w,
                                          Real of_waves) const {
    return euler.inverse_dt_of_source(gas_of(u), leading<kComponents>(w), of_waves);
  }

  // The gas pressure alone holds an atmosphere up, so its field must be uniform.

  STRATA_INLINE double balanced_gravity(int axis) const { return euler.balanced_gravity(axis); }

  template <class Real>
  STRATA_INLINE Real density_over_pressure(const Fields<Real>& w) const {
    return euler.density_over_pressure(leading<kComponents>(w));
  }

  STRATA_INLINE static constexpr bool is_stratified(int c) {
    return c == kDensity || c == kPressure;
  }

  STRATA_INLINE Fields<double> compressed_by(double factor, const Fields<double>& u) const {
    StateOf<double> gas = euler.compressed_by(factor, leading<kComponents>(u));
    gas[kEnergy] = u[kEnergy] + (factor - 1) * gas_of(u)[kEnergy];
    return with_field_of(u, gas);
  }

  STRATA_INLINE bool accepts_child(const Fields<double>& parent,
                                   const Fields<double>& child) const {
    return euler.accepts_child(leading<kComponents>(parent), leading<kComponents>(child));
  }

  /// A change in the field is measured against the field whose Alfven speed is the fastest speed.
  STRATA_INLINE double scale(const Fields<double>& w, int c) const {
    if (c < kMagnetic) return euler.scale(leading<kComponents>(w), c);
    return square_root(field_squared(w) + euler.gas.gamma() * w[kPressure]);
  }

  /// For the field: sqrt(2 E) bounds its size, and is never zero.
  STRATA_INLINE double drift_scale(const Fields<double>& u, int first) const {
    if (first < kMagnetic) return euler.drift_scale(leading<kComponents>(u), first);
    return square_root(2 * u[kEnergy]);
  }

  /// The kinetic energies along the axes, and then the magnetic energy.
  STRATA_INLINE double integral(int n, const Fields<double>& u, double volume) const {
    return n < 3 ? euler.integral(n, leading<kComponents>(u), volume)
                 : 0.5 * volume * field_squared(u);
  }
};

/// Null if the CMake option STRATA_SYSTEMS left this system out of the build.
std::shared_ptr<const System> make_mhd_system(const Mhd& equations, const SchemeOptions& options);

}  // namespace strata::mhd
