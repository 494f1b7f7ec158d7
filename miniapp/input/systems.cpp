#include "miniapp/input/systems.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <stdexcept>

#include "kernels/euler/hydro.hpp"
#include "miniapp/input/eos.hpp"
#include "miniapp/input/mhd.hpp"
#include "miniapp/input/text.hpp"
#include "src/io/history.hpp"
#include "src/io/snapshot_layout.hpp"
#include "src/io/table.hpp"

namespace strata {
namespace {

/// `solver` is the name of the Riemann solver that keeps contacts.
Hydro read_euler_keys(const Section& hydro, const SchemeOptions& options, const EosSettings& eos,
                      const std::string& solver = "hllc") {
  const double gamma = read_gamma(hydro, eos);
  const auto riemann =
      hydro.choice<Riemann>({"riemann", "the Riemann solver"},
                            {{solver, Riemann::kHllc}, {"hll", Riemann::kHll}}, solver);
  const bool shock_switch =
      hydro.flag({"shock_switch", "the solver gives way to HLL on the faces beside a shock"}, true);
  const auto [x, y, z] = hydro.vector({"gravity", "a uniform acceleration"});
  const bool well_balanced =
      hydro.flag({"well_balanced",
                  "keep atmospheres at rest; by default, if a side is hydrostatic or a diode"},
                 options.has_sides_for_atmosphere);
  return {IdealGas(gamma), options.limiter, riemann, shock_switch, {x, y, z}, true, well_balanced};
}

std::shared_ptr<const System> read_euler(const Section& hydro, const SchemeOptions& options) {
  return make_euler_system(read_euler_keys(hydro, options, {}), options.tracers);
}

std::shared_ptr<const System> read_mhd(const Section& hydro, const SchemeOptions& options) {
  return read_mhd_system(hydro, read_euler_keys(hydro, options, {}, "hlld"), options);
}

Choices<SystemMaker*>& known_systems() {
  static Choices<SystemMaker*> systems = {{IdealEuler::kName, read_euler}, {"mhd", read_mhd}};
  return systems;
}

/// A name that would head two columns of a table or of the history, or name two arrays of a
/// snapshot.
std::optional<std::string> find_repeated_name(const System& system) {
  std::vector<std::string> arrays;
  for (const ArrayShape& array : FullMeshArrays(1, 0, 0).all()) arrays.push_back(array.name);
  std::vector<std::string> totals;
  for (const Quantity& quantity : system.quantities()) {
    arrays.push_back(quantity.primitive);
    totals.push_back(quantity.conserved);
  }
  for (const auto& names :
       {table_columns(system), history_columns(system), system.primitive_names(), arrays, totals}) {
    std::set<std::string> seen;
    for (const std::string& name : names) {
      if (!seen.insert(lower_case(name)).second) return name;
    }
  }
  return std::nullopt;
}

void require_usable_names(const Section& hydro, const System& system,
                          const std::vector<std::string>& tracers) {
  if (!tracers.empty() && !system.can_carry_tracers()) {
    hydro.refuse("tracers", fmt::format("the first field of the equations '{}' is not a density, "
                                        "so nothing could carry them",
                                        system.name()));
  }
  // These are kept for the fields of magnetism and self-gravity.
  const std::set<std::string> reserved = {"magnetic", "magnetic_x", "magnetic_y", "magnetic_z",
                                          "potential"};
  std::set<std::string> given;
  for (const std::string& name : tracers) {
    if (reserved.count(lower_case(name)) != 0)
      hydro.refuse("tracers", fmt::format("the output files already use the name '{}'", name));
    if (!given.insert(lower_case(name)).second)
      hydro.refuse("tracers", fmt::format("the name '{}' is given twice, letter case aside", name));
  }
  if (const std::optional<std::string> name = find_repeated_name(system)) {
    hydro.refuse(given.count(lower_case(*name)) != 0 ? "tracers" : "equations",
                 fmt::format("the output files already use the name '{}'", *name));
  }
}

}  // namespace

void add_system(std::string_view name, SystemMaker* make) {
  const std::string word(name);
  for (auto& [taken, maker] : known_systems()) {
    // That name was once free, so a user's system takes the place of the built-in one.
    if (taken != word || maker != read_mhd) continue;
    maker = make;
    return;
  }
  if (word != lower_case(word) || has_choice(known_systems(), word))
    throw std::invalid_argument("the equations '" + word + "' need a new name, in lower case");
  known_systems().emplace_back(word, make);
}

std::shared_ptr<const System> read_system(const Section& hydro, bool has_sides_for_atmosphere) {
  return read_system(hydro, has_sides_for_atmosphere, hydro, {}).system;
}

ChosenSystem read_system(const Section& hydro, bool has_sides_for_atmosphere,
                         const Section& eos_keys, const EosSettings& eos) {
  SystemMaker* make =
      hydro.choice({"equations", "the system of equations"}, known_systems(), IdealEuler::kName);
  const double theta =
      hydro.real({"theta", "the limiter parameter; 1 is plain minmod"}, Range::from(1, 2), 1.4);
  const std::vector<std::string> tracers =
      hydro.names({"tracers", "the names of mass fractions that the flow carries"}, kMaxTracers);
  const SchemeOptions options{Limiter(theta), tracers, has_sides_for_atmosphere};
  ChosenSystem chosen;
  if (eos.kind == EosKind::kIdeal) {
    chosen.system = make(hydro, options);
  } else {
    if (make != read_euler) eos_keys.refuse("kind", "needs hydro.equations = \"euler\"");
    chosen.hydro = read_euler_keys(hydro, options, eos);
    chosen.system = make_gas_system(eos_keys, eos, *chosen.hydro, tracers);
  }
  if (!chosen.system) {
    hydro.refuse("equations",
                 "this build leaves these equations out: add them to the CMake option "
                 "STRATA_SYSTEMS, or name others");
  }
  require_usable_names(hydro, *chosen.system, tracers);
  if (is_mhd(*chosen.system)) chosen.hydro = gas_keys_of_mhd(*chosen.system, true);
  if (!chosen.hydro) chosen.hydro = hydro_of(*chosen.system, true);
  return chosen;
}

std::vector<NumberOrText> read_fraction_formulas(const Section& table, const System& system) {
  const std::size_t count = system.tracer_count();
  if (count == 0 && !table.has("tracers")) return {};
  std::vector<NumberOrText> fractions = table.list_of_formulas(
      {"tracers", "mass fractions, in the order of hydro.tracers"}, Range::from(0, 1));
  if (fractions.size() > count) {
    table.refuse("tracers",
                 fmt::format("has more values than the {} that hydro.tracers names", count));
  }
  for (const NumberOrText& given : fractions) {
    const double* fraction = std::get_if<double>(&given);
    if (fraction != nullptr && *fraction > 0 && *fraction < kLeastFraction)
      table.refuse("tracers", fmt::format("a fraction must be 0, or at least {}", kLeastFraction));
  }
  fractions.resize(count);
  return fractions;
}

std::vector<double> read_fractions(const Section& table, const System& system) {
  std::vector<double> fractions;
  for (const NumberOrText& given : read_fraction_formulas(table, system)) {
    const double* fraction = std::get_if<double>(&given);
    if (fraction == nullptr)
      table.refuse("tracers", "must be numbers here; a problem.region takes formulas");
    fractions.push_back(*fraction);
  }
  return fractions;
}

}  // namespace strata
