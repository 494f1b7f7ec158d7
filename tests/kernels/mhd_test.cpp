#include "kernels/mhd/mhd.hpp"

#include <gtest/gtest.h>

#include "tests/support/random.hpp"

namespace strata::mhd {
namespace {

using Nine = Fields<double>;

constexpr double kGamma = 5.0 / 3;
constexpr double kCleaningSpeed = 3;

Mhd equations_with(Riemann solver) {
  return {{}, {{}, IdealGas(kGamma), solver, true, {}}, {0, kCleaningSpeed}};
}
const Mhd kHlld = equations_with(Riemann::kHllc);
const Mhd kHll = equations_with(Riemann::kHll);

Nine random_state(Random& random, double normal_field) {
  return with_field_of(Nine{{0, 0, 0, 0, 0, normal_field, random.real(-2, 2), random.real(-2, 2)}},
                       random.state());
}

double total_pressure_of(const Nine& w) {
  return w[4] + (w[5] * w[5] + w[6] * w[6] + w[7] * w[7]) / 2;
}

double v_dot_b(const Nine& w) { return w[1] * w[5] + w[2] * w[6] + w[3] * w[7]; }

Nine exact_flux(const Nine& w) {
  const Nine u = kHlld.to_conserved(w);
  const double pressure = total_pressure_of(w);
  return {{u[1], u[1] * w[1] + pressure - w[5] * w[5], u[2] * w[1] - w[5] * w[6],
           u[3] * w[1] - w[5] * w[7],
           (u[4] - w[8] * w[8] / 2 + pressure) * w[1] - w[5] * v_dot_b(w) +
               kCleaningSpeed * w[8] * w[5],
           kCleaningSpeed * w[8], w[6] * w[1] - w[5] * w[2], w[7] * w[1] - w[5] * w[3],
           kCleaningSpeed * w[5]}};
}

double fast_speed_of(const Nine& w) {
  const double sum = kGamma * w[4] + 2 * (total_pressure_of(w) - w[4]);
  return std::sqrt((sum + std::sqrt(sum * sum - 4 * kGamma * w[4] * w[5] * w[5])) / (2 * w[0]));
}

/// Miyoshi and Kusano's equations as they print them, wave by wave. The states hold the energy in
/// place of the pressure.
Nine printed_hlld_flux(const Nine& l, const Nine& r) {
  const double b = l[5];
  const Nine w[2] = {l, r};
  const double speed[2] = {std::min(l[1] - fast_speed_of(l), r[1] - fast_speed_of(r)),
                           std::max(l[1] + fast_speed_of(l), r[1] + fast_speed_of(r))};
  if (speed[0] >= 0) return exact_flux(l);
  if (speed[1] <= 0) return exact_flux(r);
  const double mass[2] = {l[0] * (speed[0] - l[1]), r[0] * (speed[1] - r[1])};
  const double middle =
      (mass[1] * r[1] - mass[0] * l[1] - total_pressure_of(r) + total_pressure_of(l)) /
      (mass[1] - mass[0]);
  const double pressure = total_pressure_of(l) + mass[0] * (middle - l[1]);
  Nine star[2] = {l, r};
  for (int s = 0; s < 2; ++s) {
    const double denominator = mass[s] * (speed[s] - middle) - b * b;
    star[s][0] = mass[s] / (speed[s] - middle);
    star[s][1] = middle;
    for (int t = 1; t < 3; ++t) {
      star[s][1 + t] -= b * w[s][5 + t] * (middle - w[s][1]) / denominator;
      star[s][5 + t] *= (mass[s] * (speed[s] - w[s][1]) - b * b) / denominator;
    }
    star[s][4] =
        ((speed[s] - w[s][1]) * kHlld.to_conserved(w[s])[4] - total_pressure_of(w[s]) * w[s][1] +
         pressure * middle + b * (v_dot_b(w[s]) - v_dot_b(star[s]))) /
        (speed[s] - middle);
  }
  const int s = middle >= 0 ? 0 : 1;
  const double outwards = 2 * s - 1;
  const double sign = b < 0 ? -1 : 1;
  const double root[2] = {std::sqrt(star[0][0]), std::sqrt(star[1][0])};
  Nine inner = star[s];
  for (int t = 1; t < 3; ++t) {
    inner[1 + t] = (root[0] * star[0][1 + t] + root[1] * star[1][1 + t] +
                    sign * (star[1][5 + t] - star[0][5 + t])) /
                   (root[0] + root[1]);
    inner[5 + t] = (root[0] * star[1][5 + t] + root[1] * star[0][5 + t] +
                    sign * root[0] * root[1] * (star[1][1 + t] - star[0][1 + t])) /
                   (root[0] + root[1]);
  }
  inner[4] += outwards * sign * root[s] * (v_dot_b(star[s]) - v_dot_b(inner));
  const double alfven = middle + outwards * std::abs(b) / root[s];
  Nine flux = exact_flux(w[s]);
  for (int c = 0; c < kPsi; ++c) {
    const double factor = c >= 1 && c <= 3 ? star[s][0] : 1;
    flux[c] += speed[s] * (factor * star[s][c] - kHlld.to_conserved(w[s])[c]);
    if (outwards * alfven > 0) flux[c] += alfven * factor * (inner[c] - star[s][c]);
  }
  return flux;
}

void expect_close(const Nine& found, const Nine& expected, double tolerance) {
  for (int c = 0; c < kFieldCount; ++c) EXPECT_NEAR(found[c], expected[c], tolerance) << c;
}

TEST(MhdRiemann, EqualStatesGiveTheEquationsOwnFlux) {
  Random random(1);
  for (int trial = 0; trial < 500; ++trial) {
    Nine w = random_state(random, trial % 5 == 0 ? 0 : random.real(-3, 3));
    w[kPsi] = random.real(-1, 1);
    if (trial % 2 == 0) w[6] = w[7] = 0;  // where the fast and Alfven waves may be one
    expect_close(kHlld.numerical_flux<0>(w, w, false), exact_flux(w), 1e-11);
    expect_close(kHll.numerical_flux<0>(w, w, false), exact_flux(w), 1e-11);
    expect_close(kHlld.robust_flux<0>(w, w), exact_flux(w), 1e-11);
    expect_close(kHlld.to_primitive(kHlld.to_conserved(w)), w, 1e-13);
  }
}

TEST(MhdRiemann, HlldIsThePrintedSolverOrElseHll) {
  Random random(2);
  int printed = 0;
  for (int trial = 0; trial < 2000; ++trial) {
    const double normal = random.real(-2, 2);
    const Nine l = random_state(random, normal);
    const Nine r = random_state(random, normal);
    const Nine hll = kHll.numerical_flux<0>(l, r, false);
    expect_close(kHlld.numerical_flux<0>(l, r, true), hll, 0);
    const Nine flux = kHlld.numerical_flux<0>(l, r, false);
    if (flux[kMass] == hll[kMass] && flux[kEnergy] == hll[kEnergy]) continue;
    // A nearly normal field may take the degenerate states.
    if (std::min(std::hypot(l[6], l[7]), std::hypot(r[6], r[7])) < 0.2 * std::abs(normal)) continue;
    ++printed;
    expect_close(flux, printed_hlld_flux(l, r), 1e-9);
  }
  EXPECT_GT(printed, 1600);
  EXPECT_LT(printed, 2000);
}

TEST(MhdRiemann, WithNoFieldHlldIsHllc) {
  Random random(3);
  for (int trial = 0; trial < 500; ++trial) {
    const State l = random.state();
    const State r = random.state();
    const IdealEuler& euler = kHlld.euler;
    expect_close(
        kHlld.numerical_flux<0>(with_field_of(Nine{}, l), with_field_of(Nine{}, r), false),
        with_field_of(Nine{}, euler.numerical_flux<0>(euler.on_face(l), euler.on_face(r), false)),
        1e-11);
  }
}

TEST(MhdRiemann, HlldIsExactForMovingContactsAndRotations) {
  Random random(4);
  for (int trial = 0; trial < 500; ++trial) {
    Nine l = random_state(random, trial % 5 == 0 ? 0 : random.real(-3, 3));
    if (trial % 3 == 0) l[6] = l[7] = 0;
    Nine contact = l;
    contact[kDensity] = random.real(0.1, 4);
    expect_close(kHlld.numerical_flux<0>(l, contact, false), exact_flux(l[1] > 0 ? l : contact),
                 1e-10);
    if (l[5] == 0) continue;
    const double angle = random.real(0, 6);
    const double way = trial % 2 == 0 ? 1 : -1;
    Nine rotated = l;
    rotated[6] = std::cos(angle) * l[6] - std::sin(angle) * l[7];
    rotated[7] = std::sin(angle) * l[6] + std::cos(angle) * l[7];
    for (int t = 1; t < 3; ++t)
      rotated[1 + t] -= way * (rotated[5 + t] - l[5 + t]) / std::sqrt(l[0]);
    const double speed = l[1] + way * l[5] / std::sqrt(l[0]);
    expect_close(kHlld.numerical_flux<0>(l, rotated, false), exact_flux(speed > 0 ? l : rotated),
                 1e-10);
  }
}

TEST(MhdRiemann, MirrorsAndSwapsOfAxesAreExact) {
  const auto swapped = [](Nine w) {
    std::swap(w[1], w[2]);
    std::swap(w[5], w[6]);
    return w;
  };
  Random random(5);
  for (int trial = 0; trial < 500; ++trial) {
    Nine l = random_state(random, random.real(-2, 2));
    const Nine r = random_state(random, l[5] + random.real(-0.1, 0.1));
    l[kPsi] = random.real(-0.1, 0.1);
    const Nine flux = kHlld.numerical_flux<0>(l, r, false);
    expect_close(kHlld.numerical_flux<1>(swapped(l), swapped(r), false), swapped(flux), 0);
    for (const std::uint32_t reversed : {0b000100010U, 0b111000010U}) {
      expect_close(kHlld.numerical_flux<0>(mirrored(r, reversed), mirrored(l, reversed), false),
                   mirrored(flux, ~reversed), 0);
    }
  }
}

TEST(MhdRiemann, ExtremeStatesGiveFiniteFluxes) {
  Random random(6);
  const auto size = [&] { return std::pow(10.0, random.real(-8, 8)); };
  const auto signed_size = [&] { return random.integer(-1, 1) * std::sqrt(size()); };
  for (int trial = 0; trial < 5000; ++trial) {
    Nine w[2];
    for (Nine& side : w) {
      for (int c = 0; c < kFieldCount; ++c)
        side[c] = c == kDensity || c == kPressure ? size() : signed_size();
    }
    const Nine flux = kHlld.numerical_flux<2>(w[0], w[1], false);
    for (int c = 0; c < kFieldCount; ++c) ASSERT_TRUE(std::isfinite(flux[c])) << trial;
  }
}

}  // namespace
}  // namespace strata::mhd
