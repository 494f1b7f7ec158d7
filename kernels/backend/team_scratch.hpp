// Where a team of threads keeps the memory that it shares.
#pragma once

#include "kernels/backend.hpp"

namespace strata {

using TeamMember = Kokkos::TeamPolicy<Device>::member_type;

/// Whether a team's scratch fits the 48 KiB that any GPU gives it on its chip, beside what Kokkos
/// keeps there. If not, it lies in main memory, as Kokkos's scratch of level 1.
template <class Scratch>
inline constexpr bool kIsOnChip = !kDeviceIsHost && sizeof(Scratch) <= 46 << 10;

/// nvcc needs fewer registers if such scratch is declared, and not taken from Kokkos. hipcc 5 would
/// give all declared scratch to every kernel of the source file.
template <class Scratch>
inline constexpr bool kIsDeclared = kIsOnChip<Scratch>&& kIsCuda;

/// The team's scratch. It is not initialised.
template <class Scratch>
STRATA_INLINE Scratch& scratch_of(const TeamMember& member) {
#ifdef __CUDA_ARCH__
  if constexpr (kIsDeclared<Scratch>) {
    __shared__ Scratch declared;
    return declared;
  }
#endif
  const int level = kIsOnChip<Scratch> ? 0 : 1;
  char* scratch = static_cast<char*>(member.team_scratch(level).get_shmem(sizeof(Scratch)));
#ifdef __HIP_DEVICE_COMPILE__
  // The same address, in a form from which the compiler can tell that it is on the chip.
  extern __shared__ char on_chip[];
  if constexpr (kIsOnChip<Scratch>) scratch = on_chip + static_cast<int>(scratch - on_chip);
#endif
  return *reinterpret_cast<Scratch*>(scratch);
}

}  // namespace strata
