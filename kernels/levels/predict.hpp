// Forward Euler steps from a stored rate. A level that has a finer one finds its rate before it
// knows its time step.
#pragma once

#include "kernels/scheme/face.hpp"
#include "kernels/scheme/tracers.hpp"
#include "kernels/sweep_task.hpp"

namespace strata {

template <class Equations>
struct PredictLeaves : LaneWise {
  Scheme<Equations> scheme;
  double dt;
  Field state, rate, predicted;
  MaxInverseDt largest;

  template <class Real>
  STRATA_INLINE void apply(int cell, const Span& /*span*/) const {
    constexpr int kFields = Equations::kFields;
    const Conserved<Equations, Real> next = euler_step(read_fields<kFields, Real>(state, cell),
                                                       read_fields<kFields, Real>(rate, cell), dt);
    write(predicted, cell, next);
    raise_to(largest(), unphysical_or_zero(scheme.equations, next));
    for (int c = kFields; c < kFields + scheme.tracers; ++c) {
      store_lanes(&predicted(cell, c), advanced(load_lanes<Real>(&state(cell, c)),
                                                load_lanes<Real>(&rate(cell, c)), dt));
    }
  }
};

/// A forward Euler step of cells whose values only serve others. Where the step would be
/// unphysical, a cell keeps its state, tracers and all.
template <class Equations, class Real>
class CautiousStep {
 public:
  STRATA_INLINE CautiousStep(const Equations& equations, const Field& state, const Field& rate,
                             int cell, double dt)
      : state_(stored_cell(state, cell)), rate_(stored_cell(rate, cell)), dt_(dt) {
    const auto before = read_fields<kFields, Real>(state, cell);
    const auto after = euler_step(before, read_fields<kFields, Real>(rate, cell), dt);
    const Primitive<Equations, Real> w = equations.to_primitive(after);
    is_taken_ = both(equations.is_admissible(w), uniform<Real>(dt) > 0.0);
    for (int c = 0; c < kFields; ++c) conserved[c] = choose(is_taken_, after[c], before[c]);
  }

  STRATA_INLINE Real tracer(int n) const {
    const Real before = load_lanes<Real>(&state_[kFields + n]);
    return choose(is_taken_, advanced(before, load_lanes<Real>(&rate_[kFields + n]), dt_), before);
  }

  Conserved<Equations, Real> conserved;

 private:
  static constexpr int kFields = Equations::kFields;

  StoredCell state_, rate_;
  double dt_;
  decltype(Real{} > 0.0) is_taken_;
};

template <class Equations>
struct PredictCovered : LaneWise {
  Scheme<Equations> scheme;
  double dt;
  Field state, rate, predicted;

  template <class Real>
  STRATA_INLINE void apply(int cell, const Span& /*span*/) const {
    const CautiousStep<Equations, Real> step(scheme.equations, state, rate, cell, dt);
    write(predicted, cell, step.conserved);
    for (int n = 0; n < scheme.tracers; ++n)
      store_lanes(&predicted(cell, Equations::kFields + n), step.tracer(n));
  }
};

template <class Equations>
void extrapolate_parents(const Scheme<Equations>& scheme, int cells, const Field& conserved,
                         const Field& rate, double elapsed, const Field& primitive) {
  assert(elapsed >= 0);
  launch(
      "strata::extrapolate_parents", vectors_for(cells), KOKKOS_LAMBDA(int vector) {
        const int cell = vector * kLanes;
        const CautiousStep<Equations, Lanes> step(scheme.equations, conserved, rate, cell, elapsed);
        write(primitive, cell, scheme.equations.to_primitive(step.conserved));
        for (int n = 0; n < scheme.tracers; ++n) {
          store_lanes(&primitive(cell, Equations::kPrimitives + n),
                      step.tracer(n) / step.conserved[kCarrier]);
        }
      });
}

}  // namespace strata
