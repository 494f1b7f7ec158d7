// The fused traversal's use of flux registers. SweepTask says what they are for.
#pragma once

#include "kernels/fused/tile.hpp"

namespace strata::fused {

/// A task's registers, from one field on.
struct FluxRegisters {
  double* recorded;
  const double* imposed;
  std::ptrdiff_t recorded_stride, imposed_stride;
  int imposed_slots;

  STRATA_INLINE FluxRegisters(const SweepTask& task, int field)
      : recorded(task.flux_registers.data() + field * stride_of(task.flux_registers)),
        imposed(task.imposed_fluxes.data() + field * stride_of(task.imposed_fluxes)),
        recorded_stride(stride_of(task.flux_registers)),
        imposed_stride(stride_of(task.imposed_fluxes)),
        imposed_slots(task.imposed_slots) {}
};

template <int Fields>
STRATA_INLINE void copy_fluxes(int length, const double* from, std::ptrdiff_t from_stride,
                               double* to, std::ptrdiff_t to_stride) {
  if (length < kLanes) {
    do {
      store_values(to++, to_stride, load_values<double, Fields>(from++, from_stride));
    } while (--length > 0);
    return;
  }
  // The last vector may overlap the one before.
  for (int i = 0; i < length; i += kLanes) {
    const int at = i < length - kLanes ? i : length - kLanes;
    store_values(to + at, to_stride, load_values<Lanes, Fields>(from + at, from_stride));
  }
}

/// Records the fluxes of the listed faces of a row, or replaces them.
template <int Fields>
STRATA_ROW_LOOP void apply_registers(const FluxRegisters& given, const RowFaces* first,
                                     const RowFaces* last, const FaceRows& rows) {
  // Each kind of face has its own slots, which makes too many streams for the processor to follow.
  constexpr int kAhead = 12;
  const FluxRegisters registers = given;
  for (; first != last; ++first) {
    const RowFaces faces = *first;
    double* flux = rows.of[faces.face] + faces.x;
    if (faces.first_slot < registers.imposed_slots) {
      const double* imposed = registers.imposed + faces.first_slot;
      Upcoming{imposed, registers.imposed_stride}.fetch<Fields>(kAhead);
      copy_fluxes<Fields>(faces.length, imposed, registers.imposed_stride, flux, kLine);
    } else {
      double* recorded = registers.recorded + faces.first_slot;
      Upcoming{recorded, registers.recorded_stride}.fetch<Fields>(kAhead);
      copy_fluxes<Fields>(faces.length, flux, kLine, recorded, registers.recorded_stride);
    }
  }
}

}  // namespace strata::fused
