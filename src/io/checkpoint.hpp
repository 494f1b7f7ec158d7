// Checkpoints: the leaves of every level in storage order, whatever the partition, and a header
// that the program supplies. docs/files.md describes the format.
#pragma once

#include <string>
#include <vector>

#include "src/evolve/flow.hpp"
#include "src/io/hdf5.hpp"

namespace strata {

inline constexpr std::int64_t kCheckpointVersion = 1;

/// Collective. The file takes its name only after it has been flushed and, if asked, read back.
void write_checkpoint(const Flow& flow, const std::string& header, const std::string& path,
                      const FileAccess& access, bool read_back = true);

/// All members are collective. They throw DamagedFile for a checkpoint that is not as it was
/// written, and InputError for a file that is no checkpoint or has a newer format.
class CheckpointReader {
 public:
  CheckpointReader(const Communicator& comm, std::string path);

  const std::string& path() const { return path_; }
  const std::string& header() const { return header_; }

  /// Checks every leaf against the checksum, and returns this rank's share of the cells to split
  /// to rebuild the mesh.
  std::vector<CellSet> verify(const FileAccess& access) const;

  /// Sets the state of a flow on that mesh, with the system that wrote the file.
  void load(Flow& flow, const Clock& clock, const FileAccess& access) const;

 private:
  void read_attributes();
  template <class Visit>
  void read_level(const Hdf5File& file, int level, const ArrayShape& array,
                  std::int64_t transfer_bytes, const Visit& visit) const;

  const Communicator& comm_;
  std::string path_, header_, checksum_;
  std::string potential_past_, potential_checksum_;  ///< empty without self-gravity
  int levels_ = 0, fields_ = 0;
};

}  // namespace strata
