#include "miniapp/problems/problem.hpp"

#include <algorithm>
#include <cmath>

#include "miniapp/input/mhd.hpp"

namespace strata {

WhyNot Evidence::changed_beyond(const std::vector<std::string>& harmless) const {
  for (const std::string& key : changed_keys) {
    if (std::none_of(harmless.begin(), harmless.end(),
                     [&](const std::string& start) { return key.rfind(start, 0) == 0; })) {
      return key + " differs from the built-in case";
    }
  }
  return std::nullopt;
}

WhyNot Evidence::why_unstable() const {
  if (settings.time.cfl > kPaperCfl) return "time.cfl exceeds the paper's";
  return std::nullopt;
}

WhyNot Evidence::why_no_error_bound(std::vector<std::string> harmless) const {
  if (no_exact_solution) return no_exact_solution;
  harmless.insert(harmless.end(), {"mesh.cells", "mesh.radii", "mesh.refine", "mesh.boundary",
                                   "adapt", "hydro.riemann", "hydro.shock_switch", "time.cfl"});
  if (WhyNot change = changed_beyond(harmless)) return change;
  return why_unstable();
}

void require_plane(const Section& keys, const Domain& domain) {
  if (domain.dimensions == 1) keys.refuse("name", "needs mesh.cells of two or three dimensions");
}

Check check_symmetry(const std::string& name, const Evidence& evidence, Mirror mirror,
                     const WhyNot& why_not) {
  if (why_not) return Check::skipped(name, *why_not);
  if (!evidence.settings.patches.empty()) return Check::skipped(name, "there is a mesh.patch");
  const std::optional<double> measured = asymmetry(evidence.evolution, mirror);
  if (!measured) return Check::skipped(name, "the mesh is not symmetric");
  if (std::isinf(*measured)) {
    // Only the user's own choices excuse leaves that are not symmetric.
    const Settings& settings = evidence.settings;
    if (!settings.adapt || !settings.refinements.empty() || settings.adapt->follows_tracers)
      return Check::skipped(name, "the mesh is not symmetric");
    if (mirror.axis == mirror.swapped_with &&
        settings.domain.cells[mirror.axis] % settings.adapt->rules.buffering.granularity != 0)
      return Check::skipped(name, "adapt.granularity does not divide mesh.cells");
  }
  return Check::at_most(name, 0, *measured);
}

int read_axis(const Section& keys, const Domain& domain) {
  const auto axis = static_cast<int>(
      keys.word({"axis", "the direction along which the flow varies"}, {"x", "y", "z"}, "x"));
  if (axis >= domain.dimensions) keys.refuse("axis", "mesh.cells has no such axis");
  return axis;
}

WhyNot why_gravity_matters(const Settings& settings) {
  if (settings.gravity) return "gravity.constant is set";
  if (!settings.system->has_source()) return std::nullopt;
  return settings.system->name() == IdealEuler::kName || is_mhd(*settings.system)
             ? "hydro.gravity is not zero"
             : "the equations have a source term";
}

bool stops_flow(const Domain& domain, int face, double velocity) {
  if (domain.boundary[face] == Boundary::kDiode) return face % 2 == 0 ? velocity > 0 : velocity < 0;
  return is_wall(domain.boundary[face]) && velocity != 0;
}

WhyNot why_boundaries_matter(const Domain& domain, int varying, const State& flow) {
  for (int face = 0; face < 2 * domain.dimensions; ++face) {
    const int axis = face / 2;
    if ((varying >> axis & 1) == 0 && stops_flow(domain, face, flow[kVelocity + axis])) {
      return "the flow meets a reflecting mesh.boundary";
    }
  }
  return std::nullopt;
}

}  // namespace strata
