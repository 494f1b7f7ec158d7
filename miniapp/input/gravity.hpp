// The keys of self-gravity, and the combinations with it that make no sense.
#pragma once

#include <optional>

#include "kernels/refinement/criterion.hpp"
#include "kernels/system.hpp"
#include "miniapp/input/section.hpp"
#include "src/gravity/options.hpp"

namespace strata {

struct Settings;

/// Reads the [gravity] table. Nothing if it is absent.
std::optional<GravityOptions> read_gravity(const Section& gravity);

/// These read the keys that their value of adapt.criterion has in the [adapt] table.
Criterion read_density_criterion(const Section& adapt, const Domain& domain, const System& system);
Criterion read_jeans_criterion(const Section& adapt, const std::optional<GravityOptions>& gravity);

/// Refuses, by the key at fault, what settings with self-gravity cannot have.
void require_suitable_for_gravity(const Section& input, const Settings& settings);

}  // namespace strata
