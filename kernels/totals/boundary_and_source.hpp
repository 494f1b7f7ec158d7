// Exact running totals of what has entered through the boundary, or come from source terms.
// Conservation is judged net of them.
#pragma once

#include "kernels/sweep_task.hpp"
#include "kernels/totals/device_sums.hpp"

namespace strata {

/// The flux registers of a level's boundary faces: face f has the slots [first[f], first[f + 1]).
struct BoundarySlots {
  int first[7];
};

/// What came in through each slot in a step. A field is a group.
struct BoundaryFluxTerms {
  static constexpr int kSums = 1;

  BoundarySlots slots;
  InverseWidths inverse_widths;
  double weight;
  Field first_stage, second_stage;

  template <class Sums>
  STRATA_INLINE void operator()(int c, Share share, Sums& sums) const {
    const double* first_flux = &first_stage(0, c);
    const double* second_flux = &second_stage(0, c);
    const int end = slots.first[0] + share.end;
    int slot = slots.first[0] + share.first;
    for (int face = 0; face < 6; ++face) {
      const double inward = (face % 2 == 0 ? 0.5 : -0.5) * inverse_widths.along[face / 2];
      const int stop = slots.first[face + 1] < end ? slots.first[face + 1] : end;
      for (; slot < stop; slot += share.stride)
        sums.add({{inward * weight * (first_flux[slot] + second_flux[slot])}});
    }
  }
};

class BoundaryAndSourceTotals {
 public:
  explicit BoundaryAndSourceTotals(int fields)
      : fields_(fields),
        sums_("strata::totals", 2 * fields),
        saved_("strata::totals::saved", 2 * fields) {}

  /// The job that adds what came in through the boundary in a step. `weight` is dt times the cell
  /// volume.
  auto boundary_fluxes(const BoundarySlots& slots, const InverseWidths& inverse_widths,
                       double weight, const Field& first_stage, const Field& second_stage) const {
    return sums_.adding("strata::ledger::walls", slots.first[6] - slots.first[0],
                        field_count(first_stage),
                        BoundaryFluxTerms{slots, inverse_widths, weight, borrowed(first_stage),
                                          borrowed(second_stage)});
  }

  /// Adds source terms, which are one group of sums: tracers have no sources.
  template <class Terms>
  void add_sources(const char* label, int items, const Terms& terms) const {
    launch(sums_.adding(label, items, 1, terms, fields_));
  }

  /// Remembers the totals, and returns to them.
  void save() const { saved_.copy_from(sums_); }
  void restore() const { sums_.copy_from(saved_); }

  /// This rank's totals so far, by field.
  ExactSums totals() const {
    ExactSums sums = sums_.totals();
    for (int c = 0; c < fields_; ++c) sums[c].add(sums[fields_ + c]);
    sums.resize(fields_);
    return sums;
  }
  /// The sources' part of them.
  ExactSums from_sources() const {
    const ExactSums sums = sums_.totals();
    return {sums.begin() + fields_, sums.end()};
  }

  const DeviceSums& sums() const { return sums_; }
  /// Where the sources' sums begin among them.
  int first_source() const { return fields_; }

 private:
  int fields_;
  DeviceSums sums_, saved_;  ///< the boundary's, and then the sources'
};

}  // namespace strata
