// The HDF5 file of a table, whose format is in docs/eos.md. One rank calls these, and they involve
// no other.
#pragma once

#include "miniapp/eos/table_data.hpp"

namespace strata {

/// Gives a table that check_and_pack() accepts. Throws InputError with the cause, for the caller to
/// put after the file's name.
TableData read_table_file(const std::string& path);

/// Throws RunError.
void write_table_file(const std::string& path, const TableData& data);

/// Throws InputError if something other than a table is at this path. It is not collective.
void require_replaceable_by_table(const std::string& path);

}  // namespace strata
