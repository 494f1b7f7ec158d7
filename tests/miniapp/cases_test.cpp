#include "miniapp/input/cases.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <fstream>
#include <nlohmann/json.hpp>

#include "miniapp/problems/paper_tables.hpp"
#include "test_paths.hpp"
#include "tests/support/runs.hpp"

namespace strata {
namespace {

TEST(Cases, EveryCaseRunsWithRefinement) {
  for (const EmbeddedFile& file : built_in_cases()) {
    const std::string name(file.name);
    const Domain domain = strata::Setup(input_of(name)).settings.domain;
    const std::array cells = {"[20]", "[20,12]", "[8,8,8]"};
    const Result result = simulate(
        name, {fmt::format("mesh.cells={}", cells[domain.dimensions - 1]), "time.max_steps=3",
               fmt::format("mesh.radii=[{},{}]", domain.length(0) / 4, domain.length(0) / 8),
               name == "sedov_large" ? "problem.radius=0.1" : "time.warmup_steps=0"});
    const bool adapts = name.find("adaptive") != std::string::npos || name == "core_collapse";
    EXPECT_EQ(result.levels.size(), adapts ? 4U : 3U) << name;
    EXPECT_TRUE(result.passed()) << name;
  }
}

// Each runs for long enough, on a mesh fine enough, that a check of its own applies.
TEST(Cases, EveryCaseHasACheckThatIsNotSkipped) {
  const std::map<std::string, Overrides> shortened = {
      {"advection_2d", {"mesh.cells=[32,16]"}},
      {"atmosphere", {"time.end=2"}},
      {"core_collapse",
       {"adapt.max_level=5", "adapt.density=1e9", "adapt.density_ratio=8", "time.end=0.0385"}},
      {"double_mach", {"adapt.max_level=0"}},
      {"field_loop", {"time.end=0.1"}},
      {"implosion", {"mesh.cells=[20,20]", "time.end=0.1"}},
      {"implosion_adaptive", {"mesh.cells=[10,10]", "time.end=0.02"}},
      {"kelvin_helmholtz", {"mesh.cells=[64,64]", "time.end=2"}},
      {"kelvin_helmholtz_adaptive", {"adapt.max_level=1"}},
      {"mhd_blast", {"mesh.cells=[24,24,24]"}},
      {"odd_even", {"time.max_steps=50"}},
      {"orszag_tang", {"mesh.cells=[64,64]"}},
      {"polytrope", {"time.max_steps=20"}},
      {"rayleigh_taylor", {"mesh.cells=[16,48]", "time.end=0.2"}},
      {"scaling_gravity", {"mesh.cells=[64,2,2]", "time.max_steps=200"}},
      {"scaling_mhd", {"mesh.cells=[24,24,24]"}},
      {"scaling_sod", {"mesh.cells=[48,4,4]"}},
      {"sedov", {"mesh.cells=[32,32,32]"}},
      {"sedov_2d_refined", {"time.max_steps=8"}},
      {"sedov_3d_refined", {"time.max_steps=10"}},
      {"sedov_adaptive", {"time.max_steps=12"}},
      {"sedov_demo", {"time.max_steps=20"}},
      {"sedov_large", {"mesh.cells=[128,128]", "problem.energy=0.3", "time.max_steps=4"}},
      {"ten_levels", {"time.max_steps=1"}}};
  for (const EmbeddedFile& file : built_in_cases()) {
    const std::string name(file.name);
    const Result result =
        simulate(name, shortened.count(name) != 0 ? shortened.at(name) : Overrides{});
    EXPECT_TRUE(result.has_own_check()) << name;
    EXPECT_TRUE(result.passed()) << name;
  }
  EXPECT_FALSE(simulate("sod", {"time.end=0.5"}).has_own_check());
}

TEST(Cases, AdaptiveRunsAreCheckedForAccuracy) {
  const std::pair<const char*, const char*> runs[] = {{"advection", "1e-3"},
                                                      {"shear_wave", "1e-8"},
                                                      {"sound_wave", "1e-8"},
                                                      {"contact", "0.2"},
                                                      {"contact", "0.01"},
                                                      {"double_rarefaction", "0.2"},
                                                      {"double_rarefaction", "0.01"},
                                                      {"sod", "0.2"},
                                                      {"sod", "0.01"}};
  for (const auto& [name, split] : runs) {
    const Result result =
        simulate(name, {"adapt.max_level=2", "adapt.fields=[density,velocity,pressure]",
                        std::string("adapt.split=") + split});
    EXPECT_GT(result.levels.size(), 1U) << name;
    for (const Check& check : result.checks)
      EXPECT_STREQ(check.verdict(), "pass") << name << ": " << check.name;
  }
  EXPECT_FALSE(
      simulate("sod", {"adapt.max_level=2", "hydro.tracers=dye"}).check("density error").failed());
}

TEST(Cases, LinesGiveTheSameProfileAlongAnyAxis) {
  for (const char* name : {"advection", "blast_waves", "contact", "double_rarefaction",
                           "shear_wave", "sod", "sound_wave"}) {
    const Result line = simulate(name, {"mesh.cells=[24]", "time.max_steps=8"});
    for (const auto& [axis, cells] :
         {std::pair(1, "mesh.cells=[2,24]"), {2, "mesh.cells=[1,2,24]"}}) {
      const Result result = simulate(name, {cells, "time.max_steps=8", "time.cfl=0.5",
                                            fmt::format("problem.axis={}", "xyz"[axis])});
      EXPECT_TRUE(result.passed()) << name;
      for (const auto& [place, w] : result.leaves) {
        const State& expected = line.leaves.at({0, {place.second[axis], 0, 0}});
        ASSERT_NEAR(w[kDensity], expected[kDensity], 1e-13) << name;
        ASSERT_NEAR(w[kVelocity + axis], expected[kVelocity], 1e-13) << name;
      }
    }
  }
}

TEST(Cases, AChangeOfPhysicsNamesTheChecksThatNoLongerApply) {
  const std::vector<std::tuple<std::string, std::string, std::string>> changes = {
      {"sod", "hydro.gamma=1.6", "hydro.gamma differs"},
      {"sod", "problem.left.pressure=0.9", "problem.left.pressure differs"},
      {"sod", "time.end=0.5", "a wave has reached the boundary"},
      {"sod", "mesh.boundary=periodic", "mesh.boundary is periodic"},
      {"sound_wave", "hydro.gravity=[0.1]", "hydro.gravity"},
      {"contact", "hydro.riemann=hll", "HLL smears"},
      {"blast_waves", "hydro.theta=1", "hydro.theta differs"}};
  for (const auto& [name, change, reason] : changes) {
    const Result result = simulate(name, {change});
    EXPECT_TRUE(result.passed()) << change;
    std::string reasons;
    for (const Check& check : result.checks) reasons += check.skipped_because.value_or("");
    EXPECT_THAT(reasons, testing::HasSubstr(reason));
  }
}

TEST(Cases, ChecksDoNotFailSoundRunsBeyondTheirReach) {
  EXPECT_TRUE(
      simulate("sedov", {"mesh.cells=[1000]", "problem.radius=0.05", "time.end=0.1"}).passed());
  EXPECT_TRUE(simulate("double_rarefaction", {"mesh.cells=[3000]"}).passed());
}

TEST(Cases, TheSmallOnesPassEveryCheckAsShipped) {
  for (const char* name : {"advection", "blast_waves", "contact", "double_rarefaction",
                           "shear_wave", "sod", "sound_wave"}) {
    for (const Check& check : simulate(name).checks) {
      EXPECT_STREQ(check.verdict(), "pass") << name << ": " << check.name;
    }
  }
}

TEST(Cases, AMagnetisedFlowIsSymmetricWithItsFieldEitherWayRound) {
  const auto asymmetry_with = [](const std::string& field, const std::string& walls) {
    strata::Setup setup(input_of(
        "mhd_blast", {"mesh.cells=[12,12]", "mesh.boundary=reflecting", "time.max_steps=8",
                      "problem.region[0].magnetic=" + field, "problem.region[1].magnetic=" + field,
                      "mesh.field_at_walls=" + walls}));
    Simulation simulation(world(), setup);
    simulation.run();
    EXPECT_EQ(simulation.evolution().hydro().gas.gamma(), setup.settings.hydro.gas.gamma());
    return asymmetry(simulation.evolution(), Mirror::diagonal());
  };
  EXPECT_EQ(asymmetry_with("[5,5]", "auto"), 0);
  EXPECT_EQ(asymmetry_with("[5,-5]", "auto"), 0);
  EXPECT_GT(asymmetry_with("[5,4]", "auto"), 1e-3);
  EXPECT_EQ(asymmetry_with("[0,0,5]", "[anchored,tangential]"), std::nullopt);
}

TEST(Cases, AsymmetryIsSeen) {
  Overrides tilted = {"mesh.cells=[12,12]", "time.max_steps=2", "hydro.gravity=[1,0]"};
  strata::Setup setup(input_of("implosion", tilted));
  Simulation simulation(world(), setup);
  EXPECT_EQ(asymmetry(simulation.evolution(), Mirror::diagonal()), 0);
  simulation.run();
  EXPECT_GT(asymmetry(simulation.evolution(), Mirror::diagonal()), 1e-3);
  tilted.back() = "mesh.refine=[{level=1,shape=box,lower=0,upper=[0.1,0.2]}]";
  EXPECT_EQ(simulate("implosion", tilted).checks[3].skipped_because, "the mesh is not symmetric");
}

TEST(PaperTables, HasEveryEntryAndThreeWiderTolerances) {
  const std::vector<TableEntry>& entries = paper_tables();
  EXPECT_EQ(entries.size(), 96U);
  EXPECT_EQ(
      std::count_if(entries.begin(), entries.end(), [](auto& e) { return e.tolerance > 0.005; }),
      3);
}

TEST(Manual, ItsFlowsRunAsPrinted) {
  const auto first_input = [](const std::string& page) {
    std::ifstream file(STRATA_SOURCE_DIR "/" + page);
    const std::string text(std::istreambuf_iterator<char>(file), {});
    const std::size_t start = text.find("```toml\n") + 8;
    return text.substr(start, text.find("```", start) - start);
  };
  EXPECT_EQ(simulate(first_input("README.md"), {"time.max_steps=3"}).checksum,
            simulate("double_mach", {"time.max_steps=3"}).checksum);
  const Result wave = simulate(first_input("docs/formulas.md"));
  EXPECT_TRUE(wave.passed() && wave.has_own_check());
}

TEST(Manual, ListsEveryCaseAndKeyAndNoOthers) {
  std::ifstream file(STRATA_SOURCE_DIR "/docs/input.md");
  const std::string manual(std::istreambuf_iterator<char>(file), {});
  const std::size_t start = manual.find("```toml\n") + 8;
  std::vector<std::string> inputs = {manual.substr(start, manual.find("```", start) - start)};
  for (const EmbeddedFile& built_in : built_in_cases()) {
    inputs.emplace_back(built_in.name);
    EXPECT_THAT(manual, testing::HasSubstr("`" + inputs.back() + "`"));
  }
  // A table's keys need a file.
  std::set<std::string> declared = {"eos.file", "eos.checksum"};
  inputs.push_back(inputs.front() + "[eos]\nkind = 'hybrid'\n");
  inputs.emplace_back("problem.name = 'jeans'\nadapt = {max_level = 1, criterion = 'jeans'}\n");
  for (const std::string& input : inputs) {
    const strata::Setup setup(input_of(input));
    for (const Declaration& key : setup.keys.declarations()) {
      declared.insert(key.path.substr(0, key.path.find_first_of(".[", key.path.find('.') + 1)));
    }
  }
  std::set<std::string> documented;
  for (const char* table : {"`problem.", "`mesh.", "`hydro.", "`time.", "`execution.", "`output.",
                            "`adapt.", "`eos.", "`gravity."}) {
    for (std::size_t at = 0; (at = manual.find(table, at)) != std::string::npos;) {
      ++at;
      documented.insert(manual.substr(at, manual.find_first_of("`=[ ", at) - at));
    }
  }
  EXPECT_EQ(documented, declared);
}

}  // namespace
}  // namespace strata
