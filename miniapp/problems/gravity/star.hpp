// What the problems of one round body in empty space share.
#pragma once

#include "miniapp/problems/problem.hpp"

namespace strata {

/// G. Refuses settings that have no self-gravity.
double require_gravity(const Section& keys, const Settings& settings);

double distance_between(const Point& a, const Point& b);

/// Why a sphere is not alone in empty space: each side must be open and clear of it, or a wall
/// through its centre.
WhyNot why_not_alone(const Settings& settings, const Point& centre, double radius);

/// Why a check that was sized for a problem's built-in case does not apply. The mesh may differ if
/// the sphere still has this many of level 0's cells to its radius.
WhyNot why_too_coarse(const Settings& settings, double radius, double least_cells);

/// The largest density of any leaf, which the last solve for the potential has found.
double peak_density(const Flow& flow);

}  // namespace strata
