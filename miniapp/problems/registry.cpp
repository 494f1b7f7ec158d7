// The list of problems. One with the name of a built-in case takes its defaults from that case.
#include "miniapp/problems/registry.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <stdexcept>

#include "miniapp/input/cases.hpp"
#include "miniapp/input/text.hpp"
#include "miniapp/problems/other_gases.hpp"

namespace strata {

ProblemMaker make_advection, make_advection_2d, make_blast_waves, make_contact,
    make_double_rarefaction, make_implosion, make_kelvin_helmholtz, make_odd_even,
    make_rayleigh_taylor, make_sedov, make_shear_wave, make_sod, make_sound_wave;
ProblemMaker make_ball, make_dust_collapse, make_jeans, make_polytrope;
AnyProblemMaker make_core_collapse, make_mhd_wave, make_regions;

namespace {

using Maker = std::function<AnyProblemMaker>;

Choices<Maker>& known_problems() {
  static Choices<Maker> problems = {
      {"advection", make_advection},
      {"advection_2d", make_advection_2d},
      {"ball", make_ball},
      {"blast_waves", make_blast_waves},
      {"contact", make_contact},
      {"core_collapse", make_core_collapse},
      {"double_rarefaction", make_double_rarefaction},
      {"dust_collapse", make_dust_collapse},
      {"implosion", make_implosion},
      {"jeans", make_jeans},
      {"kelvin_helmholtz", make_kelvin_helmholtz},
      {"mhd_wave", make_mhd_wave},
      {"odd_even", make_odd_even},
      {"polytrope", make_polytrope},
      {"rayleigh_taylor", make_rayleigh_taylor},
      {"regions", make_regions},
      {"sedov", make_sedov},
      {"shear_wave", make_shear_wave},
      {"sod", make_sod},
      {"sound_wave", make_sound_wave},
  };
  return problems;
}

/// These names were once free, so a user's problem takes the place of the built-in one. Each is
/// listed under the study of `strata verify` that it belongs with.
const std::map<std::string, std::set<std::string>>& later_names() {
  static const std::map<std::string, std::set<std::string>> names = {
      {"gravity",
       {"ball", "core_collapse", "dust_collapse", "jeans", "jeans_growing", "polytrope",
        "polytrope_moving", "scaling_gravity"}},
      {"mhd",
       {"alfven_circular", "brio_wu", "field_loop", "mhd_blast", "mhd_wave", "orszag_tang", "rotor",
        "ryu_jones", "scaling_mhd"}}};
  return names;
}

/// Each with its study.
std::map<std::string, std::string>& replaced_names() {
  static std::map<std::string, std::string> names;
  return names;
}

void give_way_to(const std::string& name) {
  const auto found = std::find_if(later_names().begin(), later_names().end(),
                                  [&](const auto& study) { return study.second.count(name) != 0; });
  if (found == later_names().end() || !replaced_names().emplace(name, found->first).second) return;
  const auto erase = [](auto& list, const auto& is_named) {
    list.erase(std::remove_if(list.begin(), list.end(), is_named), list.end());
  };
  erase(known_problems(), [&](const auto& problem) { return problem.first == name; });
  erase(built_in_cases(), [&](const EmbeddedFile& file) { return file.name == name; });
}

void add_maker(std::string_view name, const Maker& make, std::string_view case_text) {
  const std::string word(name);
  give_way_to(word);
  if (word != lower_case(word) || is_built_in_case(word) || has_choice(known_problems(), word))
    throw std::invalid_argument("the problem '" + word + "' needs a new name, in lower case");
  known_problems().emplace_back(word, make);
  built_in_cases().push_back({name, case_text});
}

}  // namespace

void add_problem(std::string_view name, ProblemMaker* make, std::string_view case_text) {
  add_maker(name, make, case_text);
}

void add_problem(std::string_view name, AnyProblemMaker* make, std::string_view case_text) {
  add_maker(name, make, case_text);
}

std::optional<std::string> replaced_case_of(std::string_view study) {
  for (const auto& [name, its_study] : replaced_names()) {
    if (its_study == study) return name;
  }
  return std::nullopt;
}

std::unique_ptr<AnyProblem> read_problem(const Section& keys, const Settings& settings) {
  std::unique_ptr<AnyProblem> problem =
      keys.choice({"name", "the problem"}, known_problems())(keys, settings);
  if (takes_mhd_for_ideal_gas(*problem, settings)) {
    dynamic_cast<Problem&>(*problem).leave_room_for(*settings.system);
  } else if (!problem->suits(*settings.system) && !takes_table_for_ideal_gas(*problem, settings)) {
    keys.refuse("name",
                "this problem is written for other equations, or another equation of state, than "
                "hydro.equations and eos.kind select; 'regions' suits any");
  }
  return problem;
}

}  // namespace strata
