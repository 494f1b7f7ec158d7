// From a cell's face fluxes to its next state (the paper's sections 3.3 and 3.4).
#pragma once

#include "kernels/scheme/equations.hpp"

namespace strata {

/// The reciprocals of a level's cell widths; zero along the axes that the mesh lacks.
struct InverseWidths {
  double along[3];

  double largest() const { return greater(along[0], greater(along[1], along[2])); }
};

/// The rate of change that the net inflows along each axis give. Swapping x and y is exact.
template <int Dimensions, class Real>
STRATA_INLINE Real rate_from_inflow(const InverseWidths& inverse, const Real (&inflow)[3]) {
  Real rate = inflow[0] * inverse.along[0];
  if constexpr (Dimensions > 1) rate += inflow[1] * inverse.along[1];
  if constexpr (Dimensions > 2) {
    rate = multiply_add(inflow[2], uniform<Real>(inverse.along[2]), rate);
  }
  return rate;
}

/// What a sweep makes of each cell's rate L.
enum class Stage {
  kRate,     ///< output = L(input)
  kPredict,  ///< output = input + dt L(input), the first stage of Heun's method
  kCorrect,  ///< output = (start + input + dt L(input)) / 2, its second stage
};

/// A forward Euler step of one field.
template <class Real>
STRATA_INLINE Real advanced(Real value, Real rate, double dt) {
  return multiply_add(uniform<Real>(dt), rate, value);
}

/// One field of a stage's output. Only kCorrect uses `start`.
template <Stage Kind, class Real>
STRATA_INLINE Real stage_output(double dt, Real rate, Real input, [[maybe_unused]] Real start) {
  if constexpr (Kind == Stage::kRate) {
    return rate;
  } else if constexpr (Kind == Stage::kPredict) {
    return advanced(input, rate, dt);
  } else {
    return 0.5 * (start + advanced(input, rate, dt));
  }
}

template <class Real, int Count>
STRATA_INLINE Values<Real, Count> euler_step(const Values<Real, Count>& u,
                                             const Values<Real, Count>& rate, double dt) {
  Values<Real, Count> next;
  for (int c = 0; c < Count; ++c) next[c] = advanced(u[c], rate[c], dt);
  return next;
}

/// The inverse time step of an unphysical state. One maximum over the cells thus gives both the
/// time step and the news that a stage has failed.
inline constexpr double kUnphysical = HUGE_VAL;

/// A cell's inverse time step: the cell widths that its fastest wave crosses in unit time, or
/// what its source term needs if that is more. The Courant factor over this is the longest step
/// that the cell allows.
template <int Dimensions, class Equations, class Real>
STRATA_INLINE Real inverse_dt_of(const Equations& equations, const InverseWidths& inverse,
                                 const Conserved<Equations, Real>& u) {
  const Primitive<Equations, Real> w = equations.to_primitive(u);
  Real fastest = equations.template fastest_speed<0>(w) * inverse.along[0];
  if constexpr (Dimensions > 1)
    fastest = greater(fastest, equations.template fastest_speed<1>(w) * inverse.along[1]);
  if constexpr (Dimensions > 2)
    fastest = greater(fastest, equations.template fastest_speed<2>(w) * inverse.along[2]);
  if (equations.has_source())
    fastest = greater(equations.inverse_dt_of_source(u, w, fastest), fastest);
  return both(equations.is_admissible(w), fastest < kUnphysical) ? fastest
                                                                 : uniform<Real>(kUnphysical);
}

/// kUnphysical or zero: for first stages, whose wave speeds limit no step.
template <class Equations, class Real>
STRATA_INLINE Real unphysical_or_zero(const Equations& equations,
                                      const Conserved<Equations, Real>& u) {
  return equations.is_admissible(equations.to_primitive(u)) ? Real{} : uniform<Real>(kUnphysical);
}

template <class Equations, class Real>
struct CellResult {
  Conserved<Equations, Real> output;
  Real inverse_dt;  ///< of the output after kCorrect; kUnphysical or zero after kPredict
};

/// Completes a cell from the rate that its fluxes give.
template <int Dimensions, Stage Kind, class Equations, class Real>
STRATA_INLINE CellResult<Equations, Real> finish_cell(const Equations& equations,
                                                      const InverseWidths& inverse, double dt,
                                                      Conserved<Equations, Real> rate,
                                                      const Conserved<Equations, Real>& input,
                                                      const Conserved<Equations, Real>& start) {
  if (equations.has_source()) {
    const Conserved<Equations, Real> source = equations.source(input);
    for (int c = 0; c < Equations::kFields; ++c) rate[c] += source[c];
  }
  equations.add_decay(input, rate);
  Conserved<Equations, Real> output;
  for (int c = 0; c < Equations::kFields; ++c)
    output[c] = stage_output<Kind>(dt, rate[c], input[c], start[c]);
  if constexpr (Kind == Stage::kRate) {
    return {output, Real{}};
  } else if constexpr (Kind == Stage::kPredict) {
    return {output, unphysical_or_zero(equations, output)};
  } else {
    return {output, inverse_dt_of<Dimensions>(equations, inverse, output)};
  }
}

}  // namespace strata
