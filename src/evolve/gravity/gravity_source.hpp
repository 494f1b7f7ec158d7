// Applies self-gravity's source terms to one level, beside sweeps that know nothing of them.
//
// With K a *kick*, which accelerates a cell for dt and leaves its heat alone, the finest level
// takes
//   predicted = K(U + dt L(U))                            with the potential at the start
//   corrected = (K(U) + predicted + dt L(predicted)) / 2   with the one at the end
// This is second order, and no kick can make a cell unphysical, however cold it is.
//
// A coarser level must put the source in its rate, from which its children's Exterior follows. So
// it takes Heun's plain stages, and anticipates the work that a kick would add.
#pragma once

#include "kernels/gravity/pull.hpp"
#include "src/evolve/step/context.hpp"
#include "src/evolve/step/level_fields.hpp"

namespace strata {

class GravitySource {
 public:
  GravitySource(StepContext& context, const Level& level, const LevelFields& fields);

  /// Call it whenever the level's leaves have changed.
  void list_leaves();
  Spans list(const CellSet& cells) const;

  /// On the finest level, once a sweep has predicted these cells.
  void kick_predicted(const Spans& cells, double dt, const Device& instance) const;
  /// The same for all leaves. The opposite dt undoes it.
  void kick_predicted(double dt) const { kick_predicted(leaves_, dt, Device()); }
  /// On any other, once the rate has been found.
  void add_to_rate();

  /// Collective. Comes before the second stage, and writes what that takes in place of U to the
  /// corrected state.
  void begin_second_stage(double dt) const;

 private:
  bool is_finest() const { return &level_ == &context_.mesh.finest(); }
  Pull pull(double time, double kinetic, const Field& pulled, const Field& from,
            const Field& to) const;
  void apply_to_totals(const Spans& cells, const Pull& pull, const Device& instance) const;

  StepContext& context_;
  const Level& level_;
  const LevelFields& fields_;
  Spans leaves_, covered_;
  /// The sources in the leaves' rate, and then those in the covered cells', which nothing reads.
  DeviceSums in_rate_{"strata::gravity::in_rate", 2 * kPulledFields};
  double expected_dt_ = 0;  ///< when the rate was found
};

}  // namespace strata
