#include "miniapp/restart/resume.hpp"

#include <fmt/format.h>

#include <filesystem>
#include <nlohmann/json.hpp>

#include "miniapp/input/cases.hpp"
#include "miniapp/input/eos.hpp"
#include "miniapp/input/warnings.hpp"
#include "miniapp/restart/directory.hpp"
#include "src/parallel/errors.hpp"

namespace strata {
namespace {

enum Source { kText, kCheckpoint, kDirectory };

Source source_of(const Communicator& comm, const std::string& name) {
  int source = kText;
  std::error_code ignored;
  if (comm.is_root() && !is_built_in_case(name)) {
    if (std::filesystem::is_directory(name, ignored)) {
      source = kDirectory;
    } else if (std::filesystem::path(name).extension() == ".h5" ||
               (std::filesystem::is_regular_file(name, ignored) && has_hdf5_signature(name))) {
      source = kCheckpoint;
    }
  }
  return static_cast<Source>(comm.max(source));
}

[[noreturn]] void refuse_change(const std::string& key, const std::string& path) {
  throw InputError(
      fmt::format("{} differs from the run in {}; a resumed run keeps its problem and mesh, and "
                  "its equations, equation of state, constant of gravity and tracers",
                  key, path));
}

bool may_change_on_resuming(const std::string& key) {
  if (key == "eos.file") return true;  // its contents are compared
  if (key.rfind("gravity.", 0) == 0) return key != "gravity.constant";
  return key.rfind("hydro.", 0) == 0 && key != "hydro.equations" && key != "hydro.tracers" &&
         key != "hydro.dye";
}

/// `make_input` turns the checkpoint's own input into the resumed run's.
template <class MakeInput>
Start resume(const Communicator& comm, const std::string& path, const MakeInput& make_input) {
  CheckpointReader checkpoint(comm, path);
  Tree stored = input_in_header(checkpoint.header());
  // Leave to overwrite, or to pick a checkpoint, was given to one job and not to its heirs.
  for (const char* key : {"overwrite", "resume"}) stored["output"].erase(key);
  Tree input = make_input(stored);
  // This comes first, since the keys of one kind are refused with another.
  if (!inherit_eos(input, stored)) refuse_change("eos.kind", path);
  auto setup = std::make_unique<Setup>(comm, input);
  for (const std::string& key :
       differing_keys(setup->keys.effective(), Setup(stored).keys.effective(),
                      {"hydro", "eos", "gravity", "problem", "mesh"})) {
    if (!may_change_on_resuming(key)) refuse_change(key, path);
  }
  std::vector<CellSet> split = checkpoint.verify(setup->settings.output.file_access());
  SavedRun saved = run_in_header(checkpoint.header(), *setup->settings.system);
  return {std::move(setup), Resumption{std::move(checkpoint), std::move(split), std::move(saved)}};
}

/// Nothing if the directory has no checkpoint at all.
template <class MakeInput>
std::optional<Start> resume_newest(const Communicator& comm, const std::string& directory,
                                   const MakeInput& make_input) {
  std::vector<std::string> complaints;
  for (const OutputEntry& entry : list_output(comm, directory)) {
    if (entry.kind != OutputEntry::Kind::kCheckpoint) continue;
    try {
      Start start = resume(comm, std::filesystem::path(directory) / entry.name, make_input);
      for (const std::string& complaint : complaints) warn(comm, complaint);
      return start;
    } catch (const DamagedFile& error) {
      complaints.emplace_back(error.what());
    }
  }
  if (complaints.empty()) return std::nullopt;
  throw InputError(fmt::format("no checkpoint in {} is good: {}", directory, complaints.front()));
}

/// The input of a job that resumes. For the keys whose defaults depend on the release, what it does
/// not give comes from the checkpoint.
Tree with_stored_defaults(const Section& keys, const Tree& stored) {
  Tree input = keys.effective();
  for (const std::string key : {"fields", "curvature"}) {
    const Tree::json_pointer place("/adapt/" + key);
    if (!keys.table("adapt").has(key) && input.contains(place) && stored.contains(place))
      input[place] = stored[place];
  }
  return input;
}

}  // namespace

Start find_start(const Communicator& comm, const std::string& name,
                 const std::vector<std::string>& overrides) {
  const Source source = source_of(comm, name);
  const auto with_overrides = [&](Tree stored) {
    if (source == kDirectory) stored["output"]["directory"] = name;
    for (const std::string& assignment : overrides) apply_override(stored, assignment);
    return stored;
  };
  if (source == kCheckpoint) return resume(comm, name, with_overrides);
  if (source == kDirectory) {
    if (std::optional<Start> start = resume_newest(comm, name, with_overrides))
      return std::move(*start);
    throw InputError(name + " is a directory with no checkpoint in it");
  }
  auto setup = std::make_unique<Setup>(comm, name, overrides);
  const OutputSettings& output = setup->settings.output;
  if (output.resume) {
    const auto as_given = [&](const Tree& stored) {
      return with_stored_defaults(setup->keys, stored);
    };
    if (std::optional<Start> start = resume_newest(comm, output.directory, as_given))
      return std::move(*start);
  }
  return {std::move(setup), std::nullopt};
}

}  // namespace strata
