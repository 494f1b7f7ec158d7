// Snapshots: the leaves at one time, for viewing and analysis. docs/files.md describes the format.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "src/evolve/flow.hpp"
#include "src/io/file_access.hpp"

namespace strata {

inline constexpr const char* kSnapshotKind = "strata snapshot";
inline constexpr std::int64_t kSnapshotVersion = 1;
inline constexpr const char* kCompactSnapshotKind = "strata compact snapshot";
inline constexpr std::int64_t kCompactSnapshotVersion = 1;

/// What a time series must know of one snapshot.
struct SnapshotEntry {
  std::string file;  ///< in the series' own directory
  double time;
  std::int64_t cells, points;

  /// Viewers cannot open such a snapshot until it is expanded.
  bool is_compact() const { return points == 0; }
};

/// Collective.
SnapshotEntry write_snapshot(const Flow& flow, const std::string& directory,
                             const std::string& file, const FileAccess& access,
                             SnapshotForm form = SnapshotForm::kFull);

/// The XDMF text that presents full snapshots as a time series. The names of files and
/// quantities must need no XML escapes.
std::string describe_series(const System& system, int dimensions,
                            const std::vector<SnapshotEntry>& snapshots,
                            bool has_potential = false);

}  // namespace strata
