// The residual of Poisson's equation on a level's leaves, and the extremes that judge a solve.
#pragma once

#include "kernels/gravity/density.hpp"
#include "kernels/gravity/laplacian.hpp"

namespace strata {

/// Of a sum, over the size of its terms.
inline constexpr double kRoundOff = 8 * 0x1p-52;

/// The largest values of some quantities, which stay on the device until report().
class Extremes {
 public:
  enum Entry {
    kResidual,  ///< these two leave out what round-off can explain in each cell
    kNegatedResidual,
    kSource,        ///< 4 pi G times the density
    kInverseDt,     ///< the square of the inverse time step that gravity needs, for level 0
    kMeanResidual,  ///< these two come from the one cell of the coarsest grid
    kMeanPotential,
    kCount,
  };

  Extremes();

  double* on_device() const { return on_device_.data(); }
  /// Sets an entry to a value on the device, or to infinity if that is not a number.
  void take(Entry entry, const double* value) const;
  /// Launches their move to the host, and leaves minus infinity. Wait before reading the result.
  const double* report() const;

 private:
  Kokkos::View<double*, DeviceMemory> on_device_;
  Kokkos::View<double*, PinnedMemory> reported_;
};

struct ResidualTask {
  Laplacian laplacian;
  double four_pi_g;
  double to_level_0;  ///< the factor from the square of this level's inverse time step
  LevelDensity density;
  const double* potential;
  double* residual;  ///< 4 pi G density - Laplacian(potential)
  double* extremes;
};

void find_residual(const Spans& plain_leaves, const ResidualTask& task);

/// It also records, by face, the rises towards the coarser level.
void find_residual_beside_coarser(const List<EdgeCell>& leaves, const double* coarse, double* rises,
                                  const ResidualTask& task);
void find_residual_beside_finer(const List<EdgeCell>& leaves, const double* fine,
                                const ResidualTask& task);

}  // namespace strata
