// Hyperbolic divergence cleaning (Dedner et al., J. Comput. Phys. 175, 645, 2002):
//
//   dB/dt + ... + c grad psi = 0,    d psi/dt + c div B = -decay * psi.
//
// It carries any divergence away at the speed c, and damps it. As in Derigs et al. (J. Comput.
// Phys. 364, 420, 2018), psi has the units of B, and the total energy includes psi^2 / 2, with the
// flux c psi B. So c may change from step to step, and what cleaning removes becomes heat.
#pragma once

#include "kernels/mhd/state.hpp"

namespace strata::mhd {

/// The field through a face, and psi there.
template <class Real>
struct NormalField {
  Real field, psi;
};

/// The exact solution of the two equations' Riemann problem, which does not depend on c.
template <int Axis, class Real>
STRATA_INLINE NormalField<Real> normal_field(const Fields<Real>& left, const Fields<Real>& right) {
  constexpr int kNormal = kMagnetic + Axis;
  return {0.5 * ((left[kNormal] + right[kNormal]) + (left[kPsi] - right[kPsi])),
          0.5 * ((left[kPsi] + right[kPsi]) + (left[kNormal] - right[kNormal]))};
}

struct Cleaning {
  double damping;               ///< the decay of psi's logarithm while it crosses a cell
  double speed = 0, decay = 0;  ///< in the present step of a level

  /// Upwinding already damps the shortest waves at twice speed / width. The speed leaves room for
  /// the decay beside that, so that the limit on the Courant factor stays as it is.
  void keep_pace_with(double signal_speed, double cell_width) {
    speed = signal_speed / (1 + damping / 2);
    decay = damping * speed / cell_width;
  }

  /// Gives a face's flux its parts for the normal field and psi, and adds that for the energy.
  template <int Axis, class Real>
  STRATA_INLINE void complete(const NormalField<Real>& face, Fields<Real>& flux) const {
    flux[kMagnetic + Axis] = speed * face.psi;
    flux[kPsi] = speed * face.field;
    flux[kEnergy] = multiply_add(flux[kPsi], face.psi, flux[kEnergy]);
  }
};

}  // namespace strata::mhd
