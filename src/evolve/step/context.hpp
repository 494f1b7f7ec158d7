// What the steps of all levels share.
#pragma once

#include "kernels/side_instance.hpp"
#include "kernels/system_kernels.hpp"
#include "src/evolve/forcing.hpp"
#include "src/evolve/step/step_control.hpp"
#include "src/evolve/step/sweeper.hpp"
#include "src/parallel/exchange.hpp"
#include "src/parallel/timers.hpp"

namespace strata {

/// Whether to spend arithmetic to save launches and waits, as suits a GPU. The tiled traversal does
/// so on a CPU too, so that tests and sanitizers reach that code.
inline bool saves_launches(Traversal traversal) {
  return !kDeviceIsHost || traversal == Traversal::kTiled;
}

struct StepContext {
  const Mesh& mesh;
  const System& system;
  const Forcing forcing;
  const bool has_plain_sides;  ///< see has_plain_sides()
  Network network;
  Sweeper sweeper;
  BoundaryAndSourceTotals totals;
  StepControl control;
  Timers& timers;
  const bool keeps_start;  ///< see steps_keep_start()
  /// For the exchange cells. Null unless there are messages to overlap, and the traversal is tiled.
  std::unique_ptr<SideInstance> side;
  /// With self-gravity, how far the finest level is ahead of the last solve, over the time between
  /// the last two.
  double potential_lead = 0;
  /// What was wrong with the first bad inflow state that this rank met.
  std::optional<std::string> complaint = {};
  /// For values that no level needs once another has worked.
  SharedField second_fluxes{"strata::second_fluxes"}, parent_primitives{"strata::parent_primitive"};

  const SystemKernels& kernels() const { return system.kernels(); }

  bool saves_launches() const { return strata::saves_launches(sweeper.traversal()); }
  /// In one kernel, with no array of the parents' primitives.
  bool prolongs_from_rates() const { return saves_launches() && !system.is_well_balanced(); }
};

}  // namespace strata
