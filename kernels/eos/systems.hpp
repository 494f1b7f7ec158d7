// The Euler equations with the built-in equations of state other than the ideal gas.
#pragma once

#include "kernels/eos/hybrid.hpp"
#include "kernels/eos/packed_table.hpp"
#include "kernels/euler/hydro.hpp"

namespace strata {

using HybridEuler = Euler<HybridGas>;
using TableEuler = Euler<TableGas>;

/// The equations of these keys, with another gas in place of theirs.
template <class Gas>
Euler<Gas> with_gas(const Hydro& hydro, const Gas& gas) {
  const auto& [x, y, z] = hydro.gravity;
  return {{}, gas, hydro.riemann, hydro.shock_switch, {x, y, z}, hydro.well_balanced};
}

/// Null if the CMake option STRATA_SYSTEMS left euler_hybrid out of the build.
std::shared_ptr<const System> make_hybrid_system(const Hydro& hydro, const HybridGas& gas,
                                                 const std::vector<std::string>& tracers = {});

/// The same for euler_table. The system keeps the table, and may be made before Kokkos starts.
std::shared_ptr<const System> make_table_system(const Hydro& hydro,
                                                const std::shared_ptr<const PackedTable>& table,
                                                const std::vector<std::string>& tracers = {});

}  // namespace strata
