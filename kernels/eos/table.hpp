// A tabulated equation of state, as point functions see it. See docs/eos.md.
#pragma once

#include <cfloat>
#include <string>
#include <utility>
#include <vector>

#include "kernels/backend/gpu_pass.hpp"
#include "kernels/eos/binary_axis.hpp"
#include "kernels/eos/gather.hpp"
#include "kernels/euler/state.hpp"

namespace strata {

/// A table has a row for each density, and a column for each *table energy*: the internal energy
/// per mass, less the row's offset.
struct TableShape {
  BinaryAxis density, energy;
  bool has_offset;
  bool has_cold_floor;  ///< the first column holds for all lower energies too

  // Its numbers lie in one array. Each point's pressure and bulk modulus come first, row by row.
  // The rows' offsets follow, and two spare numbers let gather_four() read the last of them.
  STRATA_INLINE std::int64_t start_of_point(std::int64_t row, std::int64_t column) const {
    return 2 * (row * energy.size() + column);
  }
  STRATA_INLINE std::int64_t start_of_offsets() const { return start_of_point(density.size(), 0); }
  std::int64_t length() const { return start_of_offsets() + density.size() + 2; }
};

/// It interpolates bilinearly, which is exact for an ideal gas, and keeps a table monotonic.
/// It does not own its numbers. Energies are per volume: see kernels/euler/state.hpp.
class TableGas {
 public:
  static constexpr bool kReconstructsEnergy = true;
  static constexpr bool kReconstructsModulus = true;

  /// `ideal_gamma` is that of the ideal gas which the table holds, or else 0.
  TableGas(const TableShape& shape, const double* numbers, double ideal_gamma = 0)
      : shape_(shape), on_host_(numbers), ideal_gamma_(ideal_gamma) {}

  /// Gives a GPU's kernels their copy of the numbers, which changes no value.
  void set_device_copy(const double* numbers) const { on_gpu_ = numbers; }

  bool is_ideal() const { return ideal_gamma_ != 0; }
  std::vector<std::pair<std::string, double>> constants() const {
    if (!is_ideal()) return {};
    return {{"gamma", ideal_gamma_}};
  }

  /// A state beyond the table has the response of the nearest edge.
  template <class Real>
  STRATA_INLINE Response<Real> response(Real density, Real internal_energy) const {
    const auto row = shape_.density.place_of(density);
    const auto column = shape_.energy.place_of(table_energy(density, internal_energy));
    const std::int64_t row_length = shape_.start_of_point(1, 0);
    const Bits<Real> at = row.interval * row_length + 2 * column.interval;
    const Values<Real, 4> thin = gather_four(numbers(), at);
    const Values<Real, 4> dense = gather_four(numbers() + row_length, at);
    return {between(between(thin[0], thin[2], column.fraction),
                    between(dense[0], dense[2], column.fraction), row.fraction),
            between(between(thin[1], thin[3], column.fraction),
                    between(dense[1], dense[3], column.fraction), row.fraction)};
  }

  template <class Real>
  STRATA_INLINE auto covers(Real density, Real internal_energy) const {
    const Real energy = table_energy(density, internal_energy);
    const double least = shape_.has_cold_floor ? -DBL_MAX : shape_.energy.low();
    return both(both(density >= shape_.density.low(), density <= shape_.density.high()),
                both(energy >= least, energy <= shape_.energy.high()));
  }

  template <class Real>
  STRATA_INLINE Real table_energy(Real density, Real internal_energy) const {
    const Real per_mass = internal_energy * (1.0 / density);
    return shape_.has_offset ? per_mass - offset(density) : per_mass;
  }

  /// The greatest energy with this pressure. A pressure below a cold floor is raised to it. Any
  /// other that the table lacks gives an energy that it does not cover.
  STRATA_INLINE double internal_energy(double density, double pressure) const {
    const double energy = table_energy_at_pressure(shape_.density.place_of(density), pressure);
    return density * (shape_.has_offset ? energy + offset(density) : energy);
  }

 private:
  template <class Real>
  STRATA_INLINE static Real between(Real low, Real high, Real fraction) {
    return multiply_add(fraction, high - low, low);
  }

  STRATA_INLINE const double* numbers() const { return reachable(on_host_, on_gpu_); }

  template <class Real>
  STRATA_INLINE Real offset(Real density) const {
    const auto row = shape_.density.place_of(density);
    const Values<Real, 4> near = gather_four(numbers() + shape_.start_of_offsets(), row.interval);
    return between(near[0], near[1], row.fraction);
  }

  STRATA_INLINE double pressure_in(const BinaryAxis::Place<double>& row,
                                   std::int64_t column) const {
    return between(numbers()[shape_.start_of_point(row.interval, column)],
                   numbers()[shape_.start_of_point(row.interval + 1, column)], row.fraction);
  }

  STRATA_INLINE double table_energy_at_pressure(const BinaryAxis::Place<double>& row,
                                                double pressure) const {
    const BinaryAxis& energy = shape_.energy;
    std::int64_t low = 0;
    std::int64_t high = energy.size() - 1;
    const double least = pressure_in(row, low);
    const double greatest = pressure_in(row, high);
    if (shape_.has_cold_floor) pressure = greater(least, pressure);
    if (pressure < least) return energy.low() * (pressure / least);
    if (!(pressure < greatest)) return energy.high() * (pressure / greatest);
    while (high - low > 1) {
      const std::int64_t middle = (low + high) / 2;
      (pressure_in(row, middle) <= pressure ? low : high) = middle;
    }
    const double below = pressure_in(row, low);
    return between(energy[low], energy[high],
                   (pressure - below) / (pressure_in(row, high) - below));
  }

  TableShape shape_;
  const double* on_host_;
  mutable const double* on_gpu_ = nullptr;
  double ideal_gamma_;
};

}  // namespace strata
