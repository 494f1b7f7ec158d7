#include "miniapp/exact/lane_emden.hpp"

#include <algorithm>

namespace strata {
namespace {

constexpr double kStep = 1.0 / 4096;

}  // namespace

// With u = xi theta, the equation is u'' = -xi theta^3, for which Verlet's rule is second order.
LaneEmden::LaneEmden() : thetas_{1} {
  double slope = 1 - kStep * kStep / 6;
  for (double u = 0; thetas_.back() >= 0;) {
    const double xi = kStep * static_cast<double>(thetas_.size());
    u += kStep * slope;
    const double theta = thetas_.emplace_back(u / xi);
    slope -= kStep * xi * theta * theta * theta;
  }
}

double LaneEmden::theta(double xi) const {
  if (xi >= surface()) return 0;
  const auto below = static_cast<std::size_t>(xi / kStep);
  const double share = xi / kStep - static_cast<double>(below);
  return std::max(0.0, thetas_[below] + share * (thetas_[below + 1] - thetas_[below]));
}

double LaneEmden::surface() const {
  const std::size_t inside = thetas_.size() - 2;
  return kStep *
         (static_cast<double>(inside) + thetas_[inside] / (thetas_[inside] - thetas_.back()));
}

}  // namespace strata
