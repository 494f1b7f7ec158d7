#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <sstream>

#include "src/io/checkpoint.hpp"
#include "src/io/checkpoint_layout.hpp"
#include "src/io/snapshot.hpp"
#include "src/parallel/errors.hpp"

namespace strata {
namespace {

DamagedFile damaged(const std::string& path, const char* how) {
  return DamagedFile{fmt::format("{} is damaged: {}", path, how)};
}

/// The set of cells that are listed in storage order, or nothing if they are not.
std::optional<CellSet> ordered_set(const std::vector<Cell>& cells) {
  CellSet set;
  for (std::size_t n = 0; n < cells.size(); ++n) {
    const Cell& cell = cells[n];
    const auto [least, greatest] = std::minmax_element(cell.begin(), cell.end());
    if (*least < 0 || *greatest >= kMaxCellsAcross || (n > 0 && !precedes(cells[n - 1], cell))) {
      return std::nullopt;
    }
    set.append({cell[2], cell[1], cell[0], cell[0] + 1});
  }
  return set;
}

}  // namespace

CheckpointReader::CheckpointReader(const Communicator& comm, std::string path)
    : comm_(comm), path_(std::move(path)) {
  // The root looks first, alone, so that a file's structure is known to be sound before MPI-IO,
  // whose failures need not be the same on every rank, sees it.
  std::optional<std::string> damage;
  comm.fail_together<InputError>([&] {
    try {
      if (comm.is_root()) read_attributes();
    } catch (const DamagedFile& error) {
      damage = error.what();
    }
  });
  if (const auto message = comm.first_of(damage)) throw DamagedFile(*message);
  header_ = comm.broadcast(header_);
  checksum_ = comm.broadcast(checksum_);
  potential_past_ = comm.broadcast(potential_past_);
  potential_checksum_ = comm.broadcast(potential_checksum_);
  levels_ = comm.max(levels_);
  fields_ = comm.max(fields_);
}

void CheckpointReader::read_attributes() {
  if (access(path_.c_str(), R_OK) != 0) {
    throw InputError(fmt::format("cannot read {}: {}", path_, std::strerror(errno)));
  }
  if (!has_hdf5_signature(path_)) throw damaged(path_, "it does not begin as an HDF5 file does");
  const Communicator alone(MPI_COMM_SELF);
  const Hdf5File file(alone, path_, {});
  const std::optional<std::string> kind = file.text("kind");
  const std::optional<std::int64_t> version = file.integer("format_version");
  if (kind != kCheckpointKind || version.value_or(0) < 1) {
    const bool is_snapshot = kind == kSnapshotKind || kind == kCompactSnapshotKind;
    throw InputError(
        path_ + (is_snapshot ? " is a snapshot, not a checkpoint" : " is not a Strata checkpoint"));
  }
  if (version > kCheckpointVersion) {
    throw InputError(
        fmt::format("{} has format version {}, and this Strata reads up to {}: use a newer one",
                    path_, *version, kCheckpointVersion));
  }
  header_ = file.text("header").value_or("");
  checksum_ = file.text("checksum").value_or("");
  potential_past_ = file.text("potential_past").value_or("");
  potential_checksum_ = file.text("potential_checksum").value_or("");
  levels_ =
      static_cast<int>(std::clamp<std::int64_t>(file.integer("levels").value_or(1), 1, kMaxLevels));
  if (file.text("header_checksum") != checksum_of_text(header_ + potential_past_)) {
    throw damaged(path_, "its header does not match its checksum");
  }
  const std::int64_t columns = file.columns_of(state_array(0, 0).name);
  if (columns < 1 || columns > kMaxOwnFields + kMaxTracers)
    throw damaged(path_, "its states have an impossible number of fields");
  fields_ = static_cast<int>(columns);
  for (int l = 0; l < levels_; ++l) {
    const std::int64_t rows = file.rows_of(cell_array(l));
    if (rows != file.rows_of(state_array(l, fields_)) ||
        (!potential_past_.empty() && rows != file.rows_of(potential_array(l, kPotentialFields)))) {
      throw damaged(path_, "its arrays differ in length");
    }
  }
}

/// Calls visit(cells, states) for each window of this rank's even share of the rows of one of
/// a level's arrays.
template <class Visit>
void CheckpointReader::read_level(const Hdf5File& file, int level, const ArrayShape& array,
                                  std::int64_t transfer_bytes, const Visit& visit) const {
  const std::int64_t total = file.rows_of(cell_array(level));
  const std::int64_t share = total / comm_.size() + (comm_.rank() < total % comm_.size() ? 1 : 0);
  const Windows windows(comm_, share, row_bytes(fields_), transfer_bytes);
  for (std::int64_t w = 0; w < windows.count; ++w) {
    const std::int64_t rows = windows.begin(w + 1) - windows.begin(w);
    std::vector<Cell> cells(rows);
    StateRows states(rows, array.columns);
    file.read(cell_array(level), windows.first_row + windows.begin(w), rows, cells.data());
    file.read(array, windows.first_row + windows.begin(w), rows, states[0]);
    const std::optional<CellSet> set = ordered_set(cells);
    if (comm_.any(!set)) throw damaged(path_, "its cells are out of order");
    visit(*set, states);
  }
}

std::vector<CellSet> CheckpointReader::verify(const FileAccess& access) const {
  const Hdf5File file(comm_, path_, access.hints);
  std::vector<CellSet> split(levels_ - 1);
  const auto require_checksum = [&](const auto& array_of, int fields, const std::string& checksum,
                                    const char* damage) {
    std::uint64_t sum = 0;
    for (int l = 0; l < levels_; ++l) {
      CellSet leaves;
      const auto add = [&](const CellSet& cells, const StateRows& rows) {
        std::size_t row = 0;
        cells.for_each([&](const Cell& cell) { sum += hash_leaf(l, cell, rows[row++], fields); });
        leaves = leaves | cells;
      };
      read_level(file, l, array_of(l, fields, 0), access.transfer_bytes, add);
      // Nesting brings back the cells whose children are all split.
      if (l > 0) split[l - 1] = leaves.coarsened();
    }
    if (hexadecimal(comm_.sum(sum)) != checksum) throw damaged(path_, damage);
  };
  require_checksum(state_array, fields_, checksum_, "its cells do not match their checksum");
  if (!potential_past_.empty()) {
    require_checksum(potential_array, kPotentialFields, potential_checksum_,
                     "its potentials do not match their checksum");
  }
  return split;
}

void CheckpointReader::load(Flow& flow, const Clock& clock, const FileAccess& access) const {
  const Potential* potential = flow.potential();
  std::istringstream words(potential_past_);
  std::vector<double> past;
  for (std::string word; words >> word;) past.push_back(std::strtod(word.c_str(), nullptr));
  if (fields_ != flow.system().field_count() ||
      past.size() != (potential != nullptr ? potential->past().size() : 0))
    throw damaged(path_, "its states do not have the fields that its input names");
  const Hdf5File file(comm_, path_, access.hints);
  const auto filling_from = [&](const auto& array_of, int fields) -> CellWriter {
    return [&, fields](const Level& level, const CellAccess& stored) {
      std::int64_t filled = 0;
      const auto fill = [&](const CellSet& cells, StateRows& rows) {
        Route route = find_route(comm_, level.domain, level.partition(), level.leaves, {cells});
        std::swap(route.sends, route.receives);
        carry(comm_, route, fields, Numbering(cells), rows.access(), level.storage, stored);
        for (const Leg& leg : route.receives) filled += leg.cells.size();
      };
      read_level(file, level.number, array_of(level.number, fields, 0), access.transfer_bytes,
                 fill);
      if (comm_.any(filled != level.leaves.size()))
        throw damaged(path_, "its cells do not make a mesh");
    };
  };
  flow.write_cells(filling_from(state_array, fields_), clock,
                   {filling_from(potential_array, kPotentialFields), past});
  if (hexadecimal(checksum_of(flow)) != checksum_ ||
      (potential != nullptr &&
       hexadecimal(checksum_of_potentials(flow, kPotentialFields)) != potential_checksum_))
    throw damaged(path_, "it changed while it was read");
}

}  // namespace strata
