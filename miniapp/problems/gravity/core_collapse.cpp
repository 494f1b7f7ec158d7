// A star's iron core, in cgs units: an n = 3 polytrope with the hybrid gas's cold pressure, which
// does not hold it up. It collapses, bounces at nuclear density, and sends out a shock.
#include "miniapp/exact/lane_emden.hpp"
#include "miniapp/input/eos.hpp"
#include "miniapp/problems/gravity/star.hpp"
#include "src/evolve/diagnostics/budget.hpp"

namespace strata {
namespace {

constexpr const char* kBounce = "bounce_time";
constexpr const char* kKinetic = "largest_kinetic_energy_to_bounce";
constexpr const char* kEnergyError = "largest_energy_error_to_bounce";

/// When the largest density first reaches a value.
struct Milestone {
  const char* name;
  double density;
};
constexpr Milestone kMilestones[] = {
    {"time_of_1e11", 1e11}, {"time_of_1e12", 1e12}, {"time_of_1e13", 1e13}, {kBounce, 2e14}};

/// From a 1-D Lagrangian calculation: see docs/gravity.md.
struct Reference {
  double gamma_1, bounce_time;
};
constexpr Reference kReferences[] = {{1.30, 38.17e-3}, {1.31, 47.52e-3}};

class CoreCollapse final : public AnyProblem {
 public:
  CoreCollapse(const Section& keys, const Settings& settings)
      : settings_(settings),
        central_density_(keys.real({"central_density", "at t = 0"}, Range::positive())),
        stiffness_(keys.real({"k", "of the polytrope p = k rho^(4/3)"}, Range::positive())),
        atmosphere_(keys.real({"atmosphere", "the least density"}, Range::positive())),
        length_(std::sqrt(stiffness_ / (M_PI * require_gravity(keys, settings))) /
                power(central_density_, 1.0 / 3)) {
    if (settings.eos->kind == EosKind::kIdeal)
      keys.refuse("name", "this problem needs eos.kind=hybrid, or a table with a cold floor");
  }

  void initial_values(const Domain& domain, const Cell& cell, CellValues& w) const override {
    const double theta = profile_.theta(distance_between(domain.centre(cell), {}) / length_);
    w[kDensity] = std::max(central_density_ * theta * theta * theta, atmosphere_);
    w[kPressure] = 1e-12 * stiffness_ * w[kDensity];  // so little asks for cold gas
  }

  void measure(const Flow& flow, const Budget& budget, Measurements& measured) const override {
    if (measured.count(kBounce) == 0) measure_energies(flow, budget, measured);
    const double time = flow.clock().time;
    const double density = peak_density(flow);
    const double last_time = std::exchange(measured["last_time"], time);
    const double last_density = std::exchange(measured["last_density"], density);
    measured["largest_density"] = std::max(measured["largest_density"], density);
    for (const auto& [name, milestone] : kMilestones) {
      if (time == 0 || last_density >= milestone || density < milestone) continue;
      // In a collapse, the time that is left goes as 1 / sqrt(density).
      const auto left = [&](double reached) { return 1 - std::sqrt(last_density / reached); };
      measured.emplace(name, last_time + (time - last_time) * left(milestone) / left(density));
    }
  }

  std::vector<Check> check(const Evidence& evidence) const override {
    const Measurements& measured = evidence.measurements;
    WhyNot why_not = why_not_alone(settings_, {}, length_ * profile_.surface());
    if (!why_not) why_not = evidence.why_unstable();
    if (!why_not) why_not = why_too_coarse(settings_, length_ * profile_.surface(), 30);
    const bool has_bounced = measured.count(kBounce) != 0;
    const int most_levels = settings_.adapt ? settings_.adapt->rules.max_level + 1 : 0;
    if (!why_not && (has_bounced ? evidence.evolution.mesh().level_count() : most_levels) < 6)
      why_not = "there are fewer than 6 levels";
    WhyNot no_reference = why_not;
    if (!no_reference)
      no_reference =
          evidence.changed_beyond({"mesh", "adapt", "hydro.riemann", "hydro.gamma", "eos.gamma_1"});
    const std::optional<double> reference = reference_time();
    if (!no_reference && !reference) no_reference = "eos.gamma_1 is neither 1.30 nor 1.31";
    if (!no_reference && !has_bounced && evidence.time() < 1.02 * *reference)
      no_reference = "the run ends before the bounce";
    if (!why_not && !has_bounced) why_not = "the star has not bounced";
    return {
        Check::unless(no_reference, "time of the bounce",
                      [&](const std::string& name) {
                        return Check::within(name, *reference,
                                             has_bounced ? measured.at(kBounce) : NAN,
                                             0.02 * *reference);
                      }),
        Check::unless(why_not, "energy error over kinetic energy", [&](const std::string& name) {
          return Check::at_most(name, 0.05, measured.at(kEnergyError) / measured.at(kKinetic));
        })};
  }

 private:
  static void measure_energies(const Flow& flow, const Budget& budget, Measurements& measured) {
    double kinetic = 0;
    for (const ExactSum& along_axis : take_inventory(flow).integrals) kinetic += along_axis.value();
    measured[kKinetic] = std::max(measured[kKinetic], kinetic);
    measured[kEnergyError] =
        std::max(measured[kEnergyError], std::abs(measure_binding_error(flow, budget)));
  }

  std::optional<double> reference_time() const {
    for (const auto& [gamma_1, time] : kReferences) {
      if (gamma_1 == settings_.eos->hybrid.parameters().gamma_1) return time;
    }
    return std::nullopt;
  }

  const Settings& settings_;
  const LaneEmden profile_;
  double central_density_, stiffness_, atmosphere_;
  double length_;  ///< the radius at xi = 1
};

}  // namespace

std::unique_ptr<AnyProblem> make_core_collapse(const Section& keys, const Settings& settings) {
  return std::make_unique<CoreCollapse>(keys, settings);
}

}  // namespace strata
