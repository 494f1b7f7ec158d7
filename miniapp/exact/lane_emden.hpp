// The Lane-Emden equation of index 3, which describes a star of p = K rho^(4/3) at rest.
#pragma once

#include <vector>

namespace strata {

/// The star has rho = rho_c theta(xi)^3 at the radius xi sqrt(K / (pi G)) / rho_c^(1/3).
class LaneEmden {
 public:
  LaneEmden();

  /// 0 beyond the surface.
  double theta(double xi) const;
  /// Where theta reaches 0.
  double surface() const;

 private:
  std::vector<double> thetas_;  ///< at equal steps, up to the first that is negative
};

}  // namespace strata
