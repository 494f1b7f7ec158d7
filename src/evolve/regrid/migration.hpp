// Filling a level that a regrid has rebuilt.
#pragma once

#include "src/evolve/gravity/self_gravity.hpp"
#include "src/evolve/step/context.hpp"

namespace strata {

struct LevelState {
  const Level& level;
  Field state;
  Field potentials;  ///< empty without self-gravity
};

/// Collective. Sets the proper cells of `to`: those that the level had `before` come from their old
/// owners, and the rest from their parents on the `coarser` level. `gravity` may be null.
void migrate(StepContext& context, const std::optional<LevelState>& before,
             const LevelState& coarser, const LevelState& to, const SelfGravity* gravity);

}  // namespace strata
