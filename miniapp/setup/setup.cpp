#include "miniapp/setup/setup.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "miniapp/input/cases.hpp"
#include "miniapp/input/eos.hpp"
#include "miniapp/input/sides.hpp"
#include "miniapp/problems/other_gases.hpp"
#include "miniapp/problems/registry.hpp"
#include "miniapp/setup/field_at_walls.hpp"
#include "src/parallel/errors.hpp"

namespace strata {
namespace {

/// Equal, or lists that differ only by repeating their one value for more dimensions.
bool means_the_same(const Tree& a, const Tree& b) {
  if (a == b) return true;
  if (!a.is_array() || !b.is_array() || a.empty() || b.empty()) return false;
  const auto is_first = [&](const Tree& item) { return item == a.front(); };
  return std::all_of(a.begin(), a.end(), is_first) && std::all_of(b.begin(), b.end(), is_first);
}

void list_differences(const Tree& ours, const Tree& theirs, const std::string& path,
                      std::vector<std::string>& keys) {
  if (!ours.is_object() || !theirs.is_object()) {
    if (path == "mesh.cells" || path == "mesh.radii" ? ours != theirs
                                                     : !means_the_same(ours, theirs)) {
      keys.push_back(path);
    }
    return;
  }
  Tree both = ours;
  both.update(theirs);
  for (const auto& [name, value] : both.items()) {
    list_differences(ours.value(name, Tree()), theirs.value(name, Tree()),
                     std::string(path).append(".").append(name), keys);
  }
}

/// No kernel checks the cells beyond a side, so this does.
void find_inflow_state(const Setup& setup, const Domain& domain, const Cell& cell, double time,
                       CellValues& values) {
  const System& system = *setup.settings.system;
  setup.problem->inflow_values(domain, cell, time, values);
  apply_dyes(setup.settings, domain.centre(cell), values);
  system.make_conserved(values);
  if (system.is_admissible(values)) return;
  const Point centre = domain.centre(cell);
  const std::string cause = system.why_inadmissible(values);
  throw InputError(
      fmt::format("the inflow is unphysical in the cell centred on ({:g}) at t = {:g}{}{}",
                  fmt::join(centre.begin(), centre.begin() + domain.dimensions, ", "), time,
                  cause.empty() ? "" : ": ", cause));
}

}  // namespace

Setup::Setup(const Tree& input)
    : keys(input),
      settings(read_settings(keys)),
      problem(read_problem(keys.table("problem"), settings)),
      system_seen_by_problem_(settings.system) {
  if (is_mhd(*settings.system)) choose_field_at_walls(keys.table("mesh"), *problem, settings);
  keys.refuse_unknown_keys();
  if (has_side(settings.domain, settings.patches, Boundary::kProblem) && !problem->own_side()) {
    refuse_side(keys.table("mesh"), settings.domain, Boundary::kProblem,
                "this problem has no rule of its own for a side; an inflow side takes its state");
  }
  if (settings.adapt && settings.adapt->prefers_problems_criterion) {
    if (Criterion own = problem->criterion()) settings.adapt->rules.criterion = std::move(own);
  }
}

Setup::Setup(const Communicator& comm, const Tree& input)
    : Setup(*InputWithTable(comm, input).input) {}

Setup::Setup(const Communicator& comm, const std::string& name,
             const std::vector<std::string>& overrides)
    : Setup(comm, complete_input(load_case(comm, name), overrides)) {}

StepOptions Setup::step_options() const {
  StepOptions options = settings.step_options();
  Forcing& forcing = options.forcing;
  forcing.own_side = problem->own_side();
  forcing.own_source = problem->own_source();
  if (!has_side(settings.domain, settings.patches, Boundary::kInflow)) return options;
  forcing.inflow = [this](const Domain& domain, const Cell& cell, double time, CellValues& values) {
    find_inflow_state(*this, domain, cell, time, values);
  };
  if (problem->inflow_varies())
    forcing.inflow_varies_at = [this](const Point& place) {
      return problem->inflow_varies_at(place);
    };
  return options;
}

std::vector<std::string> differing_keys(const Tree& a, const Tree& b,
                                        const std::vector<std::string>& tables) {
  std::vector<std::string> keys;
  for (const std::string& table : tables)
    list_differences(a.value(table, Tree::object()), b.value(table, Tree::object()), table, keys);
  return keys;
}

WhyNot Setup::why_no_exact_solution(double time) const {
  if (takes_table_for_ideal_gas(*problem, settings) && !has_table_of_ideal_gas(settings))
    return "the table of eos.file is not the ideal gas of hydro.gamma";
  if (!settings.patches.empty()) {
    const std::vector<std::string> changed = changed_keys();
    if (std::count(changed.begin(), changed.end(), "mesh.patch") != 0)
      return "mesh.patch differs from the built-in case";
  }
  return problem->why_no_exact_solution(time);
}

std::vector<std::string> Setup::changed_keys() const {
  const Tree defaults = problem_defaults(keys.effective());
  if (defaults.empty()) return {};
  std::vector<std::string> changed =
      differing_keys(keys.effective(), Setup(defaults).keys.effective(),
                     {"problem", "mesh", "hydro", "eos", "gravity", "time"});
  // These bear on the result only through how far the run gets, which checks see for themselves.
  // Tracers do not act on the flow at all.
  for (const char* key :
       {"time.end", "time.max_steps", "time.warmup_steps", "time.wall_limit",
        "hydro.positivity_fallback", "hydro.tracers", "hydro.dye", "hydro.well_balanced"}) {
    changed.erase(std::remove(changed.begin(), changed.end(), key), changed.end());
  }
  if (takes_table_for_ideal_gas(*problem, settings) && has_table_of_ideal_gas(settings)) {
    const auto is_of_eos = [](const std::string& key) { return key.rfind("eos.", 0) == 0; };
    changed.erase(std::remove_if(changed.begin(), changed.end(), is_of_eos), changed.end());
  }
  if (takes_mhd_for_ideal_gas(*problem, settings)) {
    // With no field, these change nothing, and HLLD is HLLC.
    std::vector<std::string> idle = {"hydro.equations", "hydro.cleaning_damping"};
    const std::array<mhd::Wall, 3> walls = walls_of(*settings.system);
    if (std::count(walls.begin(), walls.end(), mhd::Wall::kAnchored) == 0)
      idle.emplace_back("mesh.field_at_walls");
    if (settings.hydro.riemann == Setup(defaults).settings.hydro.riemann)
      idle.emplace_back("hydro.riemann");
    for (const std::string& key : idle)
      changed.erase(std::remove(changed.begin(), changed.end(), key), changed.end());
  }
  if (settings.adapt) changed.emplace_back("adapt.max_level");
  return changed;
}

}  // namespace strata
