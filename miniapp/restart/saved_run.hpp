// What a checkpoint holds beside the fluid. docs/files.md describes its JSON form.
#pragma once

#include <string>
#include <vector>

#include "miniapp/input/tree.hpp"
#include "miniapp/problems/problem.hpp"
#include "src/evolve/diagnostics/budget.hpp"
#include "src/io/snapshot.hpp"

namespace strata {

struct SavedRun {
  Clock clock;
  Budget budget;
  std::vector<SnapshotEntry> snapshots;  ///< those taken at their intervals so far
  Measurements measurements = {};
};

std::string make_header(const Tree& input, const SavedRun& run);
Tree input_in_header(const std::string& header);
SavedRun run_in_header(const std::string& header, const System& system);

}  // namespace strata
