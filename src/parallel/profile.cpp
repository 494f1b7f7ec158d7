#include "src/parallel/profile.hpp"

#include <map>

#include "kernels/bandwidth.hpp"

namespace strata {
namespace {

struct KernelTally {
  std::int64_t launches = 0;
  double seconds = 0;
};

// Kokkos's callbacks take no pointer to a state of their own.
bool is_timing = false;
std::map<std::string, KernelTally, std::less<>> kernel_tallies;
KernelTally* running_kernel = nullptr;
Stopwatch kernel_watch;
LaneCounts lane_tally{};
double kernel_seconds = 0;
double serial_regrid_seconds = 0;

void before_kernel(const char* label, std::uint32_t /*device*/, std::uint64_t* /*id*/) {
  auto entry = kernel_tallies.find(label);
  running_kernel = entry != kernel_tallies.end() ? &entry->second : &kernel_tallies[label];
  Kokkos::fence();  // every instance, since the kernel may be on any
  kernel_watch = {};
}

void after_kernel(std::uint64_t /*id*/) {
  Kokkos::fence();
  const double seconds = kernel_watch.seconds();
  running_kernel->seconds += seconds;
  kernel_seconds += seconds;
  ++running_kernel->launches;
}

/// The median of a few passes, each as long as its slowest rank.
double measure_bandwidth(const Communicator& comm) {
  const Triad triad;
  std::array<double, 7> seconds{};
  for (double& pass : seconds) {
    comm.barrier();
    const Stopwatch watch;
    triad.run();
    pass = comm.max(watch.seconds());
  }
  std::sort(seconds.begin(), seconds.end());
  return comm.sum(triad.bytes()) / seconds[seconds.size() / 2];
}

}  // namespace

void start_timing_kernels() {
  is_timing = true;
  Kokkos::Tools::Experimental::set_begin_parallel_for_callback(before_kernel);
  Kokkos::Tools::Experimental::set_end_parallel_for_callback(after_kernel);
}

bool is_timing_kernels() { return is_timing; }

void forget_kernel_times() {
  kernel_tallies.clear();
  lane_tally = {};
  serial_regrid_seconds = 0;
}

void count_lanes(const LaneCounts& lanes) { lane_tally += lanes; }

SerialRegridTime::SerialRegridTime() : kernel_seconds_before_(kernel_seconds) {}

SerialRegridTime::~SerialRegridTime() {
  serial_regrid_seconds += watch_.seconds() - (kernel_seconds - kernel_seconds_before_);
}

Profile finish_profile(const Communicator& comm) {
  is_timing = false;
  Kokkos::Tools::Experimental::set_begin_parallel_for_callback(nullptr);
  Kokkos::Tools::Experimental::set_end_parallel_for_callback(nullptr);
  Profile profile{{}, measure_bandwidth(comm)};
  profile.lanes = {comm.sum(lane_tally.cells), comm.sum(lane_tally.pack),
                   comm.sum(lane_tally.reconstruct), comm.sum(lane_tally.solve),
                   comm.sum(lane_tally.update)};
  profile.serial_regrid_seconds = spread_of(comm, serial_regrid_seconds);
  // Not every rank launches every kernel.
  while (const auto label =
             comm.first_of(kernel_tallies.empty() ? std::nullopt
                                                  : std::optional(kernel_tallies.begin()->first))) {
    const KernelTally mine = kernel_tallies[*label];
    kernel_tallies.erase(*label);
    profile.kernels.push_back({*label, comm.sum(mine.launches), spread_of(comm, mine.seconds)});
  }
  return profile;
}

}  // namespace strata
