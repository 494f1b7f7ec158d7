// What in a run's input is allowed, but is likely to give a wrong answer or another than was meant.
#pragma once

#include "miniapp/simulation/simulation.hpp"

namespace strata {

/// Collective. The warnings for a run that is about to take its first step, or to resume.
std::vector<std::string> doubts_about(const Setup& setup, const Evolution& evolution);

/// The warning for a run in which the equations' floor has changed a total noticeably.
WhyNot doubt_about_floor(const Simulation& simulation);

/// The warning for a run whose self-gravity has made or lost much energy.
WhyNot doubt_about_energy(const Simulation& simulation, const Outcome& outcome);

}  // namespace strata
