// For functions that are compiled for both the host and a GPU, and read each one's own memory.
#pragma once

#include "kernels/backend/compiler.hpp"

namespace strata {

/// `on_gpu` in a GPU's code, and `on_host` in any other.
template <class T>
STRATA_INLINE const T* reachable([[maybe_unused]] const T* on_host,
                                 [[maybe_unused]] const T* on_gpu) {
#if defined(__CUDA_ARCH__) || defined(__HIP_DEVICE_COMPILE__) || defined(__SYCL_DEVICE_ONLY__)
  return on_gpu;
#else
  return on_host;
#endif
}

}  // namespace strata
