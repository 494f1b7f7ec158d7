#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "miniapp/input/cases.hpp"
#include "src/parallel/errors.hpp"
#include "tests/support/runs.hpp"

namespace strata {
namespace {

Tree effective(const std::string& name_or_text, const Overrides& overrides = {}) {
  return Setup(input_of(name_or_text, overrides)).keys.effective();
}

std::string refusal_of(const std::string& name_or_text, const Overrides& overrides = {}) {
  try {
    simulate(name_or_text, overrides);
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

TEST(Input, OverridesTakeWhatAShellLeaves) {
  const Tree expected =
      effective("sedov", {"mesh.cells=[8,8]", R"(hydro.riemann="hll")",
                          R"(mesh.boundary=["periodic",["reflecting","outflow"]])",
                          "mesh.radii=[0.25]", "hydro.shock_switch=false"});
  EXPECT_EQ(effective("sedov", {"Mesh.Cells = [8.0, 8]", "hydro.riemann=HLL",
                                "mesh.boundary=[Periodic,[reflecting,outflow]]", "mesh.radii=.25",
                                "hydro.shock_switch=False"}),
            expected);
  EXPECT_EQ(expected["time"]["cfl"], 0.5);
  EXPECT_EQ(effective("sedov")["time"]["cfl"], 0.3);
}

TEST(Input, OverridesReachIntoListsOfTables) {
  const Tree input = effective("sod", {"mesh.refine=[{level=1}]", "mesh.refine[0].level=2"});
  EXPECT_EQ(input["mesh"]["refine"][0]["level"], 2);
}

TEST(Input, AProblemTakesItsBuiltInCasesDefaults) {
  EXPECT_EQ(effective("[problem]\nname = 'sedov'\n"), effective("sedov"));
}

TEST(Input, TheEffectiveInputOfEveryCaseReadsBackUnchanged) {
  for (const EmbeddedFile& file : built_in_cases()) {
    const Tree once = effective(std::string(file.name));
    EXPECT_EQ(strata::Setup(once).keys.effective(), once) << file.name;
  }
}

TEST(Input, EveryKeyThatHasADefaultTakesAnotherValue) {
  const Tree changed = parse_toml(R"(
mesh = { cells = [9], lower = [-1], upper = [2], boundary = [["reflecting", "outflow"]], radii = [0.5] }
hydro = { tracers = ["dye", "Ye"], gamma = 1.2, riemann = "hll", theta = 2, shock_switch = false, gravity = [1, 2, 3], positivity_fallback = false, well_balanced = true }
time = { end = 3, cfl = 0.1, max_steps = 4, warmup_steps = 2, wall_limit = 60 }
execution = { kernels = "staged", overlap = false, buffers = "host", least_share = 9, ranks_per_node = 4 }
[adapt]
max_level = 2
criterion = "lohner"
fields = ["velocity"]
split = 0.6
merge = 0.5
filter = 0.1
curvature = 5
buffer = 3
granularity = 2
max_imbalance = 1.5
[output]
directory = "a b"
snapshot_interval = 0.5
checkpoint_steps = 2
keep_checkpoints = 3
history_steps = 4
resume = true
overwrite = true
transfer_bytes = 2048
hints = { romio_cb_write = "enable" }
read_back = false
snapshot_form = "compact"
)",
                                  "test");
  Tree input = input_of("sod");
  overlay(input, changed);
  const strata::Setup setup(input);
  for (const Declaration& key : setup.keys.declarations()) {
    const std::size_t dot = key.path.find('.');
    // Lists of tables have their own tests, as do other equations, gases and gravity.
    if (key.path.rfind("problem.", 0) == 0 || key.path == "mesh.refine" ||
        key.path == "mesh.patch" || key.path == "hydro.dye" || key.path == "hydro.equations" ||
        key.path == "eos.kind" || key.path == "gravity.constant")
      continue;
    const std::string table = key.path.substr(0, dot);
    const std::string name = key.path.substr(dot + 1);
    ASSERT_TRUE(changed.at(table).contains(name)) << key.path;
    EXPECT_EQ(setup.keys.effective().at(table).at(name), changed.at(table).at(name));
  }
}

TEST(Input, APathIsTakenAsTyped) {
  for (const std::string path : {"2024", "true", "[a]", "1_0", "a#b", "a=b c"}) {
    EXPECT_EQ(effective("sod", {"output.directory=" + path})["output"]["directory"], path);
  }
}

TEST(Input, HintsBecomeTextAndAnEmptyOneIsDropped) {
  const Tree input = effective(
      "sod", {"output.hints={a=True,b=16e6,c=enable,d=1}", "output.hints.d=", "output.hints.e=-1"});
  EXPECT_EQ(input["output"]["hints"].dump(),
            R"({"a":"true","b":"16000000","c":"enable","e":"-1"})");
}

TEST(Input, BadOverridesAreRefusedByName) {
  const std::vector<std::pair<std::string, std::string>> refusals = {
      {"mesh.cell=[8]", "unknown key 'mesh.cell'; the nearest is 'mesh.cells'"},
      {"hydro.cfl=0.2", "the nearest is 'time.cfl'"},
      {"hydor.gamma=1.2", "the nearest is 'hydro.gamma'"},
      {"problem.mach=2", "unknown key 'problem.mach'"},
      {"hydro.gamma=1", "hydro.gamma = 1: must be a number above 1"},
      {"hydro.gamma=NaN", "hydro.gamma = nan"},
      {"time.end=inf", "time.end = inf"},
      {"time.end=-1", "time.end = -1"},
      {"time.cfl=0", "time.cfl = 0"},
      {"time.max_steps=1.5", "a whole number"},
      {"hydro.theta=fast", R"(hydro.theta = "fast")"},
      {"hydro.riemann=roe", "one of hllc, hll"},
      {"hydro.shock_switch=2", "true or false"},
      {"hydro.gravity=[1,2,3,4]", "up to three numbers"},
      {"hydro=3", "hydro must be a table"},
      {"mesh.cells=[]", "one to three whole numbers"},
      {"mesh.cells=[8,0]", "mesh.cells = [8, 0]"},
      {"mesh.cells=[8,8", "cannot read mesh.cells"},
      {"mesh.cells=[100000,100000,100000]", "GiB of memory"},
      {"mesh.lower=[0,0]", "a list of 1 numbers"},
      {"mesh.upper=-1", "must exceed lower"},
      {"mesh.boundary=[[periodic,outflow]]", "needs a periodic partner"},
      {"mesh.radii=[0.2,-0.1]", "mesh.radii"},
      {"mesh.refine=[{level=24}]", "more than the limit"},
      {"mesh.refine=[{level=1,radius=0.1}]", "needs shape"},
      {"mesh.refine=[{level=1,shape=sphere,centre=0.5,radius=0.1}]", "is 'centre' meant for it?"},
      {"mesh.refine=[{level=1,colour=2}]", "unknown key 'mesh.refine[0].colour'"},
      {"mesh.refine[3].level=1", "no such entry"},
      {"problem.axis=z", "no such axis"},
      {"problem.left.pressure=0", "problem.left.pressure = 0"},
      {"problem.left.velocity=1e20", "the initial state cannot be used"},
      {"output.checkpoint_steps=5", "needs an output.directory"},
      {"output.directory=caf\xE9", "UTF-8"},
      {"output.transfer_bytes=2147483648", "from 1024 to 2147483647"},
      {"output.hints=4", "output.hints = 4: must be a table"},
      {"output.hints.cb_nodes=[1]", "must be a table of ASCII text"},
      {"output.hints.cb_nodes=1.5", "must be a table of ASCII text"},
      {"output.hints.a=caf\xE9", "must be a table of ASCII text"},
      {"output.hints.cb_nodes=0", "output.hints.cb_nodes: must be a whole number from 1"},
      {"output.hints.striping_unit=4096k", "with no unit, not '4096k'"},
      {"output.hints.striping_unit=4294967296", "to 2147483647"},
      {"output.hints.romio_cb_write=on", "one of enable, disable, automatic"},
      {"output.hints." + std::string(300, 'a') + "=1", "this MPI takes names of up to"},
      {"output.hints.a=" + std::string(2000, 'a'), "and values of up to"},
      {"output={directory=a,read_back=false,keep_checkpoints=1}", "must be 2 or more"},
      {"execution.least_share=0", "execution.least_share = 0"},
      {"execution.least_share=1e50", "execution.least_share = 1e+50"},
      {"execution.ranks_per_node=0", "execution.ranks_per_node = 0"},
      {"fast", "not of the form KEY=VALUE"}};
  for (const auto& [assignment, cause] : refusals) {
    EXPECT_THAT(refusal_of("sod", {assignment}), testing::HasSubstr(cause));
  }
}

TEST(Input, BadFilesAreRefusedWithTheirLine) {
  EXPECT_THAT(refusal_of("[mesh]\ncells = [8]\ncells = [9]\n"), testing::HasSubstr("line 3"));
  EXPECT_THAT(refusal_of("[mesh]\ncells = [8]\nCells = [9]\n"), testing::HasSubstr("given twice"));
  EXPECT_THAT(refusal_of("a = t\nb = 1\n"), testing::EndsWith("saw 't?'"));
  EXPECT_THAT(refusal_of("\n"), testing::HasSubstr("mesh.cells is missing"));
}

TEST(Regions, LaterRegionsCoverEarlierOnesByCellCentre) {
  const Result result = simulate(R"(
mesh.cells = [4, 2]
time.end = 0
[problem]
name = "regions"
[[problem.region]]
density = 1
pressure = 1
[[problem.region]]
shape = "box"
lower = [0.3, 0]
upper = [1, 0.5]
density = 2
pressure = 1
[[problem.region]]
shape = "sphere"
center = [0.9, 0.25]
radius = 0.1
density = 3
velocity = [0, 0, 4]
pressure = 1
)");
  std::vector<double> densities;
  for (const auto& [place, w] : result.leaves) densities.push_back(w[kDensity]);
  EXPECT_THAT(densities, testing::ElementsAre(1, 1, 2, 1, 2, 1, 3, 1));
  EXPECT_EQ(result.leaves.at({0, {3, 0, 0}})[3], 4);
}

}  // namespace
}  // namespace strata
