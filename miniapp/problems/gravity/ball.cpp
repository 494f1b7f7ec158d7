// A smooth ball whose potential is known, to test the solver with no step taken.
#include "miniapp/problems/gravity/star.hpp"

namespace strata {
namespace {

class Ball final : public Problem {
 public:
  Ball(const Section& keys, const Settings& settings)
      : settings_(settings),
        constant_(require_gravity(keys, settings)),
        centre_(keys.point({"center", "of the ball"}, settings.domain.dimensions)),
        radius_(keys.real({"radius", "of the ball"}, Range::positive())) {}

  State initial(const Domain& domain, const Cell& cell) const override {
    const double s = std::min(1.0, distance_between(domain.centre(cell), centre_) / radius_);
    const double density = (1 - s * s) * (1 - s * s) + kAmbientDensity;
    return {{density, 0, 0, 0, density}};
  }

  std::vector<Check> check(const Evidence& evidence) const override {
    WhyNot why_not = why_not_alone(settings_, centre_, radius_);
    if (!why_not) why_not = why_too_coarse(settings_, radius_, 3);
    if (!why_not && evidence.time() > 0) why_not = "the ball has moved: time.end is not 0";
    return {Check::unless(why_not, "largest error of the potential", [&](const std::string& name) {
      // The truncation error, h^2 / 12 times the fourth derivatives, leaves an error of less than
      // h^2 / 12 times the central source. That is (h / a)^2 / 2 of the central potential.
      const Domain& top = settings_.domain;
      const double width = std::max({top.width(0), top.width(1), top.width(2)}) / radius_;
      return Check::at_most(name, 0.5 * width * width, largest_error(evidence.evolution));
    })};
  }

 private:
  static constexpr double kAmbientDensity = 1e-14;

  double potential_at(const Point& place) const {
    const double s = distance_between(place, centre_) / radius_;
    const double q = s * s;
    const double shape = s < 1 ? q / 6 - q * q / 10 + q * q * q / 42 - 1.0 / 6 : -8 / (105 * s);
    return 4 * M_PI * constant_ * radius_ * radius_ * shape;
  }

  /// Over the size of the central potential.
  double largest_error(const Flow& flow) const {
    double largest = 0;
    flow.read_leaves_with_potential([&](const Level& level, const Cell& cell,
                                        const CellValues& /*u*/, double potential) {
      largest = std::max(largest, std::abs(potential - potential_at(level.domain.centre(cell))));
    });
    return flow.mesh().comm().max(largest) / -potential_at(centre_);
  }

  const Settings& settings_;
  double constant_;
  Point centre_;
  double radius_;
};

}  // namespace

std::unique_ptr<Problem> make_ball(const Section& keys, const Settings& settings) {
  return std::make_unique<Ball>(keys, settings);
}

}  // namespace strata
