// The [eos] table: the equation of state of the Euler equations. See docs/eos.md.
#pragma once

#include "kernels/eos/systems.hpp"
#include "miniapp/eos/loaded_table.hpp"
#include "miniapp/input/section.hpp"

namespace strata {

enum class EosKind { kIdeal, kHybrid, kTable };

struct EosSettings {
  EosKind kind = EosKind::kIdeal;
  HybridGas hybrid{};  ///< with the default parameters, unless it is the kind
  std::shared_ptr<const LoadedTable> table = {};
};

/// It needs no communication. It reads eos.file, unless eos.checksum names a table in memory.
EosSettings read_eos(const Section& eos);

/// An input whose table, if it has one, every rank has in memory for as long as this lives.
struct InputWithTable {
  /// Collective. The root reads eos.file, and eos.checksum is then checked or filled in.
  InputWithTable(const Communicator& comm, const Tree& given);

  std::shared_ptr<const Tree> input;
  std::shared_ptr<const LoadedTable> table;
};

/// Gives the input of a resumed run the stored one's eos.checksum, which its table must then match.
/// Returns whether the two have the same eos.kind.
bool inherit_eos(Tree& input, const Tree& stored);

/// hydro.gamma. A hybrid gas refuses that key, and gives its gamma_thermal.
double read_gamma(const Section& hydro, const EosSettings& eos);

/// For any kind but the ideal gas. Refuses one that the build leaves out.
std::shared_ptr<const System> make_gas_system(const Section& keys, const EosSettings& eos,
                                              const Hydro& hydro,
                                              const std::vector<std::string>& tracers);

}  // namespace strata
