#include <algorithm>
#include <cmath>
#include <sstream>

#include "tests/program/program.hpp"
#include "tests/support/hard_flows.hpp"
#include "tests/support/needs_hdf5.hpp"
#include "tests/support/ragged_cases.hpp"

namespace strata {
namespace {

using testing::HasSubstr;

std::vector<std::string> sorted_lines(const std::string& text) {
  std::vector<std::string> lines;
  std::istringstream stream(text);
  for (std::string line; std::getline(stream, line);) lines.push_back(line);
  std::sort(lines.begin(), lines.end());
  return lines;
}

bool has_host_threads(const nlohmann::json& report) {
  return report["build"]["backend"] == "OpenMP" || report["build"]["backend"] == "Threads";
}

TEST_F(Program, PrintsTheMeshPlainProgressAndAVerdict) {
  const Finished run = strata("run sod mesh.radii=[0.25]");
  EXPECT_EQ(run.status, 0);
  EXPECT_EQ(run.err, "");
  for (const char* part :
       {"leaves", "100%", " left", "sweep", "mass drift", "checksum", "cell updates per second"}) {
    EXPECT_THAT(run.out, HasSubstr(part));
  }
  EXPECT_THAT(run.out, testing::EndsWith("\nPASS\n"));
  EXPECT_EQ(run.out.find_first_of("\r\x1b"), std::string::npos);
}

TEST_F(Program, ReportCountsLeavesTimesTheirOwnSteps) {
  const nlohmann::json result = report("sod mesh.cells=[16] mesh.radii=[0.25] time.max_steps=3", 2);
  EXPECT_EQ(result["format"], 1);
  EXPECT_EQ(result["status"], "pass");
  EXPECT_EQ(result["steps"], 3);
  EXPECT_EQ(result["levels"], nlohmann::json::parse(R"([
      {"cells": 16, "leaves": 8, "steps": 3, "ranks": 2, "imbalance": 1.0,
       "neighbours": {"min": 1, "mean": 1, "max": 1}},
      {"cells": 16, "leaves": 16, "steps": 6, "ranks": 2, "imbalance": 1.0,
       "neighbours": {"min": 1, "mean": 1, "max": 1}}])"));
  EXPECT_EQ(result["cell_updates"], 8 * 3 + 16 * 6);
  // The first step is warm-up.
  EXPECT_DOUBLE_EQ(result["cell_updates_per_second"].get<double>(),
                   (8 * 2 + 16 * 4) / result["timed_seconds"].get<double>());
  EXPECT_EQ(result["machine"]["ranks"], 2);
  EXPECT_EQ(result["input"]["hydro"]["theta"], 1.4);
  for (const char* key : {"/time", "/checksum", "/conservation/mass", "/conservation/momentum",
                          "/conservation/energy", "/errors/density", "/max_cfl", "/fallback_cells",
                          "/peak_memory_bytes", "/timers/sweep/mean", "/build/compiler"}) {
    EXPECT_TRUE(result.contains(nlohmann::json::json_pointer(key))) << key;
  }
}

TEST_F(Program, ASmallLevelLeavesRanksOutAndSaysSo) {
  const std::string input = "sod mesh.cells=[100] mesh.radii=[0.1] time.max_steps=3";
  const Finished run = strata("run " + input + " execution.least_share=30 --report few.json", 4);
  EXPECT_THAT(run.out, testing::HasSubstr("Level 0 is on only 3 ranks"));
  EXPECT_THAT(run.out, testing::HasSubstr("Level 1 is on only 1 rank:"));
  const nlohmann::json few = nlohmann::json::parse(contents("few.json"));
  EXPECT_EQ(few["levels"][0]["ranks"], 3);
  EXPECT_DOUBLE_EQ(few["levels"][0]["imbalance"], 1.02);
  EXPECT_EQ(few["checksum"], report(input)["checksum"]);
}

TEST_F(Program, TableHoldsTheLeavesAtTheirCentres) {
  report(
      "sod mesh.cells=[2] mesh.refine=[{level=1,shape=box,lower=0.5,upper=1}] time.end=0 "
      "hydro.gamma=1.5 problem.right.density=0.30000000000000004 --table cells.csv");
  EXPECT_EQ(contents("cells.csv"),
            "level,x,y,z,density,velocity_x,velocity_y,velocity_z,pressure\n"
            "0,0.25,0,0,1,0,0,0,1\n"
            "1,0.625,0,0,0.30000000000000004,0,0,0,0.1\n"
            "1,0.875,0,0,0.30000000000000004,0,0,0,0.1\n");
}

TEST_F(Program, ProfileCountsUsefulLanes) {
  const nlohmann::json result = report("sod mesh.cells=[32] execution.kernels=fused --profile");
  const double lanes = result["build"]["vector_lanes"];
  const nlohmann::json& useful = result["profile"]["useful_lanes"];
  EXPECT_DOUBLE_EQ(useful["cells"], 1);
  EXPECT_DOUBLE_EQ(useful["update"], 1);
  // The row has two more cells to reconstruct, and four more to convert.
  EXPECT_DOUBLE_EQ(useful["reconstruct"], 32 / (std::ceil(34 / lanes) * lanes));
  EXPECT_DOUBLE_EQ(useful["pack"], 32 / (std::ceil(36 / lanes) * lanes));
  EXPECT_EQ(result["profile"]["serial_regrid_seconds"]["max"], 0);

  const nlohmann::json adaptive =
      report("sod mesh.cells=[32] adapt.max_level=2 execution.kernels=fused --profile")["profile"];
  EXPECT_LT(adaptive["useful_lanes"]["cells"], 1);  // covered cells are swept too
  EXPECT_GT(adaptive["serial_regrid_seconds"]["max"], 0);
  EXPECT_FALSE(
      report("sod execution.kernels=staged --profile")["profile"].contains("useful_lanes"));
}

TEST_F(Program, RegridsAndTheFallbackGiveTheSameBitsOnAnyThreads) {
  save("box.toml", kBoxOfLevels);
  const std::string adaptive =
      " adapt.max_level=3 adapt.buffer=1 adapt.fields=density adapt.split=1";
  const std::pair<const char*, std::string> flows[] = {
      {kDenseBlob, " time.end=0.1 'mesh.cells=[12,12,12]'"},
      {kPartingStreams, " time.end=0.002 mesh.boundary=outflow" + adaptive},
      {kShearAlongAnAbsentAxis, " time.end=0.001 'mesh.cells=[64]' 'mesh.radii=[]'" + adaptive}};
  for (const auto& [regions, more] : flows) {
    const std::string run = std::string("box.toml '") + regions +
                            "' hydro.tracers=dye 'problem.region[1].tracers=0.7'" + more;
    const nlohmann::json one = report(run + " --kokkos-num-threads=1");
    EXPECT_GT(one["fallback_cells"], 0) << more;
    if (one.contains("mesh_history")) {
      EXPECT_NE(one["mesh_history"].front()["cells"], one["mesh_history"].back()["cells"]);
    }
    for (const char* kernels : {"fused", "staged", "tiled"}) {
      const nlohmann::json three =
          report(run + " --kokkos-num-threads=3 execution.kernels=" + kernels);
      EXPECT_EQ(three["machine"]["threads"], has_host_threads(three) ? 3 : 1);
      for (const char* key : {"checksum", "fallback_cells", "conservation", "cell_updates"})
        EXPECT_EQ(three[key], one[key]) << key << more;
    }
  }
}

// These levels have enough runs for threads to share their sets, lists and plans.
TEST_F(Program, ThreadsBuildTheSameAdaptiveMeshes) {
  for (const std::string run : {"sedov_adaptive time.max_steps=7",
                                "implosion_adaptive time.max_steps=7 mesh.boundary=periodic"}) {
    const nlohmann::json one = report(run + " --kokkos-num-threads=1");
    for (const char* kernels : {"fused", "staged", "tiled"}) {
      const nlohmann::json five =
          report(run + " --kokkos-num-threads=5 execution.kernels=" + kernels);
      for (const char* key : {"checksum", "mesh_history", "conservation"})
        EXPECT_EQ(five[key], one[key]) << key << run << kernels;
    }
  }
}

TEST_F(Program, SaysWhenOnlyConservationWasChecked) {
  EXPECT_THAT(strata("run sod time.end=0.5").out, HasSubstr("Only conservation was checked"));
  EXPECT_THAT(strata("run sod").out, testing::Not(HasSubstr("Only conservation")));
}

TEST_F(Program, TableIsTheSameOnAnyThreadsAndRanks) {
  for (const char* text : kRaggedCases) {
    save("case.toml", text);
    report("case.toml --kokkos-num-threads=1 --table one.csv");
    for (const auto& [kernels, ranks] : {std::pair("fused", 1), {"staged", 1}, {"fused", 2}}) {
      const nlohmann::json result = report(
          std::string("case.toml --kokkos-threads=2 --table two.csv execution.kernels=") + kernels,
          ranks);
      EXPECT_EQ(result["machine"]["threads"], has_host_threads(result) ? 2 : 1);
      EXPECT_EQ(sorted_lines(contents("two.csv")), sorted_lines(contents("one.csv")));
    }
  }
}

TEST_F(Program, BadInputGivesOneMessageAndStatus2) {
  save("case.toml", "[mesh]\ncells = [8\n");
  expect_stop(strata("run case.toml", 3), 2, "case.toml, line ");
  expect_stop(strata("run sod hydro.gama=2", 3), 2, "hydro.gamma");
  expect_stop(strata("run absent.toml", 2), 2, "cannot read absent.toml");
  expect_stop(strata("run sedof"), 2, "the nearest case is 'sedov'");
  expect_stop(strata("run ."), 2, "a directory with no checkpoint");
  expect_stop(strata("run"), 2, "CASE");
  expect_stop(strata(""), 2, "no command");
  expect_stop(strata("walk sod"), 2, "walk");
  expect_stop(strata("run sod --reprot r.json"), 2, "--reprot");
  expect_stop(strata("run sod --kokkos-num-threads=many"), 2, "--kokkos-num-threads");
  expect_stop(strata("run sod --kokkos-colour=red"), 2, "--kokkos-colour");
}

TEST_F(Program, ACommandThatRunsNoKernelWarnsOfKokkosFlags) {
  for (const std::string command : {"cases", "keys sod", "plan sod --ranks 2"}) {
    const Finished run = strata(command + " --kokkos-num-threads=2");
    EXPECT_EQ(run.status, 0);
    EXPECT_THAT(run.err, HasSubstr("warning: --kokkos-num-threads=2 has no effect"));
  }
}

TEST_F(Program, ResultsThatCannotBeSavedAreRefusedBeforeTheRun) {
  const Finished run = strata("run sod --report absent/report.json", 2);
  expect_stop(run, 2, "cannot write absent/report.json");
  EXPECT_EQ(run.out, "");
  expect_stop(strata("run sod --report same --table ./same"), 2, "named twice");
  const std::string text = strata("cases sod").out;
  save("sod.toml", text);
  expect_stop(strata("run sod.toml --table sod.toml"), 2, "named twice");
  EXPECT_EQ(contents("sod.toml"), text);
}

TEST_F(Program, AFullDeviceIsAnError) {
  expect_stop(strata("run sod --table /dev/full"), 1, "No space left");
}

TEST_F(Program, AnUnphysicalStateStopsTheRunAndNamesTheCell) {
  const Finished run =
      strata("run sedov mesh.cells=[12,12,12] time.cfl=1 hydro.theta=2 --report report.json", 3);
  expect_stop(run, 1, "unphysical state");
  EXPECT_THAT(run.err, testing::ContainsRegex(
                           R"(cell \([0-9, ]+\) of level 0, .* at t = .*: density .* pressure )"));
  EXPECT_THAT(run.out, testing::EndsWith("FAIL\n"));
  EXPECT_EQ(nlohmann::json::parse(contents("report.json"))["status"], "fail");
}

// Runs side by side would share such a folder, and one could remove it as another starts.
TEST_F(Program, ARunWithoutALauncherMakesNoTemporaryFolder) {
  SKIP_WITHOUT_HDF5();
  if (testing::Value(strata("--version").out, testing::ContainsRegex("Open MPI v[5-9]")))
    GTEST_SKIP() << "Open MPI 5 always makes one";
  save("not_a_folder", "");
  const Finished run =
      shell(command("run sod time.max_steps=1 output.directory=out output.checkpoint_steps=1", 1,
                    "env TMPDIR=\"$PWD/not_a_folder\""));
  EXPECT_EQ(run.status, 0);
  EXPECT_EQ(run.err, "");
}

TEST_F(Program, APrintedCaseRunsLikeTheBuiltInOne) {
  EXPECT_THAT(strata("cases").out, testing::AllOf(HasSubstr("sedov "), HasSubstr("advection ")));
  save("my case.toml", strata("cases sod").out);
  EXPECT_EQ(report("'my case.toml'")["checksum"], report("sod")["checksum"]);
  EXPECT_THAT(strata("keys sod").out, HasSubstr("hydro.theta = 1.4"));
}

TEST_F(Program, FilesAsPeopleSaveThemGiveTheCleanResult) {
  const auto widened = [](const std::string& text, bool big_endian) {
    std::string wide;
    for (const char c : text) wide += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
    return wide;
  };
  const std::string clean = "[problem]\nname = \"sod\"\n[hydro]\nriemann = \"hll\"\ntheta = 1.0\n";
  const std::string typed =
      "# Caf\xE9\r\n[Problem]\r\nName = \"Sod\"\r\n[HYDRO]\r\nriemann = 'HLL'\r\ntheta = 1\r\n"
      "shock_switch = True";
  save("case.toml", clean);
  const nlohmann::json expected = report("case.toml");
  for (const std::string& bytes :
       {"\xEF\xBB\xBF" + clean, typed, "\xFF\xFE" + widened(typed, false),
        "\xFE\xFF" + widened(typed, true), widened(clean, false)}) {
    save("case.toml", bytes);
    const nlohmann::json found = report("case.toml");
    EXPECT_EQ(found["checksum"], expected["checksum"]);
    EXPECT_EQ(found["input"], expected["input"]);
  }
}

}  // namespace
}  // namespace strata
