// One global step: the recursion over levels (the paper's Algorithms 3 and 4).
//
// Start at step_level(). It leaves the arithmetic of each stage to step/runge_kutta.hpp, the order
// of cells and messages to step/schedule.hpp, what passes between levels to step/coupling.hpp, and
// unphysical states to recovery/recovery.hpp.
#pragma once

#include "src/evolve/flow.hpp"
#include "src/evolve/hierarchy.hpp"
#include "src/evolve/recovery/range_keeper.hpp"
#include "src/evolve/recovery/recovery.hpp"
#include "src/evolve/regrid/regridder.hpp"

namespace strata {

/// All members but the accessors are collective.
class Subcycling {
 public:
  Subcycling(const Mesh& mesh, const System& system, const StepOptions& options, Timers& timers,
             const Adaptation* adaptation);

  StepContext& context() { return context_; }
  Hierarchy& hierarchy() { return hierarchy_; }
  Recovery& recovery() { return recovery_; }
  RangeKeeper& range_keeper() { return range_keeper_; }

  /// See Flow.
  void step(double stop_time);

  /// Takes the inflow sides' states at the present time. Throws RunError if one is bad.
  void adopt_inflow();
  bool regrid_all() { return regrid_between_steps(0); }

 private:
  void step_level(int l);
  void step_finest_level(int l);
  void step_coarse_level(int l);
  void prepare_first_stage(int l);
  void prepare_second_stage(int l, double dt);
  bool may_change_inflow() const;
  void limit_step_by_inflow(const std::vector<double>& times);
  void stop_on_bad_inflow();
  void check_first_stage(int l, double dt);
  void finish_step(int l, double dt);
  void record_step(int l, double dt);
  bool regrid_between_steps(int base);
  void solve_for_potential();
  void regrid_within_step(int coarsest);
  void begin_courant_reduction();
  void await_time_step_or_retry();

  StepContext context_;
  Hierarchy hierarchy_;
  CourantReduction courant_reduction_;
  Recovery recovery_;
  RangeKeeper range_keeper_;
  Regridder regridder_;
};

}  // namespace strata
