// Self-gravity in the report and on the console.
#pragma once

#include "miniapp/input/tree.hpp"
#include "miniapp/simulation/simulation.hpp"

namespace strata {

/// The report's `gravity`, for an outcome that has one.
Tree describe_gravity(const Outcome& outcome);

void print_gravity(const GravityOutcome& gravity);

}  // namespace strata
