// The options of a run, other than its problem's.
#pragma once

#include <optional>
#include <vector>

#include "kernels/euler/hydro.hpp"
#include "miniapp/input/section.hpp"
#include "src/evolve/flow.hpp"
#include "src/evolve/regrid/adaptation.hpp"
#include "src/io/file_access.hpp"
#include "src/mesh/mesh.hpp"

namespace strata {

struct EosSettings;

struct TimeSettings {
  double end;
  double cfl;
  std::optional<std::int64_t> max_steps;
  std::int64_t warmup_steps;
  std::optional<double> wall_limit;
};

struct OutputSettings {
  std::string directory;  ///< empty: nothing is written
  std::optional<double> snapshot_interval;
  std::optional<std::int64_t> checkpoint_steps, keep_checkpoints;
  std::int64_t history_steps;
  bool resume, overwrite;
  std::int64_t transfer_bytes;
  Hints hints = {};
  bool read_back = true;
  SnapshotForm snapshot_form = SnapshotForm::kFull;

  FileAccess file_access() const { return {transfer_bytes, hints}; }
};

struct AdaptSettings {
  AdaptRules rules;
  bool prefers_problems_criterion;
  bool follows_tracers = false;
};

/// Values that the cells within a shape take.
struct FilledShape {
  Shape shape;
  std::vector<double> values;
};

struct Settings {
  Domain domain;
  std::vector<Refinement> refinements;
  Hydro hydro;  ///< for a system that is not built in, only its positivity_fallback holds
  TimeSettings time;
  Execution execution;
  OutputSettings output;
  std::optional<AdaptSettings> adapt;  ///< none for a static mesh
  std::shared_ptr<const System> system = {};
  std::vector<FilledShape> dyes = {};  ///< the tracers' fractions at t = 0, over the problem's own
  std::vector<SidePatch> patches = {};
  std::optional<GravityOptions> gravity = {};
  std::shared_ptr<const EosSettings> eos = {};  ///< see eos.hpp; null stands for the ideal gas

  StepOptions step_options() const {
    Forcing forcing{patches};
    forcing.gravity = gravity;
    return {time.cfl, hydro.positivity_fallback, execution, output.transfer_bytes, forcing};
  }
};

Settings read_settings(const Section& input);

/// Gives primitives the tracers of the last dye that holds their place.
void apply_dyes(const Settings& settings, const Point& place, CellValues& w);

}  // namespace strata
