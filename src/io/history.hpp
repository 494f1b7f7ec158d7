// The history: one CSV row of totals for each recorded step. Writing is collective.
#pragma once

#include <string>

#include "src/evolve/flow.hpp"

namespace strata {

/// The last column of a run with self-gravity.
inline constexpr const char* kBindingColumn = "gravitational_energy";

/// The names of the columns. Those of the tracers come last.
std::vector<std::string> history_columns(const System& system);

/// Leaves the file with its header, and with those whole rows that it has for earlier steps.
void restart_history(const Flow& flow, const std::string& path);

void append_history(const Flow& flow, const std::string& path);

}  // namespace strata
