#include "miniapp/input/gravity.hpp"

#include <fmt/format.h>

#include "kernels/gravity/criterion.hpp"
#include "kernels/gravity/fluid.hpp"
#include "miniapp/input/settings.hpp"
#include "miniapp/input/sides.hpp"
#include "miniapp/input/text.hpp"
#include "src/gravity/coarsening.hpp"
#include "src/io/history.hpp"

namespace strata {

std::optional<GravityOptions> read_gravity(const Section& gravity) {
  const Key constant_key{"constant",
                         "G, which turns self-gravity on; once it is set, the other gravity keys "
                         "are listed"};
  // Any other key of the table needs it.
  const std::optional<double> constant = gravity.is_empty()
                                             ? gravity.optional_real(constant_key, Range::from(0))
                                             : gravity.real(constant_key, Range::from(0));
  if (!constant) return std::nullopt;
  GravityOptions options{*constant};
  options.tolerance = gravity.real(
      {"tolerance", "a solve ends once the residual is this part of the largest source"},
      Range::from(0, 1), options.tolerance);
  options.step_tolerance =
      gravity.real({"step_tolerance",
                    "a solve from the last potential ends with a V-cycle that begins below it"},
                   Range::from(0, 1), options.step_tolerance);
  options.interval = static_cast<int>(
      gravity.integer({"interval", "the most steps of the finest level between two solves"},
                      Range::from(1, 16), options.interval));
  options.max_cycles = static_cast<int>(
      gravity.integer({"max_cycles", "a solve that needs more V-cycles stops the run"},
                      Range::from(1, 1000), options.max_cycles));
  if (*constant == 0) return std::nullopt;
  if (!Range::positive().holds(*constant))
    gravity.refuse("constant", "must be 0, or " + Range::positive().describe());
  return options;
}

Criterion read_density_criterion(const Section& adapt, const Domain& domain, const System& system) {
  if (!system.can_carry_tracers())
    adapt.refuse("criterion", "the first field of hydro.equations is not a density");
  const double density =
      adapt.real({"density", "cells of level 0 are split above this density"}, Range::positive());
  const double ratio =
      adapt.real({"density_ratio", "each finer level is split above this many times the last's"},
                 Range::from(1, 1e6), 1 << domain.dimensions);
  return density_criterion(density, domain.width(0), ratio);
}

Criterion read_jeans_criterion(const Section& adapt, const std::optional<GravityOptions>& gravity) {
  if (!gravity) adapt.refuse("criterion", "there is no Jeans length without gravity.constant");
  return jeans_criterion(gravity->constant,
                         adapt.real({"jeans_cells", "the fewest cells across a Jeans length"},
                                    Range::from(1, 1e6), 16));
}

void require_suitable_for_gravity(const Section& input, const Settings& settings) {
  const auto refuse = [&](const char* table, const char* key, const std::string& why) {
    input.table(table).refuse(key, "with gravity.constant, " + why);
  };
  const System& system = *settings.system;
  if (!can_gravitate(system)) {
    refuse("hydro", "equations",
           "the equations must begin with mass, three of momentum, and energy");
  }
  for (const PlacedQuantity& quantity : system.quantities()) {
    if (lower_case(quantity.conserved) != kBindingColumn) continue;
    refuse("hydro", quantity.is_tracer ? "tracers" : "equations",
           fmt::format("the history already uses the name '{}'", kBindingColumn));
  }
  const Domain& domain = settings.domain;
  if (const std::optional<std::string> why = why_no_potential(domain))
    refuse("mesh", "boundary", *why);
  for (const SidePatch& patch : settings.patches) {
    if (is_wall(patch.kind) == is_wall(domain.boundary[patch.face])) continue;
    refuse("mesh", "patch",
           fmt::format("the side {} cannot be partly a wall, which mirrors the potential, and "
                       "partly open",
                       side_name(patch.face)));
  }
  if ((settings.adapt || !settings.refinements.empty()) &&
      aspect_ratio(domain) > kMostAspectRatio) {
    refuse("mesh", "cells",
           fmt::format("a refined mesh needs cells whose longest side is at most {:g} times their "
                       "shortest, and here it is {:.3g} times",
                       kMostAspectRatio, aspect_ratio(domain)));
  }
}

}  // namespace strata
