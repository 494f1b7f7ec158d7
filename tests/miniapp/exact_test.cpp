// The exact solutions, against published values and invariants.
#include "miniapp/exact/lane_emden.hpp"
#include "miniapp/exact/plane_wave.hpp"
#include "miniapp/exact/sedov.hpp"
#include "tests/support/runs.hpp"

namespace strata {
namespace {

// Tests 1 to 5 of Toro, "Riemann Solvers and Numerical Methods for Fluid Dynamics", table 4.3.
TEST(ExactRiemann, MatchesTorosMiddleStates) {
  struct Row {
    GasState left, right;
    double pressure, velocity, left_density, right_density;
  };
  const std::vector<Row> rows = {{{1, 0, 1}, {0.125, 0, 0.1}, 0.30313, 0.92745, 0.42632, 0.26557},
                                 {{1, -2, 0.4}, {1, 2, 0.4}, 0.00189, 0, 0.02185, 0.02185},
                                 {{1, 0, 1000}, {1, 0, 0.01}, 460.894, 19.5975, 0.57506, 5.99924},
                                 {{1, 0, 0.01}, {1, 0, 100}, 46.0950, -6.19633, 5.99242, 0.57511},
                                 {{5.99924, 19.5975, 460.894},
                                  {5.99242, -6.19633, 46.0950},
                                  1691.64,
                                  8.68975,
                                  14.2823,
                                  31.0426}};
  const auto expect_digits = [](double found, double printed) {
    EXPECT_NEAR(found, printed, 1e-5 * std::max(1.0, std::abs(printed)));
  };
  for (const Row& row : rows) {
    const ExactRiemann solution(1.4, row.left, row.right);
    expect_digits(solution.middle_pressure(), row.pressure);
    expect_digits(solution.at(row.velocity).velocity, row.velocity);
    expect_digits(solution.at(row.velocity - 0.01).density, row.left_density);
    expect_digits(solution.at(row.velocity + 0.01).density, row.right_density);
  }
}

TEST(ExactRiemann, ConservesMassAndEnergyWithAndWithoutVacuum) {
  const std::vector<std::pair<GasState, GasState>> problems = {{{1, 0.75, 1}, {0.125, 0, 0.1}},
                                                               {{1, -4, 0.4}, {2, 5, 0.4}},
                                                               {{1, 0, 1}, {0, 0, 0}},
                                                               {{0, 0, 0}, {1, 1, 1}}};
  const auto energy = [](const GasState& s) {
    return s.pressure / 0.4 + 0.5 * s.density * s.velocity * s.velocity;
  };
  for (const auto& [l, r] : problems) {
    const ExactRiemann solution(1.4, l, r);
    constexpr int kPoints = 400000;
    double mass = 0;
    double total_energy = 0;
    for (int n = 0; n < kPoints; ++n) {  // over -10 < x < 10, at t = 1
      const GasState state = solution.at(20 * ((n + 0.5) / kPoints - 0.5));
      mass += 20 * state.density / kPoints;
      total_energy += 20 * energy(state) / kPoints;
    }
    EXPECT_NEAR(mass, l.density * (10 + l.velocity) + r.density * (10 - r.velocity), 1e-4);
    EXPECT_NEAR(total_energy,
                10 * (energy(l) + energy(r)) + (energy(l) + l.pressure) * l.velocity -
                    (energy(r) + r.pressure) * r.velocity,
                1e-4);
  }
}

TEST(ExactRiemann, VacuumOpensAtTheEscapeSpeed) {
  const ExactRiemann solution(1.4, {1.4, -6, 1}, {1.4, 6, 1});  // 2c / (gamma - 1) = 5
  EXPECT_EQ(solution.middle_pressure(), 0);
  EXPECT_EQ(solution.at(0.999).density, 0);
  EXPECT_GT(solution.at(1.001).density, 0);
  EXPECT_GT(solution.at(-1.001).density, 0);
}

TEST(SedovSolution, MatchesThePublishedConstants) {
  EXPECT_NEAR(SedovSolution(2, 1.4, 1, 1).shock_radius(1), 1.0040, 5e-5);
  EXPECT_NEAR(SedovSolution(3, 1.4, 1, 1).shock_radius(1), 1.0328, 5e-5);
  // Kamm and Timmes's standard cases, whose energies put the shock at 0.75 and 1 at t = 1.
  EXPECT_NEAR(SedovSolution(2, 1.4, 0.311357, 1).shock_radius(1), 0.75, 1e-5);
  EXPECT_NEAR(SedovSolution(3, 1.4, 0.851072, 1).shock_radius(1), 1, 1e-5);
}

// Rows of Kamm and Timmes's tables 1 to 3, as the tests of LANL's ExactPack quote them.
TEST(SedovSolution, MatchesThePublishedProfiles) {
  struct Row {
    int dimensions;
    double radius, velocity, density, pressure;
  };
  for (const Row& row : std::vector<Row>{{1, 0.9420, 0.9157, 0.6662, 0.7917},
                                         {1, 0.4912, 0.4244, 0.0641, 0.4037},
                                         {2, 0.9802, 0.9645, 0.7651, 0.8658},
                                         {2, 0.8094, 0.7226, 0.1415, 0.4545},
                                         {2, 0.1000, 0.0857, 0.0000, 0.3729},
                                         {3, 0.9773, 0.9529, 0.6454, 0.7992},
                                         {3, 0.7950, 0.6952, 0.0620, 0.4021},
                                         {3, 0.1040, 0.0891, 0.0000, 0.3655}}) {
    const SedovSolution solution(row.dimensions, 1.4, 1, 1);
    const GasState shock = solution.behind_shock(0.05);
    const GasState state = solution.at(row.radius * solution.shock_radius(0.05), 0.05);
    EXPECT_NEAR(state.velocity / shock.velocity, row.velocity, 1e-4);
    EXPECT_NEAR(state.density / shock.density, row.density, 1e-4);
    EXPECT_NEAR(state.pressure / shock.pressure, row.pressure, 1e-4);
  }
}

TEST(SedovSolution, HoldsTheSweptUpMassAndTheWholeEnergy) {
  for (const int dimensions : {1, 2, 3}) {
    for (const double gamma :
         {SedovSolution::kLeastGamma, 1.4, 2.0, SedovSolution::kGreatestGamma}) {
      const SedovSolution solution(dimensions, gamma, 3, 2);
      const double radius = solution.shock_radius(0.1);
      const double volume = unit_ball_volume(dimensions) * std::pow(radius, dimensions);
      constexpr int kShells = 50000;
      double mass = 0;
      double energy = 0;
      for (int n = 0; n < kShells; ++n) {
        const GasState s =
            solution.at(radius * std::pow((n + 0.5) / kShells, 1.0 / dimensions), 0.1);
        mass += s.density * volume / kShells;
        energy += (s.pressure / (gamma - 1) + 0.5 * s.density * s.velocity * s.velocity) * volume /
                  kShells;
      }
      EXPECT_NEAR(mass / (2 * volume), 1, 1e-4) << dimensions << " " << gamma;
      EXPECT_NEAR(energy / 3, 1, 1e-4) << dimensions << " " << gamma;
    }
  }
}

// The surface and the slope there, which gives the mass, are Chandrasekhar's (1939).
TEST(LaneEmden, MatchesThePublishedSurfaceAndMass) {
  const LaneEmden star;
  const double surface = star.surface();
  EXPECT_NEAR(surface, 6.89685, 1e-5);
  EXPECT_NEAR(surface * surface * star.theta(surface - 1e-4) / 1e-4, 2.01824, 2e-4);
  EXPECT_EQ(star.theta(0), 1);
  EXPECT_EQ(star.theta(7), 0);
}

TEST(PlaneWave, GivesTheCellAverageOfTheMovingSine) {
  const PlaneWave wave{{{1, 0, 0, 0, 1}}, {{0.5, 0, 0, 0, 0}}, {2 * kPi, 0, 0}, 2 * kPi};
  const Domain halves{1, {2, 1, 1}, {}, {1, 0, 0}, {}};
  // A sine's mean over half a period is 2 / pi.
  EXPECT_NEAR(wave.average(halves, {0, 0, 0}, 0)[kDensity], 1 + 1 / kPi, 1e-15);
  EXPECT_NEAR(wave.average(halves, {0, 0, 0}, 0.5)[kDensity], 1 - 1 / kPi, 1e-15);
}

TEST(SedovDeposit, HoldsExactlyTheEnergyOnAnyLeaves) {
  // The detonation straddles two levels.
  const Result result = simulate("sedov", {"mesh.cells=[9,9,9]", "mesh.radii=[0.15]", "time.end=0",
                                           "problem.radius=0.25", "problem.energy=3"});
  double energy = 0;
  for (const auto& [place, w] : result.leaves) {
    energy += (w[kPressure] - 1e-5) / 0.4 * std::pow(9 << place.first, -3);
  }
  EXPECT_NEAR(energy, 3, 1e-13);
  // The paper's detonation pressure, to the error of counting points 1/45 of the radius apart.
  const double paper = 3 * 0.4 * 3 / (4 * kPi * std::pow(0.25, 3));
  EXPECT_NEAR(result.leaves.at({1, {9, 9, 9}})[kPressure] / paper, 1, 5e-3);
}

}  // namespace
}  // namespace strata
