#include "kernels/totals/device_sums.hpp"

#include "kernels/copy_to_host.hpp"

namespace strata {
namespace {

/// On a GPU, enough that a warp's atomic additions seldom meet, in a few pages of memory.
int replicas_for(int sums) {
  constexpr int kMostSums = (32 << 10) / sizeof(ExactSum);
  return kDeviceIsHost ? worker_count() : std::clamp(kMostSums / sums, 1, 16);
}

/// Calls body(s, d) for each digit d of each of `sums` sums s.
template <class Body>
void launch_on_digits(const char* label, int sums, const Body& body) {
  constexpr int kThreadsPerSum = kDeviceIsHost ? 1 : ExactSum::kDigits;
  launch(
      label, sums * kThreadsPerSum, KOKKOS_LAMBDA(int thread) {
        for (int d = thread % kThreadsPerSum; d < ExactSum::kDigits; d += kThreadsPerSum)
          body(thread / kThreadsPerSum, d);
      });
}

struct ClearDigit {
  ExactSum* sums;

  STRATA_INLINE void operator()(int s, int d) const { sums[s].digit[d] = 0; }
};

struct CopyDigit {
  const ExactSum* from;
  ExactSum* to;

  STRATA_INLINE void operator()(int s, int d) const { to[s].digit[d] = from[s].digit[d]; }
};

struct AddReplicas {
  ExactSum* sums;
  int count, replicas;

  STRATA_INLINE void operator()(int s, int d) const {
    std::int64_t total = 0;
    for (int r = 0; r < replicas; ++r) total += sums[r * count + s].digit[d];
    sums[replicas * count + s].digit[d] = total;
  }
};

}  // namespace

DeviceSums::DeviceSums(const std::string& label, int count)
    : count_(count),
      replicas_(replicas_for(count)),
      sums_(allocate_list<ExactSum>(label, replicas_ == 1 ? count : (replicas_ + 1) * count)) {
  clear();
}

DeviceSums::Division DeviceSums::divide(int items, int groups, int band) const {
  // With a stand-in scheduler, a CPU does as a GPU would.
  if (kDeviceIsHost && !stand_in_scheduler) {
    constexpr int kLeastItems = 64;  // fewer are not worth a thread's carries
    const int items_per_thread = std::max(divide_up(items, replicas_), kLeastItems);
    return {divide_up(items, items_per_thread), items_per_thread, false};
  }
  // A thread takes enough items to repay its atomic additions, and more once a GPU is full. The
  // upper limit keeps those additions under 2^40, so a million at once cannot overflow a digit.
  constexpr int kThreadsToFill = 1 << 17;
  const int items_per_thread = std::clamp(items / (kThreadsToFill / groups), 8, 256);
  return {divide_up(items, band * items_per_thread) * band * groups, items_per_thread, true};
}

void DeviceSums::clear() const {
  launch_on_digits("strata::sums::clear", replicas_ * count_, ClearDigit{sums_.data()});
}

void DeviceSums::copy_from(const DeviceSums& other) const {
  assert(other.count_ == count_);
  launch_on_digits("strata::ledger::copy", replicas_ * count_,
                   CopyDigit{other.sums_.data(), sums_.data()});
}

ExactSums DeviceSums::totals() const {
  if (replicas_ > 1) {
    launch_on_digits("strata::sums::add_replicas", count_,
                     AddReplicas{sums_.data(), count_, replicas_});
  }
  ExactSums totals(count_);
  copy_to_host(sums_, replicas_ > 1 ? replicas_ * count_ : 0, count_, totals.data());
  for (ExactSum& total : totals) total.normalise();
  return totals;
}

}  // namespace strata
