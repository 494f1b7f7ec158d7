// Which components of a magnetic field a wall reverses. See docs/mhd.md.
#pragma once

#include "miniapp/problems/problem.hpp"

namespace strata {

/// Reads mesh.field_at_walls, and gives the settings an MHD system with those walls. It looks at
/// the problem's initial state beside them, before any AnyProblem::prepare(), and doubts a field
/// that they do not fit.
void choose_field_at_walls(const Section& mesh, const AnyProblem& problem, Settings& settings);

}  // namespace strata
