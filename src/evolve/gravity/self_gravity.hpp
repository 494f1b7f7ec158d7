// Keeps the potential in step with the flow. docs/gravity.md gives the reasons.
//
// Each step of the finest level first extrapolates the potential to its end, which serves every
// second stage that ends then. After the step, a solve on all levels corrects that guess. Coarser
// levels that are in the middle of their own steps give it their mass as their rate foretells it.
#pragma once

#include "src/evolve/step/context.hpp"
#include "src/evolve/step/level_fields.hpp"
#include "src/gravity/multigrid.hpp"

namespace strata {

class Hierarchy;

/// All members but the accessors are collective. Those that solve throw RunError if that fails.
class SelfGravity {
 public:
  SelfGravity(StepContext& context, const Hierarchy& hierarchy);

  /// Call it once these levels have been remade, or have other leaves. A solve must follow.
  void follow(const std::vector<int>& remade);

  /// Solves from nothing, and forgets the past. All levels must be at the same time.
  void solve_afresh();

  /// Extrapolates by a step of the finest level.
  void look_ahead(double dt);

  /// Solves from the last potential. The levels coarser than `first_in_step` are in the middle of
  /// their steps.
  void solve(int first_in_step);

  /// For an array of both potentials. It is not collective.
  void fill_boundary(const GridBoundary& boundary, const Field& potentials) const;

  /// What a checkpoint needs beside the leaves' two potentials.
  std::vector<double> past() const;
  /// Takes that, once the leaves have their states and potentials.
  void resume(const std::vector<double>& past);

  const Solve& last_solve() const { return last_; }

  /// Half the sum over all leaves of their mass, less any mean, times their potential.
  double binding() const;

  void forget_counts();
  GravityRecord record() const;

 private:
  template <class Work>
  void timed(const Work& work) const;
  std::vector<LevelDensity> sources(int first_in_step) const;
  void accept(Solve solve);

  StepContext& context_;
  const Hierarchy& hierarchy_;
  Multigrid multigrid_;
  DeviceSums binding_{"strata::gravity::binding", 1};
  Solve last_;
  GravityRecord record_;

  double last_dt_ = 0;           ///< between the two potentials; 0 if there is only one
  Multipole earlier_multipole_;  ///< that of the earlier one
  bool has_new_levels_ = false;
};

}  // namespace strata
