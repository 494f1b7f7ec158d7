// The systems of equations that hydro.equations can name, and the keys that all of them have.
#pragma once

#include <memory>
#include <string_view>

#include "kernels/euler/hydro.hpp"
#include "kernels/system.hpp"
#include "miniapp/input/section.hpp"

namespace strata {

struct EosSettings;

/// Reads a system's own keys from the [hydro] table, and makes it: see kernels/make_system.hpp.
using SystemMaker = std::shared_ptr<const System>(const Section& hydro,
                                                  const SchemeOptions& options);

/// Lets hydro.equations take this name. Throws std::invalid_argument if the name is taken, or is
/// not in lower case.
void add_system(std::string_view name, SystemMaker* make);

/// Makes the system that the [hydro] table names, with its limiter and its tracers.
std::shared_ptr<const System> read_system(const Section& hydro,
                                          bool has_sides_for_atmosphere = false);

struct ChosenSystem {
  std::shared_ptr<const System> system;
  /// The keys of the built-in Euler equations, if it has them, as MHD does. The gas is that of
  /// hydro.gamma, or the thermal part of a hybrid one.
  std::optional<Hydro> hydro;
};

/// The same, with the equation of state that was read from `eos_keys`.
ChosenSystem read_system(const Section& hydro, bool has_sides_for_atmosphere,
                         const Section& eos_keys, const EosSettings& eos);

/// Times a density and a volume, a smaller one could lose digits to underflow.
inline constexpr double kLeastFraction = 1e-50;

/// Reads a table's `tracers`: one mass fraction for each of the system's, where missing ones are 0.
std::vector<double> read_fractions(const Section& table, const System& system);
/// The same, where any of them may be a formula.
std::vector<NumberOrText> read_fraction_formulas(const Section& table, const System& system);

}  // namespace strata
