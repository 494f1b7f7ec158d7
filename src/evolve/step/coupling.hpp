// Everything that passes between a coarse level and the next finer one.
#pragma once

#include "kernels/fields/copy.hpp"
#include "kernels/levels/family.hpp"
#include "kernels/levels/flux_registers.hpp"
#include "src/evolve/step/context.hpp"
#include "src/evolve/step/level_fields.hpp"
#include "src/mesh/cell_transfer.hpp"
#include "src/mesh/restriction.hpp"

namespace strata {

/// All members are collective.
class Coupling {
 public:
  Coupling(StepContext& context, const Level& coarse, const LevelFields& coarse_fields,
           const Level& fine, const LevelFields& fine_fields);

  /// The fine level's Exterior cells are interpolated from their parents. The parents' states and
  /// rates are sent once for each coarse step. They serve all four fine stages, whatever time steps
  /// those turn out to take. The states travel while the coarse rate is found, and the rates during
  /// the first fine stage.
  void send_parent_state();
  void send_parent_rate();

  /// Fills the coarse/fine Exterior of a fine field, at the fine level's time plus `ahead`.
  /// Those cells must then stay as they are until the next call, which may copy them.
  void prolong_into(const Field& fine_field, double ahead);

  /// Notes a fine step, and gives the job that records its fluxes through the coarse/fine faces.
  Job<AverageFluxes> record_fine_step(double dt);

  /// How far the fine level has gone since send_parent_state().
  double elapsed() const { return elapsed_; }

  /// Leaves the time-averaged fine fluxes in the coarse level's `fine_fluxes`.
  /// This rank's own are there after begin_fine_fluxes().
  void begin_fine_fluxes();
  void finish_fine_fluxes();

  /// Sets the covered coarse cells, ghosts included, to the mean of their children.
  void begin_restriction();
  void finish_restriction();

  /// For recovery. Until thaw_parents(), the Exterior children of these coarse leaves take their
  /// parent's state at the start of its step, so that a first-order flux cannot take more than the
  /// parent has. Returns those children.
  CellSet freeze_parents(const CellSet& coarse_cells);
  void thaw_parents() {
    frozen_parents_ = frozen_children_ = {};
    prolonged_ = {};
  }

 private:
  /// An array whose Exterior holds the values of one time.
  struct Prolonged {
    Field field;
    std::optional<double> elapsed;
  };

  void interpolate_parents(double elapsed, const Field& fine_field) const;

  StepContext& context_;
  const Level &coarse_, &fine_;
  const LevelFields &coarse_fields_, &fine_fields_;
  int fields_;
  double elapsed_ = 0;

  Field parent_state_, parent_rate_;
  CellTransfer states_, rates_;
  List<Family> families_;
  Prolonged prolonged_;                         ///< by the last prolong_into()
  ParentsAtBoundary parents_at_boundary_{};     ///< if it prolongs from rates
  Field parent_primitive_;                      ///< if it does not
  CopiedSpans parent_boundary_, exterior_;      ///< the same
  List<int> frozen_parents_, frozen_children_;  ///< pair by pair

  MeanOfFaces flux_source_;
  List<int> inner_slots_;
  Exchange fluxes_;

  Restriction restriction_;
};

}  // namespace strata
