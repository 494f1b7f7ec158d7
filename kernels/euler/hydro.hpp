// The built-in system: the Euler equations of an ideal gas.
#pragma once

#include <memory>
#include <optional>

#include "kernels/euler/euler.hpp"
#include "kernels/euler/ideal_gas.hpp"
#include "kernels/scheme/limiter.hpp"
#include "kernels/system.hpp"

namespace strata {

using IdealEuler = Euler<IdealGas>;

/// Its keys, from the [hydro] table.
struct Hydro {
  IdealGas gas;
  Limiter limiter;
  Riemann riemann;
  bool shock_switch;
  double gravity[3];  ///< uniform acceleration
  bool positivity_fallback = true;
  bool well_balanced = false;

  STRATA_INLINE IdealEuler equations() const {
    return {{}, gas, riemann, shock_switch, {gravity[0], gravity[1], gravity[2]}, well_balanced};
  }
  STRATA_INLINE bool has_gravity() const { return equations().has_source(); }
  STRATA_INLINE bool marks_shocks(int dimensions) const {
    return equations().marks_shocks(dimensions);
  }
};

/// Null if the CMake option STRATA_SYSTEMS left this system out of the build.
std::shared_ptr<const System> make_euler_system(const Hydro& hydro,
                                                const std::vector<std::string>& tracers = {});

/// The inverse of Hydro::equations().
inline Hydro hydro_of(const IdealEuler& euler, const Limiter& limiter, bool positivity_fallback) {
  const auto& [x, y, z] = euler.gravity;
  return {euler.gas,          limiter,   euler.riemann,
          euler.shock_switch, {x, y, z}, positivity_fallback,
          euler.well_balanced};
}

/// The keys from which make_euler_system() made a system. Nothing for any other system.
std::optional<Hydro> hydro_of(const System& system, bool positivity_fallback);

}  // namespace strata
