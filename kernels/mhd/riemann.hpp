// The HLL and HLLD fluxes of ideal MHD. Equation numbers are those of Miyoshi and Kusano
// (J. Comput. Phys. 208, 315, 2005).
//
// Both sides share one normal field, so its pressure and energy are left out of the states here:
// they cancel in every flux but the normal momentum's. Left and right terms are rounded apart
// before they are added, which makes mirror images exact.
#pragma once

#include "kernels/euler/riemann.hpp"
#include "kernels/mhd/state.hpp"

namespace strata::mhd {

/// A state as a face sees it.
template <class Real>
struct FaceState {
  Real density, normal_velocity;
  Tangential<Real> velocity, field;
  Real pressure, energy;  ///< with the tangential field's
};

template <int Axis, class Real>
STRATA_INLINE FaceState<Real> face_state(const IdealGas& gas, const Fields<Real>& w) {
  const Tangential<Real> field = tangential<Axis>(w, kMagnetic);
  const Real magnetic = 0.5 * field.dot(field);
  return {w[kDensity],
          w[kVelocity + Axis],
          tangential<Axis>(w, kVelocity),
          field,
          w[kPressure] + magnetic,
          total_energy<Real>(gas, leading<kComponents>(w)) + magnetic};
}

template <int Axis, class Real>
STRATA_INLINE Waves<Real> fast_waves(const IdealGas& gas, const Fields<Real>& l,
                                     const Fields<Real>& r, Real normal_field) {
  return outer_waves(l[kVelocity + Axis], fast_speed<Axis>(gas, l, normal_field),
                     r[kVelocity + Axis], fast_speed<Axis>(gas, r, normal_field));
}

/// F - speed * U, with zeros for the normal field and psi.
template <int Axis, class Real>
STRATA_INLINE Fields<Real> flux_past(Real speed, const FaceState<Real>& s, Real normal_field) {
  const Real relative = s.normal_velocity - speed;
  const Real mass = s.density * relative;
  Fields<Real> flux{};
  flux[kMass] = mass;
  flux[kMomentum + Axis] =
      multiply_add(mass, s.normal_velocity, s.pressure) - 0.5 * normal_field * normal_field;
  set_tangential<Axis>(flux, kMomentum, (s.velocity * mass).plus(-normal_field, s.field));
  set_tangential<Axis>(flux, kMagnetic, (s.field * relative).plus(-normal_field, s.velocity));
  flux[kEnergy] = multiply_add(-normal_field, s.velocity.dot(s.field),
                               multiply_add(relative, s.energy, s.normal_velocity * s.pressure));
  return flux;
}

/// (11)
template <int Axis, class Real>
STRATA_INLINE Fields<Real> hll_flux(const FaceState<Real>& l, const FaceState<Real>& r,
                                    Real normal_field, const Waves<Real>& waves) {
  const FluxWeights<Real> weights = hll_weights(waves);
  Fields<Real> flux = flux_past<Axis>(waves.left, l, normal_field);
  const Fields<Real> from_right = flux_past<Axis>(waves.right, r, normal_field);
  for (int c = 0; c < kPsi; ++c) flux[c] = weights.left * flux[c] + weights.right * from_right[c];
  return flux;
}

template <class Real>
using MaskOf = decltype(Real{} < Real{});

/// The state between a fast wave and the Alfven wave behind it.
template <class Real>
struct StarState {
  Real per_width;  ///< 1 / (the fast wave's speed - the contact's)
  Real density, root_density;
  Tangential<Real> velocity, field;
  MaskOf<Real> is_sound;
};

/// (43) to (47). `mass` is density * (speed - normal velocity).
///
/// The denominator vanishes where the Alfven wave catches up with the fast one. If the field is
/// then nearly normal to the face, the fast wave leaves the tangential components as they are. If
/// it is not, the state is of no use.
template <class Real>
STRATA_INLINE StarState<Real> star_state(const FaceState<Real>& s, Real normal_field, Real speed,
                                         Real mass, Real contact) {
  // Regular states change the tangential field by less than its size over this. A nearly normal
  // field has an angle whose squared tangent is at most this.
  constexpr double kSmall = 1.0 / 32;
  const Real normal_squared = normal_field * normal_field;
  const Real width = speed - contact;
  const Real jump = contact - s.normal_velocity;
  const Real denominator = multiply_add(mass, width, -normal_squared);
  const auto is_regular = denominator > kSmall * magnitude(mass * jump);
  const Real turn = choose(is_regular, jump / denominator, Real{});
  const Real per_width = 1.0 / width;
  const Real density = mass * per_width;
  return {per_width,
          density,
          square_root(density),
          s.velocity.plus(-normal_field * turn, s.field),
          s.field.plus(mass * turn, s.field),
          either(is_regular, s.field.dot(s.field) <= kSmall * normal_squared)};
}

template <class Real>
struct HlldState {
  FaceState<Real> on_face;
  MaskOf<Real> is_sound;  ///< false if the fan's states are unphysical, or NaN
};

/// The one of HLLD's four inner states that lies on the face. The jump conditions hold across
/// every wave of the fan, so that state's own flux is HLLD's.
template <class Real>
STRATA_INLINE HlldState<Real> hlld_state(const FaceState<Real>& l, const FaceState<Real>& r,
                                         Real normal_field, const Waves<Real>& waves) {
  // The contact's speed (38), and the total pressure of the whole fan (41).
  const Real left_mass = l.density * (waves.left - l.normal_velocity);
  const Real right_mass = r.density * (waves.right - r.normal_velocity);
  const Real left_momentum = multiply_add(left_mass, l.normal_velocity, -l.pressure);
  const Real right_momentum = multiply_add(right_mass, r.normal_velocity, -r.pressure);
  const Real per_mass = 1.0 / (right_mass - left_mass);
  const Real contact = (right_momentum - left_momentum) * per_mass;
  const Real pressure = (left_mass * right_momentum - right_mass * left_momentum) * per_mass;

  const StarState<Real> left = star_state(l, normal_field, waves.left, left_mass, contact);
  const StarState<Real> right = star_state(r, normal_field, waves.right, right_mass, contact);

  // Between the Alfven waves (59) to (62), from what each of them leaves unchanged.
  const Real sign = choose(normal_field < 0.0, uniform<Real>(-1), uniform<Real>(1));
  const Tangential<Real> from_left = (left.velocity * left.root_density).plus(-sign, left.field);
  const Tangential<Real> from_right = (right.velocity * right.root_density).plus(sign, right.field);
  const Real per_roots = 1.0 / (left.root_density + right.root_density);
  const Tangential<Real> inner_velocity = (from_left + from_right) * per_roots;
  const Tangential<Real> inner_field =
      (from_right * left.root_density - from_left * right.root_density) * (sign * per_roots);

  // Only the upwind side's energies (48) and (63) are needed.
  const auto is_left = contact >= 0.0;
  const auto upwind = [&](Real of_left, Real of_right)
                          STRATA_INLINE_LAMBDA { return choose(is_left, of_left, of_right); };
  const auto energy_past = [&](const FaceState<Real>& s, Real speed) STRATA_INLINE_LAMBDA {
    return multiply_add(
        normal_field, s.velocity.dot(s.field),
        multiply_add(speed - s.normal_velocity, s.energy, -s.normal_velocity * s.pressure));
  };
  const Real density = upwind(left.density, right.density);
  const Tangential<Real> velocity = left.velocity.where(is_left, right.velocity);
  const Tangential<Real> field = left.field.where(is_left, right.field);
  const Real work = velocity.dot(field);
  const Real energy = (upwind(energy_past(l, waves.left), energy_past(r, waves.right)) +
                       multiply_add(pressure, contact, -normal_field * work)) *
                      upwind(left.per_width, right.per_width);
  const Real root = upwind(-left.root_density, right.root_density);
  const Real inner_energy =
      multiply_add(sign * root, work - inner_velocity.dot(inner_field), energy);
  const auto is_inner = magnitude(contact * root) < magnitude(normal_field);

  const Real twice_not_thermal = multiply_add(
      density, multiply_add(contact, contact, velocity.dot(velocity)), field.dot(field));
  return {{density, contact, inner_velocity.where(is_inner, velocity),
           inner_field.where(is_inner, field), pressure, choose(is_inner, inner_energy, energy)},
          both(both(left.is_sound, right.is_sound),
               both(lesser(left.density, right.density) > 0.0, energy > 0.5 * twice_not_thermal))};
}

/// HLLD's flux, or HLL's where its states are unphysical or `use_hll` holds.
template <int Axis, class Real, class Mask>
STRATA_INLINE Fields<Real> hlld_flux(const FaceState<Real>& l, const FaceState<Real>& r,
                                     Real normal_field, const Waves<Real>& waves, Mask use_hll) {
  const HlldState<Real> fan = hlld_state(l, r, normal_field, waves);
  Fields<Real> flux = flux_past<Axis>(Real{}, fan.on_face, normal_field);
  const auto gives_way = either(fan.is_sound == 0, use_hll);
  // This tests a whole vector of faces at once, and changes no bit.
  if (any_lane(gives_way)) {
    const Fields<Real> hll = hll_flux<Axis>(l, r, normal_field, waves);
    for (int c = 0; c < kPsi; ++c) flux[c] = choose(gives_way, hll[c], flux[c]);
  }
  return flux;
}

}  // namespace strata::mhd
