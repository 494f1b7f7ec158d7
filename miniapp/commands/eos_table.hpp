// `strata eos-table`, which writes a table of an equation of state.
#pragma once

#include "miniapp/commands/commands.hpp"

namespace strata {

struct EosTableArguments {
  std::string file;
  std::optional<std::string> gas;      ///< "ideal" or "hybrid"
  std::vector<std::string> overrides;  ///< of that gas's keys
  std::optional<std::string> pressure, sound_speed, energy_offset;
  bool has_cold_floor = false;
  std::vector<double> density, energy;  ///< the least and the greatest, or empty
  std::vector<int> per_octave;          ///< for both axes, for each, or empty
};

/// Collective.
ExitStatus eos_table_command(const Communicator& comm, const EosTableArguments& arguments);

}  // namespace strata
