// A star of p = K rho^2, whose density sin(xi) / xi gravity and pressure hold as it is.
#include "miniapp/problems/gravity/star.hpp"
#include "src/evolve/diagnostics/budget.hpp"

namespace strata {
namespace {

constexpr const char* kSwing = "largest_change_of_central_density";
constexpr const char* kSelfForce = "largest_change_of_momentum";

class Polytrope final : public Problem {
 public:
  Polytrope(const Section& keys, const Settings& settings)
      : settings_(settings),
        centre_(keys.point({"center", "of the star at t = 0"}, settings.domain.dimensions, 0.0)),
        radius_(keys.real({"radius", "of the star"}, Range::positive())),
        velocity_(keys.vector({"velocity", "of the star and the gas around it"})),
        speed_(distance_between(velocity_, {})),
        stiffness_(2 * require_gravity(keys, settings) * radius_ * radius_ / M_PI) {}

  State initial(const Domain& domain, const Cell& cell) const override {
    return exact(domain, cell, 0);
  }

  State exact(const Domain& domain, const Cell& cell, double time) const override {
    const double xi = M_PI * distance_between(domain.centre(cell), centre_at(time)) / radius_;
    const double density = xi == 0 ? 1 : xi < M_PI ? std::sin(xi) / xi : 0;
    return {{density + kAmbientDensity, velocity_[0], velocity_[1], velocity_[2],
             stiffness_ * (density * density + kAmbientDensity * kAmbientHeat)}};
  }

  WhyNot why_no_exact_solution(double time) const override {
    if (WhyNot why_not = why_not_alone(settings_, centre_, radius_)) return why_not;
    return why_not_alone(settings_, centre_at(time), radius_);
  }

  void measure(const Flow& flow, const Budget& budget, Measurements& measured) const override {
    measured[kSwing] = std::max(measured[kSwing], std::abs(peak_density(flow) - 1));
    if (speed_ == 0) return;
    const ExactSums now = take_inventory(flow).conserved;
    Point change{};
    for (int axis = 0; axis < 3; ++axis) {
      // Across a wall, the star's image has the opposite change.
      if (is_isolated(settings_.domain, 2 * axis) && is_isolated(settings_.domain, 2 * axis + 1))
        change[axis] = now[kMomentum + axis].value() - budget.start[kMomentum + axis].value();
    }
    measured[kSelfForce] = std::max(
        measured[kSelfForce], distance_between(change, {}) / (speed_ * budget.start[0].value()));
  }

  std::vector<Check> check(const Evidence& evidence) const override {
    WhyNot why_not = evidence.no_exact_solution;
    if (!why_not) why_not = evidence.why_unstable();
    if (!why_not && evidence.time() == 0) why_not = "no step was taken";
    const auto at_most = [&](const char* figure, double limit) {
      return [&evidence, figure, limit](const std::string& name) {
        return Check::at_most(name, limit, evidence.measurements.at(figure));
      };
    };
    if (speed_ > 0) {
      if (!why_not) why_not = why_too_coarse(settings_, radius_, 8);
      if (!why_not && speed_ < 0.1 * central_sound_speed()) why_not = "the star is too slow";
      return {Check::unless(why_not, "change of momentum", at_most(kSelfForce, 0.01))};
    }
    if (!why_not) why_not = evidence.changed_beyond({"mesh", "problem", "gravity"});
    if (!why_not) why_not = why_too_coarse(settings_, radius_, 32);
    if (!why_not && evidence.time() * central_sound_speed() > 10.1 * 2 * radius_)
      why_not = "sound has crossed the star more than ten times";
    return {Check::unless(why_not, "change of the central density", at_most(kSwing, 0.02))};
  }

 private:
  static constexpr double kAmbientDensity = 1e-6;
  static constexpr double kAmbientHeat = 1e-2;  ///< its p / rho, over that at the centre

  double central_sound_speed() const { return std::sqrt(2 * stiffness_); }

  Point centre_at(double time) const {
    return {centre_[0] + time * velocity_[0], centre_[1] + time * velocity_[1],
            centre_[2] + time * velocity_[2]};
  }

  const Settings& settings_;
  Point centre_;
  double radius_;
  Point velocity_;
  double speed_;
  double stiffness_;  ///< K
};

}  // namespace

std::unique_ptr<Problem> make_polytrope(const Section& keys, const Settings& settings) {
  return std::make_unique<Polytrope>(keys, settings);
}

}  // namespace strata
