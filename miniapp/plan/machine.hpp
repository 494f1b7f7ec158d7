// A machine, as the model of a step sees it. docs/planning.md describes its file.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "miniapp/input/cases.hpp"

namespace strata {

struct Link {
  double latency;    ///< seconds for one message
  double bandwidth;  ///< bytes a second, in each direction
};

/// All zero for a CPU.
struct GpuCosts {
  double launch_seconds = 0, wait_seconds = 0;
  double cells_to_fill = 0;  ///< a sweep of fewer cells takes as long as one of this many
};

struct Machine {
  std::string name;
  int ranks_per_node = 0;  ///< 0: all ranks are on one node
  std::optional<std::int64_t> nodes;
  double rate = 0, refined_rate = 0;  ///< a rank's cell updates a second, on one level and several
  std::optional<double> regrid_rate;  ///< cells a second; none if refined_rate includes regrids
  GpuCosts gpu;
  Link within_node{};    ///< its bandwidth is a rank's
  Link between_nodes{};  ///< its bandwidth is a node's
  /// The time of an update that the rates count, over that of an update of the gas alone.
  double update_cost = 1;
};

std::vector<EmbeddedFile>& shipped_machines();

/// A shipped machine, or else a TOML file. Throws InputError, naming the file and the key.
Machine load_machine(const std::string& name_or_path);

}  // namespace strata
