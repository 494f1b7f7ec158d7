// Keeps each tracer within the range that it had at the start. The fluxes nearly always do so by
// themselves; docs/scheme.md says when they do not.
//
// A tracer that has strayed is clipped, and the mass that this removes or adds is spread over the
// leaves in which it is mixed. The flow and the other tracers are not touched.
#pragma once

#include "kernels/recovery/tracer_range.hpp"
#include "src/evolve/hierarchy.hpp"

namespace strata {

class RangeKeeper {
 public:
  RangeKeeper(StepContext& context, Hierarchy& hierarchy)
      : context_(context), hierarchy_(hierarchy) {}

  /// Takes each tracer's range.
  void keep_within(const std::vector<FractionRange>& ranges);

  /// Collective. Comes after each global step.
  void repair_strays();

 private:
  std::vector<int> find_strays();
  void repair(int tracer);

  StepContext& context_;
  Hierarchy& hierarchy_;
  std::vector<FractionRange> ranges_;
  List<FractionRange> tolerated_;
  StrayFlags flags_;
};

}  // namespace strata
