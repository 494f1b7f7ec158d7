// Magnetohydrodynamics: the waves' order, the cases' own checks, and the size of div B.
#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "miniapp/input/text.hpp"
#include "miniapp/verify/verifier.hpp"

namespace strata {
namespace {

class MhdRuns {
 public:
  explicit MhdRuns(Verifier& verifier)
      : verifier_(verifier), last_(last_overrides_for_mhd(verifier.overrides())) {}

  Trial start(const std::string& name, const Overrides& overrides = {}) const {
    return verifier_.start(name, overrides, last_);
  }

 private:
  Verifier& verifier_;
  Overrides last_;
};

struct WaveMesh {
  std::string label;
  int dimensions;
  Overrides keys;
};

/// Each wave travels one wavelength in 2-D, and a quarter of one in 3-D.
void verify_wave_order(Verifier& verifier, const MhdRuns& runs) {
  // In both, the wavelength is 1.
  const std::string plane = "mesh.upper=[2.23606797749979,1.118033988749895]";
  const std::string box = "mesh.upper=[3,1.5,1.5]";
  const std::string ball = "mesh.radii=[0.4]";
  std::vector<WaveMesh> meshes = {{"2-D", 2, {plane}}, {"2-D with a level", 2, {plane, ball}}};
  if (verifier.is_full())
    meshes.insert(meshes.end(), {{"3-D", 3, {box}}, {"3-D with a level", 3, {box, ball}}});
  std::string rows = "wave,mesh,cells,error\n";
  for (const auto& [wave, speed] : {std::pair("fast", 2.0), {"alfven", 1.0}, {"slow", 0.5}}) {
    for (const auto& [label, dimensions, keys] : meshes) {
      const int finest = dimensions == 2 && verifier.is_full() ? 128 : 64;
      double error = 0;
      for (int cells = verifier.is_full() ? 16 : 32; cells <= finest; cells *= 2) {
        const Overrides size{fmt::format("problem.wave={}", wave),
                             fmt::format("time.end={}", (dimensions == 2 ? 1 : 0.25) / speed),
                             dimensions == 2
                                 ? fmt::format("mesh.cells=[{},{}]", 2 * cells, cells)
                                 : fmt::format("mesh.cells=[{0},{1},{1}]", 2 * cells, cells)};
        const Outcome outcome = runs.start("mhd_wave", joined(keys, size)).run();
        const double coarser = std::exchange(error, own_checks(outcome).front().measured);
        rows += fmt::format("{},{},{},{}\n", wave, label, cells, error);
        if (cells < finest) continue;
        verifier.record(Check::at_least(
            fmt::format("{} wave, {}: order from {} to {} cells", wave, label, cells / 2, cells),
            1.8, std::log2(coarser / error)));
      }
    }
  }
  verifier.keep("mhd_waves", rows);
}

void verify_mhd_cases(Verifier& verifier, const MhdRuns& runs) {
  for (const std::string name : {"sod", "alfven_circular", "brio_wu", "ryu_jones", "orszag_tang",
                                 "rotor", "field_loop", "mhd_blast"}) {
    const bool is_cut_down = name == "mhd_blast" && !verifier.is_full();
    Trial trial = runs.start(name, is_cut_down ? Overrides{"mesh.cells=[32,32,32]"} : Overrides{});
    const Outcome outcome = trial.run();
    const std::string label = name == "sod" ? "sod as MHD" : name;
    for (const Check& check : own_checks(outcome)) verifier.record(label, check);
    if (name != "sod") trial.keep(name, name == "ryu_jones" || name == "alfven_circular");
  }
}

/// Its mean comes from the shocks, whose share of the cells halves with the cells' width.
void verify_divergence(Verifier& verifier, const MhdRuns& runs) {
  const int cells = verifier.is_full() ? 128 : 48;
  const auto mean_on = [&](int side, const std::string& levels) {
    const std::string size = fmt::format("mesh.cells=[{0},{0}]", side);
    const Outcome outcome = runs.start("orszag_tang", {size, levels}).run();
    return outcome.divergence ? outcome.divergence->mean : NAN;
  };
  const double coarse = mean_on(cells, "mesh.radii=[]");
  const std::string label = fmt::format("orszag_tang, {}^2: mean div B, ", cells);
  verifier.record(Check::at_most(label + "left by half the width", 0.6,
                                 mean_on(2 * cells, "mesh.radii=[]") / coarse));
  verifier.record(Check::at_most(label + "left by a static level", 1,
                                 mean_on(cells, "mesh.radii=[0.3]") / coarse));
  verifier.record(Check::at_most(label + "left by an adaptive level", 1,
                                 mean_on(cells, "adapt.max_level=1") / coarse));
}

// Verifier::conclude() checks that it conserves, net of the floor.
void verify_adaptive_blast(Verifier& verifier, const MhdRuns& runs) {
  const Outcome outcome =
      runs.start("mhd_blast", {verifier.is_full() ? "mesh.cells=[24,24,24]" : "mesh.cells=[32,32]",
                               "adapt.max_level=2"})
          .run();
  verifier.record("mhd_blast, adaptive", outcome.check("least entropy"));
  verifier.record(
      "mhd_blast, adaptive",
      Check::at_most("uses of the floor", 0, static_cast<double>(outcome.clock.floored_cells)));
}

}  // namespace

Overrides last_overrides_for_mhd(const Overrides& overrides) {
  Tree input = Tree::object();
  for (const std::string& assignment : overrides) apply_override(input, assignment);
  const Tree solver = input["hydro"]["riemann"];
  Overrides last{"hydro.equations=mhd"};
  if (solver.is_string() && lower_case(trimmed(solver.get<std::string>())) == "hllc")
    last.emplace_back("hydro.riemann=hlld");
  return last;
}

void verify_mhd(Verifier& verifier) {
  const MhdRuns runs(verifier);
  verify_wave_order(verifier, runs);
  verify_mhd_cases(verifier, runs);
  verify_divergence(verifier, runs);
  verify_adaptive_blast(verifier, runs);
}

}  // namespace strata
