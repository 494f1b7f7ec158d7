// A table of an equation of state as its file holds it, and the rules that it must keep.
#pragma once

#include <string>
#include <vector>

#include "kernels/eos/packed_table.hpp"

namespace strata {

inline constexpr std::int64_t kMostTablePoints = 1 << 25;

/// See docs/eos.md. The two-dimensional arrays have a row for each density.
struct TableData {
  std::vector<double> density, energy, pressure;
  std::vector<double> sound_speed;    ///< if empty, it follows from the pressure
  std::vector<double> energy_offset;  ///< if empty, zero
  bool has_cold_floor = false;

  /// A hash of all the contents, as 16 hexadecimal digits.
  std::string checksum() const;
};

/// The arrays' lengths must fit the axes. Throws InputError, with the first point at fault, if the
/// table breaks any other rule.
PackedTable check_and_pack(const TableData& data);

}  // namespace strata
