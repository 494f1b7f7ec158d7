// Self-gravity: the potential's order, the V-cycles, and the cases' own checks.
#include <fmt/format.h>

#include "miniapp/problems/gravity/star.hpp"
#include "miniapp/verify/verifier.hpp"

namespace strata {
namespace {

Outcome run_and_record(Verifier& verifier, Trial& trial, const std::string& label) {
  Outcome outcome = trial.run();
  for (const Check& check : own_checks(outcome)) verifier.record(label, check);
  return outcome;
}

double least_reduction(const Outcome& outcome) {
  const std::vector<double>& residuals = outcome.gravity->record.first.residuals;
  double least = residuals.size() > 1 ? HUGE_VAL : NAN;
  for (std::size_t n = 1; n < residuals.size(); ++n)
    least = std::min(least, residuals[n - 1] / residuals[n]);
  return least;
}

void verify_potential(Verifier& verifier) {
  double coarser_error = 0;
  for (int cells = 32; cells <= (verifier.is_full() ? 128 : 64); cells *= 2) {
    const std::string label = fmt::format("ball, {}^3", cells);
    Trial trial = verifier.start("ball", {fmt::format("mesh.cells=[{0},{0},{0}]", cells)});
    const double error = own_checks(run_and_record(verifier, trial, label)).front().measured;
    if (cells == 32) trial.keep("ball");
    if (cells > 32)
      verifier.record(label, Check::at_least("order", 1.8, std::log2(coarser_error / error)));
    coarser_error = error;
  }
}

void verify_cycles(Verifier& verifier) {
  const std::string ragged =
      R"x(mesh.refine=[{level = 2, where = "sin(37*x)*sin(29*y + 3*x)*sin(31*z) > 0.7"}])x";
  for (const char* sides : {"periodic", "outflow"}) {
    for (const char* cells : {"32,32,32", "50,37,23", verifier.is_full() ? "67,67,67" : "9,9,9"}) {
      Overrides keys{fmt::format("mesh.cells=[{}]", cells), fmt::format("mesh.boundary={}", sides),
                     "mesh.radii=[]"};
      const double uniform = least_reduction(verifier.run("ball", keys));
      const double refined = least_reduction(verifier.run("ball", joined(keys, {ragged})));
      const std::string label = fmt::format("ball, [{}], {}", cells, sides);
      verifier.record(label, Check::at_least("worst V-cycle, uniform", 8, uniform));
      verifier.record(label, Check::at_least("worst V-cycle, ragged", 8, refined));
    }
  }
}

/// Runs to the end, and keeps the largest density after each global step.
void follow_peak(Verifier& verifier, Trial& trial, const std::string& name) {
  std::string rows = "time,density\n";
  const auto note = [&] {
    rows += fmt::format("{},{}\n", trial.evolution().clock().time, peak_density(trial.evolution()));
    return true;
  };
  note();
  trial.advance_to_end(note);
  verifier.keep(name + "_peak", rows);
  trial.keep(name, name == "jeans");
}

/// Where the infall is fastest: just ahead of the shock.
double shock_radius(const Evolution& evolution) {
  const auto infall = [](const Domain& domain, const Cell& cell, const State& w) {
    const Point at = domain.centre(cell);
    return -(at[0] * w[kVelocity] + at[1] * w[kVelocity + 1] + at[2] * w[kVelocity + 2]) /
           distance_between(at, {});
  };
  const double fastest = maximum(evolution, infall);
  return maximum(evolution, [&](const Domain& domain, const Cell& cell, const State& w) {
    return infall(domain, cell, w) == fastest ? distance_between(domain.centre(cell), {}) : 0;
  });
}

void verify_collapse(Verifier& verifier) {
  if (!verifier.is_full()) {
    Trial trial = verifier.start("core_collapse", {"adapt.max_level=5", "adapt.density=3e8",
                                                   "adapt.density_ratio=8", "time.end=39e-3"});
    run_and_record(verifier, trial, "core_collapse, six levels");
    return;
  }
  Trial trial = verifier.start("core_collapse");
  follow_peak(verifier, trial, "core_collapse");
  run_and_record(verifier, trial, "core_collapse");
  // The reference gives these only roughly.
  verifier.record("core_collapse", Check::within("central density 3 ms later", 3e14,
                                                 peak_density(trial.evolution()), 0.5e14));
  verifier.record("core_collapse", Check::within("km to the shock 3 ms later", 95,
                                                 1e-5 * shock_radius(trial.evolution()), 10));
  Trial stiffer = verifier.start("core_collapse", {"eos.gamma_1=1.31", "time.end=48.6e-3"});
  follow_peak(verifier, stiffer, "core_collapse_1.31");
  run_and_record(verifier, stiffer, "core_collapse, gamma_1 = 1.31");
}

}  // namespace

void verify_gravity(Verifier& verifier) {
  verify_potential(verifier);
  verify_cycles(verifier);
  for (const std::string name :
       {"jeans", "jeans_growing", "dust_collapse", "polytrope_moving", "polytrope"}) {
    const bool is_cut_short = name == "polytrope" && !verifier.is_full();
    Trial trial = verifier.start(name, is_cut_short ? Overrides{"time.end=2"} : Overrides{});
    follow_peak(verifier, trial, name);
    run_and_record(verifier, trial, name);
  }
  verify_collapse(verifier);
}

}  // namespace strata
