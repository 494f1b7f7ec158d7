// What differs between device compilers. It does without Kokkos's headers, so that a host compiler
// can build the point functions and their users.
#pragma once

#include <cstdint>

#ifdef __HIPCC__
#include <hip/hip_runtime.h>
#endif

#if defined(__CUDACC__) || defined(__HIPCC__)
#define STRATA_FUNCTION __host__ __device__
#else
#define STRATA_FUNCTION
#endif
#define STRATA_INLINE STRATA_FUNCTION inline __attribute__((always_inline))
// After the parameters of a long lambda whose captures must stay in a CPU's registers.
#if defined(__CUDACC__) || defined(__HIPCC__)
#define STRATA_INLINE_LAMBDA
#else
#define STRATA_INLINE_LAMBDA __attribute__((always_inline))
#endif

// Before a loop whose index must be a constant, if its arrays are to stay in a GPU's registers.
#if defined(__CUDA_ARCH__) || defined(__HIP_DEVICE_COMPILE__) || defined(__SYCL_DEVICE_ONLY__)
#define STRATA_UNROLL_ON_GPU _Pragma("unroll")
#else
#define STRATA_UNROLL_ON_GPU
#endif

namespace strata {

/// The position of the lowest bit that is set, which there must be.
STRATA_INLINE int lowest_bit(std::uint64_t bits) {
#ifdef __CUDA_ARCH__
  return __ffsll(static_cast<long long>(bits)) - 1;
#else
  return __builtin_ctzll(bits);
#endif
}

STRATA_INLINE int bit_count(std::uint32_t bits) {
#ifdef __CUDA_ARCH__
  return __popc(bits);
#else
  return __builtin_popcount(bits);
#endif
}

}  // namespace strata
