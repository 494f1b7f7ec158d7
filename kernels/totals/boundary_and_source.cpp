#include "kernels/totals/boundary_and_source.hpp"

namespace strata {
namespace {

void copy_sums(const WorkerSums& from, const WorkerSums& to) {
  const int fields = from.extent_int(1);
  launch(
      "strata::ledger::copy", length_of(from) * fields,
      KOKKOS_LAMBDA(int i) { to(i / fields, i % fields) = from(i / fields, i % fields); });
}

}  // namespace

BoundaryAndSourceTotals::BoundaryAndSourceTotals(int fields)
    : sums_("strata::totals", worker_count(), fields),
      saved_("strata::totals::saved", worker_count(), fields) {}

void BoundaryAndSourceTotals::save() const { copy_sums(sums_, saved_); }
void BoundaryAndSourceTotals::restore() const { copy_sums(saved_, sums_); }

void BoundaryAndSourceTotals::add_boundary_fluxes(const BoundarySlots& slots,
                                                  const InverseWidths& inverse_widths,
                                                  double weight, const Field& first_stage,
                                                  const Field& second_stage) const {
  const WorkerSums sums = sums_;
  const int workers = workers_for(sums, slots.first[6] - slots.first[0]);
  launch(
      "strata::ledger::walls", workers, KOKKOS_LAMBDA(int worker) {
        for (int c = 0; c < sums.extent_int(1); ++c) {
          ExactSum& sum = sums(worker, c);
          const double* first_flux = &first_stage(0, c);
          const double* second_flux = &second_stage(0, c);
          for (int face = 0; face < 6; ++face) {
            const double inward = (face % 2 == 0 ? 0.5 : -0.5) * inverse_widths.along[face / 2];
            const int first = slots.first[face];
            const int count = slots.first[face + 1] - first;
            const int end = first + share_start(count, worker + 1, workers);
            for (int slot = first + share_start(count, worker, workers); slot < end; ++slot)
              sum.add(inward * weight * (first_flux[slot] + second_flux[slot]));
          }
          sum.normalise();
        }
      });
}

}  // namespace strata
