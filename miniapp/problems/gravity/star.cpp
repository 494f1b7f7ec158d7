#include "miniapp/problems/gravity/star.hpp"

#include <fmt/format.h>

#include "miniapp/input/sides.hpp"

namespace strata {

double require_gravity(const Section& keys, const Settings& settings) {
  if (!settings.gravity) keys.refuse("name", "this problem needs a gravity.constant above 0");
  return settings.gravity->constant;
}

double distance_between(const Point& a, const Point& b) {
  const Point d{a[0] - b[0], a[1] - b[1], a[2] - b[2]};
  return std::sqrt((d[0] * d[0] + d[1] * d[1]) + d[2] * d[2]);
}

WhyNot why_not_alone(const Settings& settings, const Point& centre, double radius) {
  const Domain& domain = settings.domain;
  if (!is_isolated(domain)) return "mesh.boundary has no open side";
  if (settings.system->has_source()) return "hydro.gravity is not zero";
  for (int face = 0; face < 6; ++face) {
    const int axis = face / 2;
    const double room =
        face % 2 == 0 ? centre[axis] - domain.lower[axis] : domain.upper[axis] - centre[axis];
    if (is_isolated(domain, face) ? room >= radius : room == 0) continue;
    return fmt::format(
        "the side {} is neither open and clear of the body, nor a wall through its "
        "centre",
        side_name(face));
  }
  return std::nullopt;
}

WhyNot why_too_coarse(const Settings& settings, double radius, double least_cells) {
  for (int axis = 0; axis < settings.domain.dimensions; ++axis) {
    if (radius >= least_cells * settings.domain.width(axis)) continue;
    return fmt::format("the radius has fewer than {:g} cells of level 0", least_cells);
  }
  return std::nullopt;
}

double peak_density(const Flow& flow) {
  return flow.potential()->last_solve().largest_source /
         (4 * M_PI * flow.options().forcing.gravity->constant);
}

}  // namespace strata
