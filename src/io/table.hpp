// The leaves as CSV.
#pragma once

#include <string>

#include "src/evolve/flow.hpp"

namespace strata {

/// Sets the equations' own primitives of a leaf, in place of the flow's.
using StandIn = std::function<void(const Domain&, const Cell&, CellValues&)>;

/// The names of the columns. Those of the tracers come last, but for that of any potential.
std::vector<std::string> table_columns(const System& system);

/// Collective. One row a leaf, with digits that round-trip. The ranks write their rows in turn.
/// With a stand-in, there are no columns for tracers or the potential.
void write_table(const Flow& flow, const std::string& path, const StandIn& stand_in = {});

}  // namespace strata
