// A fingerprint of the solution that ignores the partition.
#pragma once

#include <fmt/format.h>

#include <cstdint>
#include <string>

#include "kernels/totals/hash.hpp"
#include "src/evolve/flow.hpp"

namespace strata {

inline std::string hexadecimal(std::uint64_t hash) { return fmt::format("{:016x}", hash); }

inline std::uint64_t hash_cell(std::uint64_t seed, int level, const Cell& cell) {
  return hash_place(seed, level, cell[0], cell[1], cell[2]);
}

inline std::uint64_t hash_leaf(int level, const Cell& cell, const double* conserved, int fields) {
  return hash_values(hash_cell(0, level, cell), conserved, 1, fields);
}

/// Collective. The sum, modulo 2^64, of the hash of every leaf's first `fields` fields.
inline std::uint64_t checksum_of(const Flow& flow, int fields) {
  return flow.mesh().comm().sum(flow.reductions().checksum(fields));
}

inline std::uint64_t checksum_of(const Flow& flow) {
  return checksum_of(flow, flow.system().field_count());
}

/// The same for the first `fields` of self-gravity's potentials.
inline std::uint64_t checksum_of_potentials(const Flow& flow, int fields) {
  return flow.mesh().comm().sum(flow.reductions().checksum_of_potentials(fields));
}

}  // namespace strata
