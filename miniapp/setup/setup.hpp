// An input, read and checked: everything that defines a run.
#pragma once

#include <memory>

#include "miniapp/problems/problem.hpp"

namespace strata {

struct Setup {
  /// Throws InputError for a bad or unknown key. Needs no communication: equal inputs fail alike,
  /// unless each rank has to read an eos.file for itself.
  explicit Setup(const Tree& input);
  /// Collective. Only the root reads the files that the input names.
  Setup(const Communicator& comm, const Tree& input);
  /// Collective. From a built-in case or TOML file, and KEY=VALUE overrides.
  Setup(const Communicator& comm, const std::string& name,
        const std::vector<std::string>& overrides);
  Setup(const Setup&) = delete;
  Setup& operator=(const Setup&) = delete;

  /// The settings' options, with the problem's sides and source.
  StepOptions step_options() const;

  /// The problem's reason, or else patches that its built-in case lacks.
  WhyNot why_no_exact_solution(double time) const;

  /// See Evidence::changed_keys.
  std::vector<std::string> changed_keys() const;

  Section keys;
  Settings settings;
  std::unique_ptr<AnyProblem> problem;  ///< may refer to the settings

 private:
  std::shared_ptr<const System> system_seen_by_problem_;  ///< it may refer to this too
};

/// The keys of the given tables in which two effective inputs differ.
std::vector<std::string> differing_keys(const Tree& a, const Tree& b,
                                        const std::vector<std::string>& tables);

}  // namespace strata
