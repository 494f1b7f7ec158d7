// The back end's traits: what differs between Kokkos's back ends and versions in memory, launches
// and fences. Only this file and the folder backend/ may name a back end.
#pragma once

#include <Kokkos_Core.hpp>
#include <string_view>

#include "kernels/gpu_devices.hpp"
#include "kernels/scheme/real.hpp"

namespace strata {

using Device = Kokkos::DefaultExecutionSpace;
using DeviceMemory = Device::memory_space;

// STRATA_MPICH_GPU is the kind of GPU as MPIX_GPU_query_support() knows it.
#if defined(KOKKOS_ENABLE_CUDA)
inline constexpr const char* kGpuKind = "CUDA";
#define STRATA_MPICH_GPU MPIX_GPU_SUPPORT_CUDA
using PinnedMemory = Kokkos::CudaHostPinnedSpace;
#elif defined(KOKKOS_ENABLE_HIP)
inline constexpr const char* kGpuKind = "HIP";
#define STRATA_MPICH_GPU MPIX_GPU_SUPPORT_HIP
#if KOKKOS_VERSION < 40000
using PinnedMemory = Kokkos::Experimental::HIPHostPinnedSpace;
#else
using PinnedMemory = Kokkos::HIPHostPinnedSpace;
#endif
#elif defined(KOKKOS_ENABLE_SYCL)
inline constexpr const char* kGpuKind = "SYCL";
#define STRATA_MPICH_GPU MPIX_GPU_SUPPORT_ZE
using PinnedMemory = Kokkos::SYCLHostUSMSpace;
#else
inline constexpr const char* kGpuKind = "";
using PinnedMemory = Kokkos::HostSpace;
#endif

inline constexpr bool kDeviceIsHost = std::is_same_v<Device, Kokkos::DefaultHostExecutionSpace>;
static_assert(kDeviceIsHost == (kGpuKind[0] == '\0'),
              "Strata reaches GPUs through CUDA, HIP or SYCL");
inline constexpr bool kIsCuda = std::string_view(kGpuKind) == "CUDA";

/// A span of adjacent cells is one vector loop on a CPU, and one thread a cell on a GPU.
inline constexpr int kMaxSpanLength = kDeviceIsHost ? 512 : 16;
inline constexpr int kThreadsPerSpan = kDeviceIsHost ? 1 : kMaxSpanLength;

/// Small blocks leave a GPU's threads enough registers for a Riemann solve.
using LaunchPolicy =
    Kokkos::RangePolicy<Device, Kokkos::IndexType<int>, Kokkos::LaunchBounds<128, 1>>;

/// The least scratch that a multiprocessor of this build's GPU has for all its teams.
#if defined(KOKKOS_ARCH_AMPERE80) || defined(KOKKOS_ARCH_HOPPER90)
inline constexpr std::size_t kMultiprocessorScratchBytes = 164 << 10;
#else
inline constexpr std::size_t kMultiprocessorScratchBytes = 64 << 10;
#endif

/// For teams of `Size` threads, of which an NVIDIA multiprocessor must hold `Resident`. HIP gives
/// the second number another meaning, and SYCL ignores it.
template <int Size, int Resident>
using TeamBounds = Kokkos::LaunchBounds<(Size + 63) / 64 * 64, kIsCuda ? Resident : 1>;

/// Kokkos would pass a body of over 512 bytes through constant memory, and so wait for the kernel
/// before it.
template <class Policy>
auto with_body_as_argument(const Policy& policy) {
  return Kokkos::Experimental::require(policy,
                                       Kokkos::Experimental::WorkItemProperty::HintLightWeight);
}

/// How many threads kernels with private scratch memory use.
inline int worker_count() { return kDeviceIsHost ? Device().concurrency() : 256; }

/// Whether Kokkos should run a loop on a host that has this many threads. If only one would work,
/// a plain loop saves a microsecond. A Kokkos tool must see every kernel.
inline bool is_worth_a_launch(int iterations, int threads) {
  return (iterations > 1 && threads > 1) || Kokkos::Profiling::profileLibraryLoaded();
}

/// Fences one instance, and no other.
inline void wait_for_device(const char* reason, const Device& instance = Device()) {
#if KOKKOS_VERSION >= 30500
  instance.fence(reason);
#else
  // Kokkos Tools see no fence of an instance in this version, unless they are told.
  std::uint64_t id = 0;
  const bool watched = Kokkos::Profiling::profileLibraryLoaded();
  if (watched) Kokkos::Tools::beginFence(reason, 0, &id);
  instance.fence();
  if (watched) Kokkos::Tools::endFence(id);
#endif
}

inline constexpr const char* kThreadsFlag =
    KOKKOS_VERSION < 30700 ? "--kokkos-threads=" : "--kokkos-num-threads=";

}  // namespace strata
