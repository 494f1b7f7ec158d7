// Which components of a magnetic field a wall reverses. See docs/mhd.md.
#pragma once

#include "miniapp/problems/problem.hpp"

namespace strata {

/// Reads mesh.field_at_walls, and gives the settings an MHD system with those walls. For `auto`, it
/// looks at the problem's initial field beside them, before any AnyProblem::prepare().
void choose_field_at_walls(const Section& mesh, const AnyProblem& problem, Settings& settings);

/// One for each axis whose walls do not fit the initial field. The problem must have been prepared.
std::vector<std::string> doubts_about_walls(const AnyProblem& problem, const Settings& settings);

}  // namespace strata
