// What a traversal is asked to do. Every traversal gives the same bits.
#pragma once

#include <cassert>
#include <type_traits>

#include "kernels/fields/field.hpp"
#include "kernels/fields/inverse_dt.hpp"

namespace strata {

/// One Runge-Kutta stage on one level.
///
/// A *flux register* keeps the flux through one face, for use outside the sweep. A level has one
/// for each face on the domain's boundary or beside another level, numbered by *slot*. The sweep
/// records its flux in `flux_registers`. For the first `imposed_slots` slots it instead takes the
/// flux in `imposed_fluxes`, in place of its own.
struct SweepTask {
  int dimensions;
  InverseWidths inverse_widths;
  Stage stage;
  double dt;
  Field input;   ///< conserved; valid within two cells of the swept ones
  Field start;   ///< the state at the start of the step
  Field output;  ///< may be the memory of `start`, but not of `input`
  Field flux_registers;
  Field imposed_fluxes;
  int imposed_slots;
  MaxInverseDt max_inverse_dt;  ///< the sweep raises it to each cell's CellResult::inverse_dt
  double signal_speed = 0;      ///< see EquationsBase::kTakesSignalSpeed
};

template <Stage Kind>
struct StageConstant : std::integral_constant<Stage, Kind> {
  static constexpr Stage kValue = Kind;  ///< for device code, which cannot call the base's members
};

/// Calls visit(stage) with the stage as a compile-time constant, within a kernel.
template <class Visit>
STRATA_INLINE void with_stage(Stage stage, const Visit& visit) {
  if (stage == Stage::kRate) return visit(StageConstant<Stage::kRate>{});
  if (stage == Stage::kPredict) return visit(StageConstant<Stage::kPredict>{});
  visit(StageConstant<Stage::kCorrect>{});
}

/// Calls visit(dimensions, stage) with the task's values as compile-time constants.
template <int MaxDimensions = 3, class Visit>
void with_constants(const SweepTask& task, const Visit& visit) {
  assert(task.dimensions >= 1 && task.dimensions <= MaxDimensions);
  assert(task.output.data() != task.input.data());
  if constexpr (MaxDimensions > 1) {
    if (task.dimensions < MaxDimensions) return with_constants<MaxDimensions - 1>(task, visit);
  }
  const std::integral_constant<int, MaxDimensions> dimensions;
  if (task.stage == Stage::kRate) visit(dimensions, StageConstant<Stage::kRate>{});
  if (task.stage == Stage::kPredict) visit(dimensions, StageConstant<Stage::kPredict>{});
  if (task.stage == Stage::kCorrect) visit(dimensions, StageConstant<Stage::kCorrect>{});
}

}  // namespace strata
