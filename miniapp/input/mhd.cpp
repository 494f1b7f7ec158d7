#include "miniapp/input/mhd.hpp"

#include "kernels/mhd/mhd.hpp"
#include "kernels/system_of.hpp"

namespace strata {
namespace {

const Scheme<mhd::Mhd>& mhd_scheme_of(const System& system) {
  return dynamic_cast<const SystemOf<mhd::Mhd>&>(system).scheme();
}

}  // namespace

std::shared_ptr<const System> read_mhd_system(const Section& hydro, const Hydro& gas,
                                              const SchemeOptions& options) {
  const double damping = hydro.real(
      {"cleaning_damping", "how fast the waves that carry div B away decay, for each cell crossed"},
      Range::from(0, 2), 0.4);
  return mhd::make_mhd_system({{}, gas.equations(), {damping}}, options);
}

bool is_mhd(const System& system) {
  return dynamic_cast<const SystemOf<mhd::Mhd>*>(&system) != nullptr;
}

Hydro gas_keys_of_mhd(const System& system, bool positivity_fallback) {
  const Scheme<mhd::Mhd>& scheme = mhd_scheme_of(system);
  return hydro_of(scheme.equations.euler, scheme.limiter, positivity_fallback);
}

std::array<mhd::Wall, 3> walls_of(const System& system) {
  const auto [x, y, z] = mhd_scheme_of(system).equations.walls;
  return {x, y, z};
}

std::shared_ptr<const System> with_walls(const System& system,
                                         const std::array<mhd::Wall, 3>& walls) {
  Scheme<mhd::Mhd> scheme = mhd_scheme_of(system);
  std::copy(walls.begin(), walls.end(), scheme.equations.walls);
  SchemeOptions options{scheme.limiter, {}};
  for (const PlacedQuantity& quantity : system.quantities()) {
    if (quantity.is_tracer) options.tracers.push_back(quantity.primitive);
  }
  return mhd::make_mhd_system(scheme.equations, options);
}

}  // namespace strata
