// Keeps the potential in step with the flow. docs/gravity.md gives the reasons.
//
// The source terms extrapolate it in time from the last two solves. A solve on all levels corrects
// that guess after each global step, after each regrid, and every few steps of the finest level.
// Coarser levels that are in the middle of their own steps give it their mass as their rate
// foretells it.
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

  /// Moves the source terms on by a step of the finest level. It is not collective.
  void look_ahead(double dt);

  /// Between the two steps of this level: whether a solve cannot wait for the end of the second.
  bool is_due(int level) const;

  /// Solves from the last potential. The levels coarser than `first_in_step` are in the middle of
  /// their steps.
  void solve(int first_in_step);

  /// For an array of both potentials. It is not collective.
  void fill_boundary(const GridBoundary& boundary, const Field& potentials) const;

  /// What a checkpoint needs beside the leaves' two potentials.
  std::vector<double> past() const;
  /// Takes that, once the leaves have their states and potentials.
  void resume(const std::vector<double>& values);

  /// A copy of both, by level, to return to between global steps on the same mesh.
  struct Kept {
    std::vector<Field> potentials;
    std::vector<double> past;
  };
  Kept keep() const;
  void return_to(const Kept& kept);

  const Solve& last_solve() const { return last_; }
  const Multipole& multipole() const { return multigrid_.multipole(); }

  /// Half the sum over all leaves of their mass, less any mean, times their potential.
  double binding() const;

  void forget_counts();
  GravityRecord record() const;

 private:
  template <class Work>
  void timed(const Work& work) const;
  std::vector<LevelDensity> sources(int first_in_step) const;
  Field scratch() const;
  void accept(Solve solve);

  StepContext& context_;
  const Hierarchy& hierarchy_;
  Multigrid multigrid_;
  DeviceSums binding_{"strata::gravity::binding", 1};
  Solve last_;
  GravityRecord record_;

  double gap_ = 0;               ///< the time between the two potentials; 0 if there is only one
  double elapsed_ = 0;           ///< since the newer
  Multipole earlier_multipole_;  ///< that of the earlier one
  bool has_new_levels_ = false;
};

}  // namespace strata
