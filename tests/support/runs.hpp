// Whole runs inside a test.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "miniapp/simulation/simulation.hpp"
#include "miniapp/verify/verifier.hpp"
#include "tests/support/ranks.hpp"

namespace strata {

struct Result : Outcome {
  /// This rank's leaves by level and cell: all their primitives, and those of a gas as a State.
  std::map<std::pair<int, Cell>, CellValues> values;
  std::map<std::pair<int, Cell>, State> leaves;
  std::vector<LevelCensus> levels;
};

/// A built-in case's name, or TOML text of several lines, as a complete input.
Tree input_of(const std::string& name_or_text, const Overrides& overrides = {});

std::unique_ptr<Setup> setup_of(const std::string& name_or_text, const Overrides& overrides);

Result simulate(const std::string& name_or_text, const Overrides& overrides = {},
                const Communicator& comm = world());

}  // namespace strata
