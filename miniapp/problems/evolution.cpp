#include "miniapp/problems/evolution.hpp"

#include <algorithm>
#include <stdexcept>

#include "miniapp/input/mhd.hpp"

namespace strata {
namespace {

std::shared_ptr<const System> built_euler_system(const Hydro& hydro) {
  std::shared_ptr<const System> system = make_euler_system(hydro);
  if (!system) throw std::logic_error("STRATA_SYSTEMS left euler out of this build");
  return system;
}

}  // namespace

Evolution::Evolution(const Mesh& mesh, const Hydro& hydro, double cfl, const Execution& execution,
                     Timers& timers, const Adaptation* adaptation)
    : Flow(mesh, built_euler_system(hydro), {cfl, hydro.positivity_fallback, execution}, timers,
           adaptation) {}

void Evolution::require_gas() const {
  if (system().name() != IdealEuler::kName && !is_mhd(system())) {
    throw std::logic_error("the equations '" + system().name() +
                           "' have no gas State: use the members of Flow");
  }
}

std::optional<Hydro> Evolution::find_hydro() const {
  const bool falls_back = options().positivity_fallback;
  return is_mhd(system()) ? gas_keys_of_mhd(system(), falls_back) : hydro_of(system(), falls_back);
}

const Hydro& Evolution::hydro() const {
  if (!hydro_) throw std::logic_error("hydro() needs the equations of an ideal gas");
  return *hydro_;
}

void Evolution::set_levels(const LevelSource& source, const Clock& clock) {
  require_gas();
  write_levels(
      [&](const Level& level, const HostFields& fields) {
        source(level, {fields.data, fields.stride});
      },
      clock);
}

void Evolution::set_state(const LeafSource& source) {
  require_gas();
  write_leaves([&](const Level& level, const Cell& cell, CellValues& conserved) {
    store_values(conserved.data(), 1, source(level, cell));
  });
}

void Evolution::read_level(int level, const HostWork& read) const {
  require_gas();
  read_fields(level, [&](const HostFields& fields) { read({fields.data, fields.stride}); });
}

void Evolution::visit_leaves(const LeafVisitor& visit) const {
  require_gas();
  read_leaves([&](const Level& level, const Cell& cell, const CellValues& conserved) {
    visit(level, cell, load_values<double, kComponents>(conserved.data(), 1));
  });
}

Totals Evolution::supplied() const {
  require_gas();
  Totals totals;
  std::copy_n(boundary_and_source_totals().begin(), kComponents, totals.begin());
  return totals;
}

}  // namespace strata
