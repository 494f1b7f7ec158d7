// The keys of magnetohydrodynamics. See docs/mhd.md.
#pragma once

#include "kernels/euler/hydro.hpp"
#include "kernels/mhd/walls.hpp"
#include "miniapp/input/section.hpp"

namespace strata {

/// Reads the keys that MHD has beyond those of its gas. Null if the build leaves it out.
std::shared_ptr<const System> read_mhd_system(const Section& hydro, const Hydro& gas,
                                              const SchemeOptions& options);

/// Whether it is the built-in system of that name. The functions below need it to be.
bool is_mhd(const System& system);

Hydro gas_keys_of_mhd(const System& system, bool positivity_fallback);

std::array<mhd::Wall, 3> walls_of(const System& system);

/// The same system, with these walls along the axes.
std::shared_ptr<const System> with_walls(const System& system,
                                         const std::array<mhd::Wall, 3>& walls);

}  // namespace strata
