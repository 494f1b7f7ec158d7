// A uniform ball with next to no pressure falls in on itself, and stays uniform. Its radius is
// r_0 cos^2 b at t = (b + sin b cos b) sqrt(3 / (8 pi G rho_0)).
#include "miniapp/problems/gravity/star.hpp"

namespace strata {
namespace {

class DustCollapse final : public Problem {
 public:
  DustCollapse(const Section& keys, const Settings& settings)
      : settings_(settings),
        constant_(require_gravity(keys, settings)),
        radius_(keys.real({"radius", "of the ball, which is centred on 0"}, Range::positive())),
        heat_(keys.real({"heat", "p / rho, over G rho_0 r_0^2"}, Range::from(1e-12, 1))) {}

  /// A cell on the surface has the share of it that a plane would cut off.
  State initial(const Domain& domain, const Cell& cell) const override {
    const double depth = (radius_ - distance_between(domain.centre(cell), {})) / domain.width(0);
    const double density = std::clamp(depth + 0.5, kAmbientDensity, 1.0);
    return {{density, 0, 0, 0, heat_ * constant_ * radius_ * radius_ * density}};
  }

  std::vector<Check> check(const Evidence& evidence) const override {
    const double shrinkage = radius_at(evidence.time()) / radius_;
    WhyNot why_not = why_not_alone(settings_, {}, radius_);
    if (!why_not && why_too_coarse(settings_, shrinkage * radius_, 12))
      why_not = "the final radius has fewer than 12 cells of level 0";
    if (!why_not) why_not = evidence.why_unstable();
    if (!why_not && shrinkage > 0.9) why_not = "the ball has hardly moved";
    const auto moment = [&](int power) {
      return integral(evidence.evolution, [&](const Domain& domain, const Cell& cell, State w) {
        return w[kDensity] * std::pow(distance_between(domain.centre(cell), {}), power);
      });
    };
    return {Check::unless(why_not, "radius, from the moment of inertia",
                          [&](const std::string& name) {
                            const double inertia = moment(2);
                            const double radius = std::sqrt(5 * inertia / (3 * moment(0)));
                            // The surface is a jump, which the scheme smears.
                            return Check::within(name, shrinkage * radius_, radius,
                                                 0.5 * settings_.domain.width(0));
                          }),
            Check::unless(why_not, "central density", [&](const std::string& name) {
              const double exact = 1 / (shrinkage * shrinkage * shrinkage);
              return Check::within(name, exact, central_density(evidence, shrinkage), 0.02 * exact);
            })};
  }

 private:
  static constexpr double kAmbientDensity = 1e-6;

  /// 0 once the ball has collapsed.
  double radius_at(double time) const {
    const double sum = time * std::sqrt(8 * M_PI * constant_ / 3);
    double below = 0;
    double above = M_PI / 2;
    for (int n = 0; n < 60; ++n) {
      const double b = 0.5 * (below + above);
      (b + std::sin(b) * std::cos(b) < sum ? below : above) = b;
    }
    return radius_ * std::cos(above) * std::cos(above);
  }

  /// The mean within half of the radius.
  double central_density(const Evidence& evidence, double shrinkage) const {
    const auto within = [&](int power) {
      return integral(evidence.evolution, [&](const Domain& domain, const Cell& cell, State w) {
        const bool is_inner = distance_between(domain.centre(cell), {}) < shrinkage * radius_ / 2;
        return is_inner ? std::pow(w[kDensity], power) : 0;
      });
    };
    const double mass = within(1);
    return mass / within(0);
  }

  const Settings& settings_;
  double constant_, radius_, heat_;
};

}  // namespace

std::unique_ptr<Problem> make_dust_collapse(const Section& keys, const Settings& settings) {
  return std::make_unique<DustCollapse>(keys, settings);
}

}  // namespace strata
