// A coarse leaf takes the fine level's fluxes on the faces that they share, so that what leaves one
// level enters the other. This does the job of refluxing, but before the coarse stages, not after.
#pragma once

#include "kernels/sweep_task.hpp"

namespace strata {

/// Folds a step's two stages into the time average of `slots` slots from `first` on, which `mean`
/// holds from its entry 0. `share` is this step's part of the time so far: 1 starts afresh.
struct AverageFluxes {
  /// A CPU is quicker with one field at a time, since it then reads few places at once.
  static constexpr int kSlotsPerThread = kDeviceIsHost ? 512 : 1;

  Field first_stage, second_stage;
  int first, slots;
  double share;
  Field mean;

  STRATA_INLINE void operator()(int thread) const {
    const int begin = thread * kSlotsPerThread;
    const int end = slots - begin < kSlotsPerThread ? slots : begin + kSlotsPerThread;
    for (int c = 0; c < field_count(mean); ++c) {
      for (int i = begin; i < end; i += kLanes) {
        const Lanes flux = 0.5 * (load_lanes<Lanes>(&first_stage(first + i, c)) +
                                  load_lanes<Lanes>(&second_stage(first + i, c)));
        const Lanes so_far = share == 1 ? flux : load_lanes<Lanes>(&mean(i, c));
        store_lanes(&mean(i, c), share == 1 ? flux : so_far + share * (flux - so_far));
      }
    }
  }
};

/// A leaf beside the finer level, with the slot of each face (2 * axis + side) that they share.
/// Other faces have negative slots.
struct FineFluxCell {
  int cell;
  int slot[6];
};

/// Changes the rate of each cell to what the fine fluxes give in place of the coarse ones.
struct ImposeFineFluxes {
  List<FineFluxCell> cells;
  InverseWidths inverse_widths;
  Field coarse_fluxes, fine_fluxes, rate;

  STRATA_INLINE void operator()(int i) const {
    const FineFluxCell cell = cells(i);
    if constexpr (kDeviceIsHost) {
      constexpr int kAhead = 8;
      for (int c = 0; i + kAhead < length_of(cells) && c < field_count(rate); ++c)
        fetch_soon(&rate(cells(i + kAhead).cell, c));
    }
    for (int c = 0; c < field_count(rate); ++c) {
      double inflow[3] = {};
      for (int face = 0; face < 6; ++face) {
        const int slot = cell.slot[face];
        if (slot < 0) continue;
        const double change = fine_fluxes(slot, c) - coarse_fluxes(slot, c);
        inflow[face / 2] += face % 2 == 0 ? change : -change;
      }
      rate(cell.cell, c) += rate_from_inflow<3>(inverse_widths, inflow);
    }
  }
};

}  // namespace strata
