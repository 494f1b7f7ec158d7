// The last resort for a cell that first-order fluxes have left unphysical: the equations' floor.
#pragma once

#include "kernels/sweep_task.hpp"
#include "kernels/totals/device_sums.hpp"

namespace strata::fallback {

/// Changes the cells, and gives the changes as the terms of sums: see DeviceSums.
template <class Equations>
struct ApplyFloor {
  static constexpr int kSums = Equations::kFields;

  Equations equations;
  List<int> cells;
  Field input, output;
  double weight;

  template <class Sums>
  STRATA_INLINE void operator()(int /*group*/, Share share, Sums& sums) const {
    for (int i = share.first; i < share.end; i += share.stride) {
      const Conserved<Equations> failed = read_fields<kSums>(output, cells(i));
      Conserved<Equations> change = equations.floored(failed, read_fields<kSums>(input, cells(i)));
      // The recovery has other means for such a cell.
      if (!equations.is_admissible(equations.to_primitive(change))) continue;
      write(output, cells(i), change);
      for (int c = 0; c < kSums; ++c) change[c] = weight * (change[c] - failed[c]);
      sums.add(change);
    }
  }
};

template <class Equations>
void apply_floor([[maybe_unused]] const Equations& equations,
                 [[maybe_unused]] const List<int>& cells, [[maybe_unused]] const SweepTask& task,
                 [[maybe_unused]] double weight, [[maybe_unused]] const DeviceSums& sums) {
  if constexpr (Equations::kHasFloor) {
    sums.add("strata::floor", length_of(cells), 1,
             ApplyFloor<Equations>{equations, cells, task.input, task.output, weight});
  }
}

}  // namespace strata::fallback
