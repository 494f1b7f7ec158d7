#include "miniapp/input/eos.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "src/parallel/errors.hpp"

namespace strata {
namespace {

HybridGas read_hybrid(const Section& eos) {
  const Range index = Range::above(1, 10);
  const HybridParameters usual;
  const HybridGas gas(
      {eos.real({"k_1", "the cold pressure over density^gamma_1, below nuclear density"},
                Range::positive(), usual.k_1),
       eos.real({"gamma_1", "the cold adiabatic index below nuclear density"}, index,
                usual.gamma_1),
       eos.real({"gamma_2", "the cold adiabatic index above nuclear density"}, index,
                usual.gamma_2),
       eos.real({"gamma_thermal", "the adiabatic index of the thermal part"}, index,
                usual.gamma_thermal),
       eos.real({"rho_nuclear", "the density at which the cold gas stiffens"}, Range::positive(),
                usual.rho_nuclear)});
  if (!Range::positive_total().holds(gas.cold_pressure(gas.parameters().rho_nuclear)))
    eos.refuse("rho_nuclear", "the cold pressure there must be from 1e-100 to 1e100");
  return gas;
}

EosKind read_eos_kind(const Section& eos) {
  return eos.choice<EosKind>(
      {"kind", "the equation of state; once it is set, its keys are listed"},
      {{"ideal", EosKind::kIdeal}, {"hybrid", EosKind::kHybrid}, {"table", EosKind::kTable}},
      "ideal");
}

/// load(path, checksum) gives the table. The checksum is that of the input, or empty.
template <class Load>
std::shared_ptr<const LoadedTable> read_table_keys(const Section& eos, const Load& load) {
  const std::string path = eos.optional_text({"file", "the table's HDF5 file"}).value_or("");
  if (path.empty()) eos.refuse("kind", "needs an eos.file, which strata eos-table can write");
  const Key key{"checksum", "of the table's contents; if it is given, the table must have it"};
  const std::optional<std::string> checksum = eos.optional_text(key);
  std::shared_ptr<const LoadedTable> table;
  try {
    table = load(path, checksum.value_or(""));
  } catch (const InputError& error) {
    eos.refuse("file", error.what());
  }
  if (checksum && *checksum != table->checksum) {
    eos.refuse("file",
               fmt::format("the table has changed: its checksum is {}, but the input or the "
                           "checkpoint has eos.checksum {}; a resumed run keeps its table",
                           table->checksum, *checksum));
  }
  eos.fill_in(key, table->checksum);
  return table;
}

}  // namespace

EosSettings read_eos(const Section& eos) {
  EosSettings settings{read_eos_kind(eos)};
  for (const auto& [key, value] : settings.hybrid.constants()) {
    if (settings.kind != EosKind::kHybrid && eos.has(key))
      eos.refuse(key, "needs eos.kind = \"hybrid\"");
  }
  for (const char* key : {"file", "checksum"}) {
    if (settings.kind != EosKind::kTable && eos.has(key))
      eos.refuse(key, "needs eos.kind = \"table\"");
  }
  if (settings.kind == EosKind::kHybrid) settings.hybrid = read_hybrid(eos);
  if (settings.kind == EosKind::kTable) {
    settings.table = read_table_keys(eos, [](const std::string& path, const std::string& checksum) {
      const std::shared_ptr<const LoadedTable> held = find_loaded_table(checksum);
      return held ? held : load_table(path);
    });
  }
  return settings;
}

InputWithTable::InputWithTable(const Communicator& comm, const Tree& given) {
  Tree completed = given;
  const Section eos = Section(given).table("eos");
  if (read_eos_kind(eos) == EosKind::kTable) {
    table = read_table_keys(eos, [&](const std::string& path, const std::string& /*checksum*/) {
      return load_table(comm, path);
    });
    completed["eos"]["checksum"] = table->checksum;
  }
  input = std::make_shared<const Tree>(std::move(completed));
}

bool inherit_eos(Tree& input, const Tree& stored) {
  if (read_eos_kind(Section(input).table("eos")) != read_eos_kind(Section(stored).table("eos")))
    return false;
  const Tree::json_pointer checksum("/eos/checksum");
  if (stored.contains(checksum)) input[checksum] = stored[checksum];
  return true;
}

double read_gamma(const Section& hydro, const EosSettings& eos) {
  if (eos.kind != EosKind::kHybrid)
    return hydro.real({"gamma", "the adiabatic index"}, Range::above(1, 100), 1.4);
  if (hydro.has("gamma"))
    hydro.refuse("gamma", "eos.kind = \"hybrid\" takes eos.gamma_1, gamma_2 and gamma_thermal");
  return eos.hybrid.parameters().gamma_thermal;
}

std::shared_ptr<const System> make_gas_system(const Section& keys, const EosSettings& eos,
                                              const Hydro& hydro,
                                              const std::vector<std::string>& tracers) {
  const bool is_hybrid = eos.kind == EosKind::kHybrid;
  std::shared_ptr<const System> system = is_hybrid ? make_hybrid_system(hydro, eos.hybrid, tracers)
                                                   : make_table_system(hydro, eos.table, tracers);
  if (!system) {
    keys.refuse("kind",
                fmt::format("this build leaves it out: add {} to the CMake option STRATA_SYSTEMS",
                            is_hybrid ? "euler_hybrid" : "euler_table"));
  }
  if (system->is_well_balanced() && (is_hybrid || !eos.table->is_ideal_gas(hydro.gas.gamma()))) {
    keys.doubt("kind",
               "hydro.well_balanced assumes an ideal gas, so with this one a wall under "
               "hydro.gravity lets a little mass through");
  }
  return system;
}

}  // namespace strata
