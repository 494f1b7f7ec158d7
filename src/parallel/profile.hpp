// What `--profile` measures: the time of each kernel, and the bandwidth of the devices' memory.
#pragma once

#include <string>
#include <vector>

#include "kernels/fused/lane_counts.hpp"
#include "src/parallel/timers.hpp"

namespace strata {

struct KernelTime {
  std::string label;
  std::int64_t launches;  ///< on all ranks
  Spread seconds;
};

struct Profile {
  std::vector<KernelTime> kernels;
  double bandwidth;    ///< bytes a second, with all ranks and threads streaming at once
  LaneCounts lanes{};  ///< of the fused traversal, on all ranks
  /// In tagging, regridding and migration, but in no kernel of the device or the host.
  Spread serial_regrid_seconds{};
};

/// From now on every kernel is fenced and timed. This takes the place of a loaded Kokkos tool.
void start_timing_kernels();
bool is_timing_kernels();
void forget_kernel_times();
void count_lanes(const LaneCounts& lanes);

/// Counts the time that it lives, less that of the timed kernels, as a regrid's serial time.
class SerialRegridTime {
 public:
  SerialRegridTime();
  SerialRegridTime(const SerialRegridTime&) = delete;
  SerialRegridTime& operator=(const SerialRegridTime&) = delete;
  ~SerialRegridTime();

 private:
  double kernel_seconds_before_;
  Stopwatch watch_;
};

/// Collective. Stops timing kernels, and measures the bandwidth.
Profile finish_profile(const Communicator& comm);

}  // namespace strata
