// Recovery from an unphysical state: every decision about it is made here. docs/scheme.md gives the
// reasons. Each remedy is tried only if the one before was not enough.
//
// 1. Repair the stage: redo the faces of each unphysical leaf with first-order fluxes. If the
//    equations have a floor, a leaf that is still unphysical is then put on it.
// 2. Take the global step again, with the leaf *guarded*: its faces are first order in every stage.
// 3. Take it again with half the time step.
// 4. Stop the run.
//
// Remedies 2 and 3, and the deferring below, need the state at the start of the global step. A
// uniform 3-D mesh does not keep it: see steps_keep_start().
//
// Checking a stage makes all ranks wait for each other, and the host for the device. So on several
// ranks or a GPU the checks are at first *deferred*: the news of an unphysical leaf comes with the
// next time step, and the global step is then taken again with a check after every stage. Deferring
// changes no result. A run with self-gravity never defers: its solves make the ranks wait anyway,
// and it can then do without a copy of the potential, which a new try solves for afresh.
#pragma once

#include <functional>
#include <map>

#include "src/evolve/hierarchy.hpp"

namespace strata {

/// All members but defers_checks() are collective.
class Recovery {
 public:
  /// `adaptation` is null for a static mesh.
  Recovery(StepContext& context, Hierarchy& hierarchy, bool positivity_fallback,
           const Adaptation* adaptation);

  /// Calls `global_step` until one try leaves every leaf physical. A check below abandons a try by
  /// throwing, and the next begins from the same state. Throws RunError for a leaf beyond rescue.
  void take_global_step(const std::function<void()>& global_step);

  /// Calls `work`, which may regrid and take one global step. If it throws MeshTooLarge, and the
  /// adaptation undoes steps, this first restores the mesh, the state and the clock. The step's own
  /// start would not do: it follows a regrid, which a resumed run would repeat.
  void undo_if_mesh_too_large(const std::function<void()>& work);

  bool defers_checks() const { return defers_checks_; }

  /// Checks and repairs a finished stage, whose ghosts have arrived. Returns the largest inverse
  /// time step of all ranks. Only for when checks are not deferred.
  double check_stage(int level, Stage stage, double dt);
  /// Takes the news that deferred checks bring.
  void check_deferred(bool all_physical) const;

  /// These go around a regrid within a global step.
  void before_regrid();
  void after_regrid() { place_guards(); }

 private:
  /// Where the global step began.
  struct Start {
    StepControl control;
    std::vector<Field> states;        ///< by level
    std::optional<MeshOutline> mesh;  ///< once a regrid may have changed it
  };

  void save_start();
  void return_to_start();
  double repair(SteppedLevel& level, const SweepTask& task);
  void put_on_floor(const Level& level, const CellSet& cells, const SweepTask& task);
  [[noreturn]] void escalate(const Level& level, const CellSet& stuck, const Field& conserved);
  void place_guards();
  void lift_guards();

  StepContext& context_;
  Hierarchy& hierarchy_;
  const bool positivity_fallback_;
  Mesh* adaptive_mesh_;
  const bool undoes_steps_;

  Start start_;
  bool defers_checks_ = false;
  bool must_check_next_step_ = false;
  CellSet repaired_;  ///< the leaves repaired so far in one level's step, which count once

  /// By level, the guarded leaves. After a regrid, the rank that lists one may no longer own it.
  std::map<int, CellSet> guarded_leaves_;
  /// By level, this rank's stored cells whose faces are first order: guarded leaves, and the
  /// Exterior children of the coarser level's. All ranks have entries for the same levels.
  std::map<int, CellSet> first_order_cells_;
};

}  // namespace strata
