// Exact sums on the device. Each worker of a kernel adds to its own, so none has to wait.
#pragma once

#include "kernels/launch.hpp"
#include "kernels/totals/exact_sum.hpp"

namespace strata {

/// By worker, and then by what is summed. A kernel leaves them normalised.
using WorkerSums = Kokkos::View<ExactSum**, Kokkos::LayoutRight, DeviceMemory>;

/// How many workers to share a list among. A short one is not worth many workers' carries.
inline int workers_for(const WorkerSums& sums, int items) {
  return std::min((items + 63) / 64, length_of(sums));
}

/// The first of `count` items that falls to a worker.
STRATA_INLINE int share_start(int count, int worker, int workers) {
  return static_cast<int>(std::int64_t{count} * worker / workers);
}

inline ExactSums sum_over_workers(const WorkerSums& on_device) {
  const auto sums = Kokkos::create_mirror_view_and_copy(Kokkos::HostSpace(), on_device);
  ExactSums totals(sums.extent(1));
  for (int worker = 0; worker < length_of(sums); ++worker) {
    for (int c = 0; c < sums.extent_int(1); ++c) totals[c].add(sums(worker, c));
  }
  return totals;
}

}  // namespace strata
