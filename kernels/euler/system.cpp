// The one place where the kernels are compiled for the Euler equations.
#include "kernels/euler/hydro.hpp"
#include "kernels/system_of.hpp"

#ifdef STRATA_SYSTEM_EULER
#include "kernels/make_system.hpp"
#endif

namespace strata {

std::shared_ptr<const System> make_euler_system(
    [[maybe_unused]] const Hydro& hydro, [[maybe_unused]] const std::vector<std::string>& tracers) {
#ifdef STRATA_SYSTEM_EULER
  return make_system(hydro.equations(), {hydro.limiter, tracers});
#else
  return nullptr;
#endif
}

std::optional<Hydro> hydro_of(const System& system, bool positivity_fallback) {
  const auto* made = dynamic_cast<const SystemOf<IdealEuler>*>(&system);
  if (made == nullptr) return std::nullopt;
  return hydro_of(made->scheme().equations, made->scheme().limiter, positivity_fallback);
}

}  // namespace strata
