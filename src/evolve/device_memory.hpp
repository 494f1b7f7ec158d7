// The device memory that a rank's part of a mesh needs. In a CPU build, the device is the host.
#pragma once

#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include "src/mesh/mesh.hpp"

namespace strata {

struct RankLoad;

/// If a static mesh keeps its start, level 0 has a spare array that is idle until its own second
/// stage. Finer levels have finished with their first stages by then, so they can keep those in it.
struct StageLoan {
  std::vector<bool> borrows;  ///< by level
  double length = 0;          ///< that level 0's three arrays then need
  double cells_saved = 0;

  /// From the length of each level's arrays.
  explicit StageLoan(const std::vector<double>& lengths);
};

/// What a run keeps for each cell. `levels` below are one rank's parts of them.
struct MemoryModel {
  int state_bytes = 0;
  double workspace_bytes_per_cell = 0;  ///< of the largest level
  bool keeps_start = false;             ///< see steps_keep_start()
  bool adaptive = false;
  int ranks = 1;
  int gravity_dimensions = 0;  ///< those of the mesh; 0 without self-gravity

  /// Self-gravity's arrays, from the cells that each level stores.
  double gravity_bytes(const std::vector<double>& stored) const;

  /// The fields, the workspace and `buffer_copies` of each message, between steps.
  double field_bytes(const std::vector<RankLoad>& levels, int buffer_copies) const;

  /// The most that the device may hold at once: fields and lists, what regrids keep of earlier
  /// meshes, and the rounding of each allocation.
  double peak_device_bytes(const std::vector<RankLoad>& levels) const;
};

/// A rank cannot borrow another's device memory, so the rank that needs the most decides.
struct DeviceBudget {
  MemoryModel model = {};
  double bytes = HUGE_VAL;  ///< for each rank; all ranks have the same value

  /// The end of a sentence about a mesh, with both amounts, if `needed` is too much for a rank.
  std::optional<std::string> shortfall(double needed) const;
  /// Collective. The same for a mesh that has been built. It need have no fields yet.
  std::optional<std::string> shortfall(const Mesh& mesh) const;
};

}  // namespace strata
