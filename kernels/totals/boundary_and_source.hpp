// Exact running totals of what has entered through the boundary, or come from source terms.
// Conservation is judged net of them.
#pragma once

#include "kernels/sweep_task.hpp"
#include "kernels/totals/worker_sums.hpp"

namespace strata {

/// The flux registers of a level's boundary faces: face f has the slots [first[f], first[f + 1]).
struct BoundarySlots {
  int first[7];
};

class BoundaryAndSourceTotals {
 public:
  explicit BoundaryAndSourceTotals(int fields);

  /// Adds what came in through the boundary in a step. `weight` is dt times the cell volume.
  void add_boundary_fluxes(const BoundarySlots& slots, const InverseWidths& inverse_widths,
                           double weight, const Field& first_stage,
                           const Field& second_stage) const;

  /// Remembers the totals, and returns to them.
  void save() const;
  void restore() const;

  /// This rank's totals so far, by field.
  ExactSums totals() const { return sum_over_workers(sums_); }

  const WorkerSums& sums() const { return sums_; }

 private:
  WorkerSums sums_, saved_;
};

}  // namespace strata
