// The problems that problem.name can name.
#pragma once

#include <string_view>

#include "miniapp/problems/problem.hpp"

namespace strata {

/// Adds a problem, and a built-in case of the same name that holds its defaults: TOML whose first
/// line is a comment that sums it up. Both texts must outlive the program's run.
/// Throws std::invalid_argument if the name is taken, or is not in lower case.
void add_problem(std::string_view name, ProblemMaker* make, std::string_view case_text);
/// The same for a problem of any equations. Its case should set hydro.equations.
void add_problem(std::string_view name, AnyProblemMaker* make, std::string_view case_text);

/// A built-in case of this study of `strata verify` whose name an added problem has taken.
std::optional<std::string> replaced_case_of(std::string_view study);

/// Reads the [problem] table, and makes the problem that it names.
std::unique_ptr<AnyProblem> read_problem(const Section& keys, const Settings& settings);

}  // namespace strata
