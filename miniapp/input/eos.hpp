// The [eos] table: the equation of state of the Euler equations. See docs/eos.md.
#pragma once

#include "kernels/eos/systems.hpp"
#include "miniapp/input/section.hpp"

namespace strata {

enum class EosKind { kIdeal, kHybrid };

struct EosSettings {
  EosKind kind = EosKind::kIdeal;
  HybridGas hybrid{};  ///< with the default parameters, unless it is the kind
};

EosSettings read_eos(const Section& eos);

/// For any kind but the ideal gas. Refuses one that the build leaves out.
std::shared_ptr<const System> make_gas_system(const Section& keys, const EosSettings& eos,
                                              const Hydro& hydro,
                                              const std::vector<std::string>& tracers);

}  // namespace strata
