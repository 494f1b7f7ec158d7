// What the writer and the reader of checkpoints share.
#pragma once

#include <fmt/format.h>

#include "src/evolve/diagnostics/checksum.hpp"
#include "src/io/hdf5.hpp"

namespace strata {

inline constexpr const char* kCheckpointKind = "strata checkpoint";

inline ArrayShape cell_array(int level, std::int64_t rows = 0) {
  return {fmt::format("cells_{}", level), Scalar::kInt32, rows, 3};
}

inline ArrayShape state_array(int level, int fields, std::int64_t rows = 0) {
  return {fmt::format("conserved_{}", level), Scalar::kDouble, rows, fields};
}

/// Only a run with self-gravity has these. Its system has more fields than they have columns.
inline ArrayShape potential_array(int level, int fields, std::int64_t rows = 0) {
  return {fmt::format("potential_{}", level), Scalar::kDouble, rows, fields};
}

/// Of the widest of the arrays.
inline std::int64_t row_bytes(int fields) {
  return std::max(cell_array(0).row_bytes(), state_array(0, fields).row_bytes());
}

inline std::string checksum_of_text(const std::string& text) {
  std::uint64_t hash = 0;
  for (const char byte : text) hash = hash_in(hash, static_cast<unsigned char>(byte));
  return hexadecimal(hash);
}

/// Host states, each of `fields` adjacent doubles.
struct StateRows {
  StateRows(std::size_t rows, int field_count) : fields(field_count), values(rows * fields) {}

  double* operator[](std::size_t row) { return values.data() + row * fields; }
  const double* operator[](std::size_t row) const { return values.data() + row * fields; }

  /// To rows, by their numbers.
  CellAccess access() {
    return [this](const std::vector<int>& rows, const HostCellWork& work) {
      work(HostCells::in_rows(values.data(), static_cast<int>(fields), rows.data()));
    };
  }

  std::size_t fields;
  std::vector<double> values;
};

/// Collective. Moves states along a route. It reads those that are sent, and writes those that
/// arrive, by their indices in `from` and `to`.
inline void carry(const Communicator& comm, const Route& route, int fields, const Numbering& from,
                  const CellAccess& read, const Numbering& to, const CellAccess& write) {
  const std::vector<int> sources = list_cells(route.sends, from);
  const std::vector<int> sinks = list_cells(route.receives, to);
  StateRows sent(sources.size(), fields);
  read(sources, [&](const HostCells cells) {
    for (std::size_t n = 0; n < sources.size(); ++n) cells.get(n, sent[n]);
  });
  const Traffic traffic = route.traffic();
  const std::size_t remote = sinks.size() - traffic.local;
  StateRows received(remote, fields);
  Messages messages(comm, traffic, fields * sizeof(double));
  messages.start(sent[0], received[0]);
  write(sinks, [&](const HostCells cells) {
    for (int n = 0; n < traffic.local; ++n)
      cells.put(remote + n, sent[sources.size() - traffic.local + n]);
    messages.wait();
    for (std::size_t n = 0; n < remote; ++n) cells.put(n, received[n]);
  });
}

}  // namespace strata
