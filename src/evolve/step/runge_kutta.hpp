// The arithmetic of one level's step: Heun's two-stage Runge-Kutta method (the paper's
// section 3.4).
//
//   predicted = U + dt L(U)
//   corrected = (U + predicted + dt L(predicted)) / 2
//
// Each member works on the cells that it is given, and only begin_second_stage() may send a
// message. Schedule chooses the cells and their order.
#pragma once

#include "kernels/levels/flux_registers.hpp"
#include "src/evolve/gravity/gravity_source.hpp"
#include "src/evolve/step/context.hpp"
#include "src/evolve/step/level_fields.hpp"
#include "src/evolve/step/problem_source.hpp"
#include "src/evolve/step/sides.hpp"

namespace strata {

/// Leaves whose first stage is taken from a stored rate.
struct RatedLeaves {
  Spans all;
  List<FineFluxCell> beside_finer_level;
};

/// Cells that are swept together.
struct SweptCells {
  SweepPlan plan;
  PlacedSpans for_problem_source;
  Spans for_gravity;
};

class RungeKutta {
 public:
  RungeKutta(StepContext& context, const Level& level, LevelFields& fields,
             MaxInverseDt max_inverse_dt);

  /// Call it whenever the level's leaves have changed.
  void list_leaves();

  /// The times of the state and of the predicted state, for the sides and the problem's source.
  /// Set each before its array is swept or tagged.
  void set_start_time(double time) { sides_.set_time(start_time_ = time); }
  void set_end_time(double time) { sides_.set_time(end_time_ = time); }

  double start_time() const { return start_time_; }
  const Sides& sides() const { return sides_; }

  SweptCells plan(const CellSet& cells) const;

  /// Whether predict_from_rate() gives the bits of a sweep's first stage.
  bool may_predict_from_rate() const { return !problem_source_ && !gravity_; }

  /// Which arrays a stage reads and writes. kRate ignores `dt`.
  SweepTask task(Stage stage, double dt) const;

  /// Fills the cells beyond the domain's boundary.
  void fill_boundary(const Field& conserved) const { sides_.fill(conserved); }
  /// The same, if the traversal reads them. It comes before any sweep of the array.
  void prepare_to_sweep(const Field& conserved) const {
    if (context_.sweeper.reads_boundary_cells()) fill_boundary(conserved);
  }

  /// Does a task on the plan's cells. Its input needs current ghost and Exterior cells.
  void sweep(const SweptCells& cells, const SweepTask& task, const Device& instance) const;

  /// Self-gravity's part, if there is any, of a rate that has been swept, and of a second stage
  /// that is about to be. The second is collective.
  void complete_rate() const {
    if (gravity_) gravity_->add_to_rate();
  }
  void begin_second_stage(double dt) const {
    if (gravity_) gravity_->begin_second_stage(dt);
  }
  /// Undoes a finished task's kick by self-gravity for a `sign` of -1, and redoes it for 1. Returns
  /// whether there is one.
  bool kick(const SweepTask& task, int sign) const {
    if (!gravity_ || task.stage != Stage::kPredict || &level_ != &context_.mesh.finest())
      return false;
    gravity_->kick_predicted(sign * task.dt);
    return true;
  }

  /// The first stage of leaves whose rate is known. Where they share a face with the finer level,
  /// its flux first replaces their own. Any `covered` cells take that stage too; only the second
  /// stage of the leaves beside them reads their result.
  void predict_from_rate(const RatedLeaves& leaves, double dt, const Spans& covered = {}) const;

  /// Adds to the totals the source terms of a stage.
  void record_sources(Stage stage, double dt) const;

  /// Once both stages are final: the job that adds what crossed the boundary to the totals.
  auto record_boundary_fluxes(double dt) const {
    return context_.totals.boundary_fluxes(boundary_slots(), inverse_widths_,
                                           dt * level_.domain.cell_volume(), fields_.first_fluxes,
                                           fields_.second_fluxes);
  }

 private:
  BoundarySlots boundary_slots() const;
  double time_of(Stage stage) const { return stage == Stage::kCorrect ? end_time_ : start_time_; }

  StepContext& context_;
  const Level& level_;
  LevelFields& fields_;
  MaxInverseDt max_inverse_dt_;
  InverseWidths inverse_widths_;
  Sides sides_;
  Spans leaves_;  ///< listed only for source terms
  double start_time_ = 0, end_time_ = 0;

  ProblemSource problem_source_;
  PlacedSpans placed_leaves_;
  MaxInverseDt unheeded_;  ///< for sweeps whose result the problem's source will change

  std::unique_ptr<GravitySource> gravity_;  ///< null without self-gravity
};

}  // namespace strata
