// Lets the problems of the ideal gas run with a table, or as MHD with no field.
#pragma once

#include "miniapp/input/eos.hpp"
#include "miniapp/input/mhd.hpp"
#include "miniapp/problems/problem.hpp"

namespace strata {

/// Whether this is such a problem. It gives its states as densities and pressures, which any gas
/// can take, but must have no kernel that was compiled for the ideal one.
inline bool suits_any_gas(const AnyProblem& problem) {
  return dynamic_cast<const Problem*>(&problem) != nullptr && !problem.criterion() &&
         !problem.own_side() && !problem.own_source();
}

inline bool takes_table_for_ideal_gas(const AnyProblem& problem, const Settings& settings) {
  return settings.eos && settings.eos->kind == EosKind::kTable && suits_any_gas(problem);
}

inline bool takes_mhd_for_ideal_gas(const AnyProblem& problem, const Settings& settings) {
  return is_mhd(*settings.system) && suits_any_gas(problem);
}

/// Whether the run has a table of the ideal gas of hydro.gamma, so that all checks still hold.
inline bool has_table_of_ideal_gas(const Settings& settings) {
  return settings.eos && settings.eos->kind == EosKind::kTable &&
         equations_of<TableEuler>(*settings.system).gas.is_ideal();
}

}  // namespace strata
