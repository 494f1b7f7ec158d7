// The one place where the kernels are compiled for the hybrid equation of state.
#include "kernels/eos/systems.hpp"

#ifdef STRATA_SYSTEM_EULER_HYBRID
#include "kernels/make_system.hpp"
#endif

namespace strata {

std::shared_ptr<const System> make_hybrid_system(
    [[maybe_unused]] const Hydro& hydro, [[maybe_unused]] const HybridGas& gas,
    [[maybe_unused]] const std::vector<std::string>& tracers) {
#ifdef STRATA_SYSTEM_EULER_HYBRID
  return make_system(with_gas(hydro, gas), {hydro.limiter, tracers});
#else
  return nullptr;
#endif
}

}  // namespace strata
