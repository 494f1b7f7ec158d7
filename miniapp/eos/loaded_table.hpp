// The tables that this process has in memory. A run reads its input more than once, for instance to
// compare it with a checkpoint's, but reads the file only once, and only on one rank.
#pragma once

#include <memory>
#include <string>

#include "kernels/eos/packed_table.hpp"

namespace strata {

class Communicator;

struct LoadedTable : PackedTable {
  std::string checksum;  ///< of the file's contents
};

/// Reads the file on this rank. Throws InputError as read_table_file() does.
std::shared_ptr<const LoadedTable> load_table(const std::string& path);

/// Collective. The root reads the file for all, and all throw its InputError.
std::shared_ptr<const LoadedTable> load_table(const Communicator& comm, const std::string& path);

/// A table that was loaded and is still held, or null.
std::shared_ptr<const LoadedTable> find_loaded_table(const std::string& checksum);

}  // namespace strata
