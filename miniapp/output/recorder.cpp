#include "miniapp/output/recorder.hpp"

#include <fmt/format.h>

#include <filesystem>
#include <fstream>
#include <nlohmann/json.hpp>
#include <set>

#include "miniapp/input/hints.hpp"
#include "miniapp/input/warnings.hpp"
#include "miniapp/report/report.hpp"
#include "src/io/history.hpp"
#include "src/io/mpi_hints.hpp"
#include "src/parallel/errors.hpp"

namespace strata {
namespace {

/// For a run that has an output directory.
void refuse_what_needs_hdf5(const Settings& settings) {
  const OutputSettings& output = settings.output;
  for (const auto& [asked, what] :
       {std::pair(output.snapshot_interval.has_value(), "output.snapshot_interval"),
        {output.checkpoint_steps.has_value(), "output.checkpoint_steps"},
        {output.resume, "output.resume"},
        {settings.time.wall_limit.has_value(),
         "the checkpoint that time.wall_limit leaves in output.directory"}}) {
    if (asked) throw InputError(fmt::format("{} {}", what, kNeedsHdf5));
  }
}

}  // namespace

using Kind = OutputEntry::Kind;

Recorder::Recorder(const Communicator& comm, const Setup& setup, const Resumption* resumption)
    : comm_(comm), setup_(setup), output_(setup.settings.output), resumed_(resumption != nullptr) {
  if (resumed_) snapshots_ = resumption->saved.snapshots;
  if (output_.directory.empty()) return;
  if (!has_hdf5()) refuse_what_needs_hdf5(setup.settings);
  require_directory(comm, output_.directory);
  for (const auto& warnings :
       {misspelt_hints(output_.hints), try_hints(comm, output_.directory, output_.hints)}) {
    for (const std::string& warning : warnings) warn(comm, warning);
  }
  const std::vector<OutputEntry> entries = list_output(comm, output_.directory);
  const auto first_whole = std::find_if(entries.begin(), entries.end(), [](const OutputEntry& e) {
    return e.kind != Kind::kPartial;
  });
  if (resumed_) {
    std::error_code ignored;
    const std::int64_t steps = resumption->saved.clock.steps;
    if (comm.any(std::filesystem::equivalent(resumption->checkpoint.path(),
                                             path_of(checkpoint_name(steps)), ignored))) {
      last_checkpoint_ = steps;
    }
  }
  if (first_whole == entries.end()) return;
  // A checkpoint that was copied on its own has no input file beside it.
  const bool continues = (resumed_ || output_.resume) &&
                         (holds_this_run() || (last_checkpoint_ >= 0 && entries.size() == 1));
  if (!continues && !output_.overwrite) {
    throw InputError(
        fmt::format("{} already holds {} output ({}): choose another output.directory, or set "
                    "output.overwrite=true to replace it{}",
                    output_.directory, resumed_ || output_.resume ? "another run's" : "a run's",
                    first_whole->name,
                    resumed_ || output_.resume ? "" : ", or output.resume=true to continue it"));
  }
  // A run that goes on from one of the directory's checkpoints shares its past.
  clears_directory_ = !continues && last_checkpoint_ < 0;
}

bool Recorder::holds_this_run() const {
  bool same = false;
  if (comm_.is_root()) {
    Tree theirs = Tree::parse(std::ifstream(path_of(kInputFile)), nullptr, false);
    try {
      if (theirs.is_object()) {
        const std::vector<std::string> keys =
            differing_keys(setup_.keys.effective(), Setup(theirs).keys.effective(),
                           {"problem", "mesh", "adapt", "hydro", "eos", "gravity"});
        // A table may move, and the solver of the potential may be tuned.
        same = std::all_of(keys.begin(), keys.end(), [](const std::string& key) {
          return key == "eos.file" || (key.rfind("gravity.", 0) == 0 && key != "gravity.constant");
        });
      }
    } catch (const InputError&) {
      // Not an input of Strata's, and so not this run's.
    }
  }
  return comm_.any(same);
}

void Recorder::begin(const Simulation& simulation) {
  if (output_.directory.empty()) return;
  const Flow& flow = simulation.evolution();
  for (const OutputEntry& entry : list_output(comm_, output_.directory)) {
    if (clears_directory_ || entry.kind == Kind::kPartial)
      remove_output(comm_, output_.directory, entry);
  }
  write_json(comm_, path_of(kInputFile), setup_.keys.effective());
  if (output_.history_steps > 0) {
    const std::int64_t steps = flow.clock().steps;
    restart_history(flow, path_of(kHistoryFile));
    if (steps % output_.history_steps == 0) append_history(flow, path_of(kHistoryFile));
  }
  if (output_.snapshot_interval && snapshots_.empty()) snapshot(flow, true);
}

void Recorder::after_step(const Simulation& simulation) {
  if (output_.directory.empty()) return;
  const Flow& flow = simulation.evolution();
  const Clock& clock = flow.clock();
  if (output_.history_steps > 0 && clock.steps % output_.history_steps == 0) {
    append_history(flow, path_of(kHistoryFile));
  }
  if (output_.snapshot_interval) {
    const auto intervals = [&](double time) {
      return std::floor(time / *output_.snapshot_interval);
    };
    if (intervals(clock.time) > intervals(snapshots_.back().time)) snapshot(flow, true);
  }
  // Last, since a checkpoint says that everything before it has been written.
  if (output_.checkpoint_steps && clock.steps % *output_.checkpoint_steps == 0)
    checkpoint(simulation);
}

void Recorder::end(const Simulation& simulation, bool stopped) {
  if (output_.directory.empty()) return;
  const Flow& flow = simulation.evolution();
  const Clock& clock = flow.clock();
  if (stopped && !has_hdf5()) {
    warn(comm_, fmt::format("the run cannot be resumed: a checkpoint {}", kNeedsHdf5));
  } else if ((stopped || output_.checkpoint_steps) && clock.steps != last_checkpoint_) {
    checkpoint(simulation);
  }
  if (stopped) return;
  if (output_.history_steps > 0 && clock.steps % output_.history_steps != 0) {
    append_history(flow, path_of(kHistoryFile));
  }
  if (!output_.snapshot_interval) return;
  if (snapshots_.back().time != clock.time) {
    snapshot(flow, false);
  } else {
    write_series(flow, snapshots_);
  }
}

// The snapshot of the final state is not a regular one, so a run that resumes gives its number to
// the next that is due, as the unbroken run would have.
void Recorder::snapshot(const Flow& flow, bool is_regular) {
  std::vector<SnapshotEntry> all = snapshots_;
  all.push_back(write_snapshot(flow, output_.directory,
                               snapshot_name(static_cast<std::int64_t>(all.size())),
                               output_.file_access(), output_.snapshot_form));
  write_series(flow, all);
  if (is_regular) snapshots_ = all;
}

void Recorder::write_series(const Flow& flow, std::vector<SnapshotEntry> snapshots) const {
  std::set<std::string> present;
  for (const OutputEntry& entry : list_output(comm_, output_.directory)) present.insert(entry.name);
  snapshots.erase(std::remove_if(snapshots.begin(), snapshots.end(),
                                 [&](const SnapshotEntry& s) {
                                   return s.is_compact() || present.count(s.file) == 0;
                                 }),
                  snapshots.end());
  // An earlier job's index may list files that are now compact.
  if (snapshots.empty())
    return remove_output(comm_, output_.directory, {kSeriesFile, Kind::kOther, 0});
  write_text_file(comm_, path_of(kSeriesFile),
                  describe_series(flow.system(), flow.mesh().dimensions(), snapshots,
                                  flow.potential() != nullptr));
}

void Recorder::checkpoint(const Simulation& simulation) {
  const Flow& flow = simulation.evolution();
  const SavedRun run{flow.clock(), simulation.budget().brought_up_to_date(flow), snapshots_,
                     simulation.measurements()};
  last_checkpoint_ = run.clock.steps;
  write_checkpoint(flow, make_header(setup_.keys.effective(), run),
                   path_of(checkpoint_name(last_checkpoint_)), output_.file_access(),
                   output_.read_back);
  if (!output_.keep_checkpoints) return;
  std::int64_t kept = 0;
  for (const OutputEntry& entry : list_output(comm_, output_.directory)) {
    if (entry.kind == Kind::kCheckpoint && entry.number <= last_checkpoint_ &&
        ++kept > *output_.keep_checkpoints) {
      remove_output(comm_, output_.directory, entry);
    }
  }
}

}  // namespace strata
