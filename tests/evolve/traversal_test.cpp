// The traversals against each other, on meshes that span many tiles.
#include <fmt/format.h>

#include "src/evolve/device_memory.hpp"
#include "src/evolve/diagnostics/budget.hpp"
#include "tests/support/runs.hpp"

namespace strata {
namespace {

TEST(Traversals, AgreeAcrossTileEdges) {
  const std::vector<Overrides> meshes = {
      {"mesh.cells=[1001]", "mesh.radii=[0.3,0.2]", "problem.radius=0.3"},
      {"mesh.cells=[263,41]", "mesh.radii=[0.35,0.1]", "problem.radius=0.3"},
      {"mesh.cells=[131,19,21]", "mesh.radii=[0.3]", "problem.radius=0.3"},
      {"mesh.cells=[9,150]", "mesh.radii=[0.4]", "problem.radius=0.3"},
      {"mesh.cells=[6,70,5]", "mesh.radii=[0.45]", "problem.radius=0.3"}};
  for (Overrides overrides : meshes) {
    overrides.emplace_back("time.max_steps=4");
    const Result fused = simulate("sedov", overrides);
    for (const char* kernels : {"execution.kernels=staged", "execution.kernels=tiled"}) {
      EXPECT_EQ(simulate("sedov", joined(overrides, {kernels})).checksum, fused.checksum)
          << overrides.front() << kernels;
    }
    EXPECT_TRUE(fused.passed());
  }
}

// The tiled traversal finds the cells beyond a side by itself. In a thin domain, the mirror image
// of one lies beyond the opposite side.
TEST(Traversals, AgreeBeyondEveryKindOfSideOfThinDomains) {
  const char* sheared = R"(
problem = { name = "regions", region = [
  { density = 1, pressure = 1, velocity = [0.7, -0.4, 0.3] },
  { shape = "box", lower = -1, upper = 0.6, density = 3, pressure = 9, velocity = [-0.5, 0.2, 0.6] },
] }
time = { end = 1, max_steps = 3 }
)";
  for (const std::string cells : {"[1,2,17]", "[2,9,1]", "[17,1,2]", "[1,9]", "[33,1]"}) {
    for (const std::string sides : {"[reflecting,outflow]", "[outflow,reflecting]", "reflecting"}) {
      const char* third = cells.find(',') != cells.rfind(',') ? ",{0}" : "";
      const std::string boundary = std::string("mesh.boundary=[{0},{0}") + third + "]";
      const Overrides mesh = {"mesh.cells=" + cells, fmt::format(fmt::runtime(boundary), sides),
                              "mesh.refine=[{level=1,shape=box,lower=-1,upper=0.55}]"};
      const Result staged = simulate(sheared, joined(mesh, {"execution.kernels=staged"}));
      EXPECT_EQ(staged.levels.size(), 2U);
      EXPECT_EQ(simulate(sheared, joined(mesh, {"execution.kernels=tiled"})).checksum,
                staged.checksum)
          << cells << sides;
    }
  }
}

TEST(StageLoan, TakesTheLevelsThatSaveMemory) {
  // Level 3 would lengthen three arrays by 15 to save one of 40. Level 4 lengthens them by 5.
  const StageLoan loan({100, 60, 15, 40, 30});
  EXPECT_EQ(loan.borrows, (std::vector<bool>{false, true, true, false, true}));
  EXPECT_EQ(loan.length, 105);
  EXPECT_EQ(loan.cells_saved, 60 + 15 + 30 - 3 * 5);
  EXPECT_EQ(StageLoan({100}).cells_saved, 0);
}

// Without the fallback, one rank keeps no start, and so has no array to lend.
TEST(StageLoan, ChangesNoBit) {
  const Overrides mesh = {"mesh.cells=[40,40]", "mesh.radii=[0.16,0.08,0.04]", "time.max_steps=5"};
  const Result lending = simulate("sedov", mesh);
  EXPECT_EQ(lending.levels.size(), 4U);
  EXPECT_TRUE(lending.passed());
  EXPECT_EQ(simulate("sedov", joined(mesh, {"hydro.positivity_fallback=false"})).checksum,
            lending.checksum);
}

TEST(Checksum, SeesTheLastBitOfOneInput) {
  EXPECT_NE(simulate("sod", {"time.end=0"}).checksum,
            simulate("sod", {"time.end=0", "problem.left.density=1.0000000000000002"}).checksum);
}

TEST(Budget, SeesMassThatAppearsFromNowhere) {
  const Mesh mesh(world(), {1, {10, 1, 1}, {}, {1, 0, 0}, {}}, std::vector<CellSet>{});
  Timers timers;
  Evolution evolution(mesh, {IdealGas(1.4), Limiter(1.4), Riemann::kHll, false, {}}, 0.5, {},
                      timers);
  evolution.set_state([](const Level&, const Cell&) { return State{{1, 0, 0, 0, 2}}; });
  const Budget start(take_inventory(evolution));
  evolution.set_state([](const Level&, const Cell&) { return State{{0.5, 0, 0.2, 0, 2}}; });
  const std::vector<Drift> drifts = measure_drift(evolution, start);
  EXPECT_NEAR(drifts.at(0).value, 0.5, 1e-15);
  EXPECT_NEAR(drifts.at(1).value, 0.1, 1e-15);
  EXPECT_EQ(drifts.at(2).value, 0);
}

}  // namespace
}  // namespace strata
