// What the studies of `strata verify` work with. Everything here is collective.
#pragma once

#include <string>
#include <vector>

#include "miniapp/simulation/simulation.hpp"
#include "miniapp/verify/arguments.hpp"

namespace strata {

using Overrides = std::vector<std::string>;

inline Overrides joined(Overrides first, const Overrides& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

/// A case's checks, without those of conservation, which are left to Verifier::conclude(). One that
/// was skipped counts as a miss.
std::vector<Check> own_checks(const Outcome& outcome);

class Verifier;

/// One run of a study, which can be stopped and examined on its way.
class Trial {
 public:
  /// The command's overrides come after `overrides`, and before the `last` ones.
  Trial(Verifier& verifier, const Communicator& comm, const std::string& name,
        const Overrides& overrides, const Overrides& last = {});

  const Evolution& evolution() const { return simulation_.evolution(); }

  /// Runs on to this time, or else to the case's end.
  Outcome run(std::optional<double> until = {});
  /// The same, without the cost of measuring.
  void advance(double until) { simulation_.run(until); }
  /// See Simulation::run().
  void advance_to_end(const std::function<bool()>& after_step) {
    simulation_.run(setup_.settings.time.end, after_step);
  }

  /// With --keep, saves the leaves as `name`.csv, and the exact solution if asked.
  void keep(const std::string& name, bool with_exact = false) const;

 private:
  Verifier& verifier_;
  Setup setup_;
  Simulation simulation_;
};

class Verifier {
 public:
  Verifier(const Communicator& comm, const VerifyArguments& arguments)
      : comm_(comm), arguments_(arguments) {}

  const Communicator& comm() const { return comm_; }
  bool is_full() const { return arguments_.full; }
  const Overrides& overrides() const { return arguments_.overrides; }

  Trial start(const std::string& name, const Overrides& overrides = {},
              const Overrides& last = {}) {
    return {*this, comm_, name, overrides, last};
  }
  Outcome run(const std::string& name, const Overrides& overrides = {}) {
    return start(name, overrides).run();
  }

  /// Adds a row, and prints it.
  void record(const Check& check);
  /// Adds a case's own check, under a name that says which run it is from.
  void record(const std::string& run_name, Check check);
  /// Adds the rows that concern all the runs.
  void conclude();

  /// With --keep, saves the root's text as `name`.csv.
  void keep(const std::string& name, const std::string& text) const;

  const std::vector<Check>& rows() const { return rows_; }

 private:
  friend class Trial;

  const Communicator& comm_;
  const VerifyArguments& arguments_;
  std::vector<Check> rows_;
  double worst_drift_ = 0;
  int breakdowns_ = 0;
};

// The studies.
void verify_tables(Verifier& verifier);
void verify_waves(Verifier& verifier);
void verify_shock_tubes(Verifier& verifier);
void verify_blast_waves(Verifier& verifier);
void verify_implosion(Verifier& verifier);
void verify_odd_even(Verifier& verifier);
void verify_sedov(Verifier& verifier);
void verify_same_bits(Verifier& verifier);
void verify_kelvin_helmholtz(Verifier& verifier);
void verify_rayleigh_taylor(Verifier& verifier);
void verify_adaptive(Verifier& verifier);
void verify_standard(Verifier& verifier);
void verify_gravity(Verifier& verifier);
void verify_mhd(Verifier& verifier);

/// What that study adds to the command's overrides: its equations, and HLLD if they ask for HLLC.
Overrides last_overrides_for_mhd(const Overrides& overrides);

}  // namespace strata
