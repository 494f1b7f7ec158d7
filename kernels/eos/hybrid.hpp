// The hybrid equation of state, a stand-in for nuclear matter: a cold polytrope that stiffens at
// nuclear density, plus an ideal gas for the energy above the cold one. See docs/eos.md.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "kernels/eos/power.hpp"
#include "kernels/euler/state.hpp"

namespace strata {

/// The defaults are in cgs units.
struct HybridParameters {
  double k_1 = 4.934e14;
  double gamma_1 = 1.3;
  double gamma_2 = 2.5;
  double gamma_thermal = 1.5;
  double rho_nuclear = 2e14;
};

/// Energies are per volume. See kernels/euler/state.hpp for the contract.
class HybridGas {
 public:
  static constexpr bool kReconstructsEnergy = true;
  static constexpr bool kReconstructsModulus = true;

  explicit HybridGas(const HybridParameters& given = {})
      : given_(given),
        per_nuclear_density_(1 / given.rho_nuclear),
        nuclear_pressure_(given.k_1 * power(given.rho_nuclear, given.gamma_1)),
        soft_energy_per_pressure_(1 / (given.gamma_1 - 1)),
        stiff_energy_per_pressure_(1 / (given.gamma_2 - 1)),
        stiff_energy_per_mass_((soft_energy_per_pressure_ - stiff_energy_per_pressure_) *
                               nuclear_pressure_ / given.rho_nuclear) {}

  const HybridParameters& parameters() const { return given_; }
  std::vector<std::pair<std::string, double>> constants() const {
    return {{"k_1", given_.k_1},
            {"gamma_1", given_.gamma_1},
            {"gamma_2", given_.gamma_2},
            {"gamma_thermal", given_.gamma_thermal},
            {"rho_nuclear", given_.rho_nuclear}};
  }

  template <class Real>
  STRATA_INLINE Real cold_pressure(Real density) const {
    return nuclear_pressure_ * power(per_nuclear_density_ * density, cold_gamma(density));
  }

  template <class Real>
  STRATA_INLINE Real cold_energy(Real density) const {
    return cold_energy(density, cold_pressure(density));
  }

  /// Below the cold energy, even below zero, the gas has its cold pressure.
  template <class Real>
  STRATA_INLINE Response<Real> response(Real density, Real internal_energy) const {
    const Real cold = cold_pressure(density);
    const Real thermal =
        (given_.gamma_thermal - 1) * greater(internal_energy - cold_energy(density, cold), Real{});
    return {cold + thermal,
            multiply_add(cold_gamma(density), cold, given_.gamma_thermal * thermal)};
  }

  /// The cold energy, for any pressure up to the cold one.
  STRATA_INLINE double internal_energy(double density, double pressure) const {
    const double cold = cold_pressure(density);
    return cold_energy(density, cold) + greater(0.0, pressure - cold) / (given_.gamma_thermal - 1);
  }

  template <class Real>
  STRATA_INLINE auto covers(Real /*density*/, Real internal_energy) const {
    return magnitude(internal_energy) < HUGE_VAL;
  }

 private:
  template <class Real>
  STRATA_INLINE Real cold_gamma(Real density) const {
    return choose(density > given_.rho_nuclear, uniform<Real>(given_.gamma_2),
                  uniform<Real>(given_.gamma_1));
  }

  template <class Real>
  STRATA_INLINE Real cold_energy(Real density, Real cold) const {
    return choose(density > given_.rho_nuclear,
                  stiff_energy_per_pressure_ * cold + stiff_energy_per_mass_ * density,
                  soft_energy_per_pressure_ * cold);
  }

  HybridParameters given_;
  double per_nuclear_density_, nuclear_pressure_;
  double soft_energy_per_pressure_, stiff_energy_per_pressure_;
  double stiff_energy_per_mass_;  ///< makes the cold energy continuous
};

}  // namespace strata
