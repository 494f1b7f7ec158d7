// The one place where the kernels are compiled for magnetohydrodynamics.
#include "kernels/mhd/mhd.hpp"

#ifdef STRATA_SYSTEM_MHD
#include "kernels/make_system.hpp"
#endif

namespace strata::mhd {

std::shared_ptr<const System> make_mhd_system([[maybe_unused]] const Mhd& equations,
                                              [[maybe_unused]] const SchemeOptions& options) {
#ifdef STRATA_SYSTEM_MHD
  return make_system(equations, options);
#else
  return nullptr;
#endif
}

}  // namespace strata::mhd
