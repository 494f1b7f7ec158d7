// The potential on isolated sides, from the multipole expansion of the mass within them.
#pragma once

#include "kernels/gravity/density.hpp"
#include "kernels/sources/source_job.hpp"

namespace strata {

/// With p = (x - centre) / radius, the potential at x is the sum of coefficient[n] times
/// harmonic n of p / |p|^2, over |p|.
///
/// The solid harmonics of order m and degree l are the real and, unless m is 0, the imaginary part
/// of (x + i y)^m Q. Q is a polynomial in z and r^2, and is 1 at the pole of the unit sphere. They
/// are listed by m, then l, then part.
struct Multipole {
  static constexpr int kDegree = 6;
  static constexpr int kTerms = (kDegree + 1) * (kDegree + 1);

  double centre[3] = {};
  double radius = 1;  ///< no mass lies further from the centre
  double coefficient[kTerms] = {};
};

/// A level's leaves.
struct MassCells {
  PlacedSpans leaves;
  CellPlace middle;  ///< of a cell centred on the middle of the domain
  LevelDensity density;
};

/// Adds to four sums the mass, and its first moments about the middle of the domain.
void add_mass_and_dipole(const MassCells& cells, const DeviceSums& sums);

/// Adds to kTerms sums each cell's mass, over the `total` of all cells', times the harmonics of its
/// p. Only the expansion's centre and radius are read.
void add_moments(const MassCells& cells, const Multipole& about, double total,
                 const DeviceSums& sums);

/// Sets the coefficients from the values of those sums. `mirrored` has a bit for each axis along
/// which the mass has an image, in a plane through the centre.
void set_coefficients(Multipole& multipole, const ExactSums& moments, double g_times_mass,
                      int mirrored);

/// A cell beyond an isolated side.
struct FarCell {
  int cell;
  int face[3];  ///< the centre of its face on the side, in half cells from the domain's middle
};

/// Adds to each cell twice the potential at its face.
void add_far_potential(const List<FarCell>& cells, const CellPlace& middle,
                       const Multipole& multipole, double* potential);

}  // namespace strata
