// Launching kernels whose threads are independent.
#pragma once

#include <functional>
#include <type_traits>

#include "kernels/list.hpp"

namespace strata {

/// For a count that is not negative.
inline int divide_up(int count, int divisor) {
  return count / divisor + (count % divisor != 0 ? 1 : 0);
}

/// While set, this runs a CPU's kernels in Kokkos's place. Tests use it to take the iterations in
/// orders that only a GPU would.
using Scheduler = std::function<void(int count, const std::function<void(int)>& iteration)>;
inline Scheduler stand_in_scheduler;

/// The body's stores must leave the body itself alone, as in any kernel.
template <class Body>
__attribute__((noinline)) void run_in_order(int count, const Body& __restrict body) {
  for (int i = 0; i < count; ++i) body(i);
}

/// Calls body(i) for 0 <= i < count, in any order, on the device. Labels are keys of the report's
/// profile, so a kernel keeps its label when the code around it is renamed.
template <class Body>
void launch(const char* label, int count, const Body& body, const Device& instance = Device()) {
  if (count == 0) return;
  if constexpr (kDeviceIsHost) {
    if (stand_in_scheduler) return stand_in_scheduler(count, std::cref(body));
    if (!is_worth_a_launch(count, instance.concurrency())) return run_in_order(count, body);
  }
  Kokkos::parallel_for(label, with_body_as_argument(LaunchPolicy(instance, 0, count)), body);
}

/// A kernel that has not been launched yet.
template <class Body>
struct [[nodiscard]] Job {
  const char* label;
  int count;
  Body body;
};

template <class Body>
void launch(const Job<Body>& job) {
  launch(job.label, job.count, job.body);
}

/// The threads of one job, and then those of another.
template <class First, class Second>
struct MergedBodies {
  int first_count;
  First first;
  Second second;

  STRATA_INLINE void operator()(int i) const {
    if (i < first_count) {
      first(i);
    } else {
      second(i - first_count);
    }
  }
};

/// One job that does several, none of which may read or write what another writes.
template <class First, class Second, class... More>
auto merged(const char* label, const Job<First>& first, const Job<Second>& second,
            const More&... more) {
  Job<MergedBodies<First, Second>> both{
      label, first.count + second.count, {first.count, first.body, second.body}};
  if constexpr (sizeof...(More) == 0) {
    return both;
  } else {
    return merged(label, both, more...);
  }
}

/// Raises a value that many threads share to at least every lane of `value`. Neither is negative.
template <class Real>
STRATA_INLINE void raise_to(double& shared, Real value) {
  double largest = lane(value, 0);
  if constexpr (!std::is_same_v<Real, double>) {
    for (int i = 1; i < kLanes; ++i) largest = greater(largest, lane(value, i));
  }
  if (!(largest > shared)) return;
  if constexpr (kDeviceIsHost) {
    Kokkos::atomic_fetch_max(&shared, largest);
  } else {
    // Such doubles have the order of their bits, and a GPU's atomic maximum is for integers only.
    using Word = unsigned long long;
    Kokkos::atomic_fetch_max(reinterpret_cast<Word*>(&shared), load_lanes<Word>(&largest));
  }
}

}  // namespace strata
