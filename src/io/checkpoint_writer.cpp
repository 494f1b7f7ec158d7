#include <fmt/ranges.h>

#include "src/io/checkpoint.hpp"
#include "src/io/checkpoint_layout.hpp"
#include "src/parallel/errors.hpp"

namespace strata {
namespace {

// The leaves are shared out afresh, in storage order, so that each rank writes consecutive rows.
// It fetches them from their owners a window at a time.
void write_level(const Hdf5File& file, const Flow& flow, const Level& level,
                 std::int64_t transfer_bytes) {
  const Communicator& comm = flow.mesh().comm();
  const CellAccess stored = [&](const std::vector<int>& indices, const HostCellWork& read) {
    flow.read_cells(level.number, indices, read);
  };
  CellSet mine = level.leaves;
  Partition::bisect(comm, mine, {comm.size(), Partition::Pieces::kInStorageOrder});
  const Numbering share(std::move(mine));
  const int fields = flow.system().field_count();
  const Windows windows(comm, share.end(), row_bytes(fields), transfer_bytes);
  for (std::int64_t w = 0; w < windows.count; ++w) {
    const Numbering window(share.slice(windows.begin(w), windows.begin(w + 1)));
    const Route route =
        find_route(comm, level.domain, level.partition(), level.leaves, {window.cells()});
    StateRows rows(window.end(), fields);
    carry(comm, route, fields, level.storage, stored, window, rows.access());
    std::vector<Cell> cells;
    window.cells().for_each([&](const Cell& cell) { cells.push_back(cell); });

    const std::int64_t first_row = windows.first_row + windows.begin(w);
    file.write(cell_array(level.number), first_row, window.end(), cells.data());
    file.write(state_array(level.number, fields), first_row, window.end(), rows[0]);
    if (flow.potential() == nullptr) continue;
    const CellAccess potentials = [&](const std::vector<int>& indices, const HostCellWork& read) {
      flow.potential()->read_cells(level.number, indices, read);
    };
    rows = StateRows(window.end(), kPotentialFields);
    carry(comm, route, kPotentialFields, level.storage, potentials, window, rows.access());
    file.write(potential_array(level.number, kPotentialFields), first_row, window.end(), rows[0]);
  }
}

}  // namespace

void write_checkpoint(const Flow& flow, const std::string& header, const std::string& path,
                      const FileAccess& access, bool read_back) {
  const Mesh& mesh = flow.mesh();
  const Communicator& comm = mesh.comm();
  std::vector<ArrayShape> arrays;
  for (const Level& level : mesh.levels()) {
    arrays.push_back(cell_array(level.number, level.census.leaves));
    arrays.push_back(state_array(level.number, flow.system().field_count(), level.census.leaves));
    if (flow.potential() != nullptr)
      arrays.push_back(potential_array(level.number, kPotentialFields, level.census.leaves));
  }
  const std::string past = flow.potential() != nullptr
                               ? fmt::format("{}", fmt::join(flow.potential()->past(), " "))
                               : "";
  OutputFile output(comm, path);
  Hdf5File file(comm, output, arrays, static_cast<std::int64_t>(header.size() + past.size()),
                access.hints);
  file.set("kind", std::string(kCheckpointKind));
  file.set("format_version", kCheckpointVersion);
  file.set("levels", std::int64_t{mesh.level_count()});
  file.set("checksum", hexadecimal(checksum_of(flow)));
  file.set("header", header);
  file.set("header_checksum", checksum_of_text(header + past));
  if (flow.potential() != nullptr) {
    file.set("potential_past", past);
    file.set("potential_checksum", hexadecimal(checksum_of_potentials(flow, kPotentialFields)));
  }
  for (const Level& level : mesh.levels()) write_level(file, flow, level, access.transfer_bytes);
  file.close();
  try {
    if (read_back) CheckpointReader(comm, output.working_path()).verify(access);
  } catch (const InputError&) {
    throw RunError("cannot write " + path + ": it did not read back whole; is the disk full?");
  }
  output.commit();
}

}  // namespace strata
