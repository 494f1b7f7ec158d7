#include "miniapp/input/eos.hpp"

namespace strata {
namespace {

HybridGas read_hybrid(const Section& eos) {
  const Range index = Range::above(1, 10);
  const HybridParameters usual;
  const HybridGas gas(
      {eos.real({"k_1", "the cold pressure over density^gamma_1, below nuclear density"},
                Range::positive(), usual.k_1),
       eos.real({"gamma_1", "the cold adiabatic index below nuclear density"}, index,
                usual.gamma_1),
       eos.real({"gamma_2", "the cold adiabatic index above nuclear density"}, index,
                usual.gamma_2),
       eos.real({"gamma_thermal", "the adiabatic index of the thermal part"}, index,
                usual.gamma_thermal),
       eos.real({"rho_nuclear", "the density at which the cold gas stiffens"}, Range::positive(),
                usual.rho_nuclear)});
  if (!Range::positive_total().holds(gas.cold_pressure(gas.parameters().rho_nuclear)))
    eos.refuse("rho_nuclear", "the cold pressure there must be from 1e-100 to 1e100");
  return gas;
}

}  // namespace

EosSettings read_eos(const Section& eos) {
  EosSettings settings;
  settings.kind =
      eos.choice<EosKind>({"kind", "the equation of state; once it is set, its keys are listed"},
                          {{"ideal", EosKind::kIdeal}, {"hybrid", EosKind::kHybrid}}, "ideal");
  if (settings.kind == EosKind::kHybrid) {
    settings.hybrid = read_hybrid(eos);
  } else {
    for (const auto& [key, value] : settings.hybrid.constants()) {
      if (eos.has(key)) eos.refuse(key, "needs eos.kind = \"hybrid\"");
    }
  }
  return settings;
}

std::shared_ptr<const System> make_gas_system(const Section& keys, const EosSettings& eos,
                                              const Hydro& hydro,
                                              const std::vector<std::string>& tracers) {
  std::shared_ptr<const System> system = make_hybrid_system(hydro, eos.hybrid, tracers);
  if (!system)
    keys.refuse("kind",
                "this build leaves it out: add euler_hybrid to the CMake option STRATA_SYSTEMS");
  return system;
}

}  // namespace strata
