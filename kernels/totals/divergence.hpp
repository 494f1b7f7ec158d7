// Measures the divergence of a vector that should have none, by centred differences.
#pragma once

#include "kernels/fields/inverse_dt.hpp"
#include "kernels/totals/device_sums.hpp"
#include "kernels/totals/divergence_sums.hpp"

namespace strata {

/// Only its constructor allocates, and only sums() and largest() wait for the device.
class DivergenceGauge {
 public:
  /// For the vector whose components are the fields from `first` on.
  DivergenceGauge(int first, int components);

  void clear() const;
  /// The cells' spans must have offsets, and their neighbours must be up to date.
  void add(const Spans& cells, const InverseWidths& inverse_widths, double volume,
           const Field& conserved) const;

  /// In the order of DivergenceSum.
  ExactSums sums() const { return sums_.totals(); }
  /// Of any cell's absolute divergence times its width.
  double largest() const;

 private:
  int first_, components_;
  DeviceSums sums_;
  Kokkos::View<double, DeviceMemory> largest_;
};

}  // namespace strata
