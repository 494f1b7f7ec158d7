#include "src/io/hdf5.hpp"

#include <hdf5.h>

#include <array>
#include <utility>

#include "src/io/mpi_hints.hpp"
#include "src/parallel/errors.hpp"

namespace strata {

static_assert(std::is_same_v<hid_t, std::int64_t>, "Strata needs HDF5 1.10 or later");

class Hdf5File::Handle {
 public:
  Handle(hid_t id, Closer closer) : id_(id), closer_(closer) {}
  Handle(Handle&& other) noexcept : id_(std::exchange(other.id_, -1)), closer_(other.closer_) {}
  Handle& operator=(Handle&&) = delete;
  ~Handle() {
    if (id_ >= 0) closer_(id_);
  }

  operator hid_t() const { return id_; }
  hid_t release() { return std::exchange(id_, -1); }

 private:
  hid_t id_;
  Closer closer_;
};

namespace {

hid_t type_in_memory(Scalar scalar) {
  if (scalar == Scalar::kDouble) return H5T_NATIVE_DOUBLE;
  return scalar == Scalar::kInt32 ? H5T_NATIVE_INT32 : H5T_NATIVE_INT64;
}

int rank_of(const ArrayShape& array) { return array.columns == 1 ? 1 : 2; }

std::array<hsize_t, 2> extents(std::int64_t rows, int columns) {
  return {static_cast<hsize_t>(rows), static_cast<hsize_t>(columns)};
}

/// One rank is spared MPI-IO's start-up, unless there are hints for it.
bool needs_mpi_io(const Communicator& comm, const Hints& hints) {
  return comm.size() > 1 || !hints.empty();
}

/// 0 if the hints do not give one.
std::int64_t stripe_bytes(const Hints& hints) {
  return hints.count(kStripeSizeHint) != 0 ? std::stoll(hints.at(kStripeSizeHint)) : 0;
}

}  // namespace

bool has_hdf5() { return true; }

std::string hdf5_version() {
  return fmt::format("{}.{}.{}", H5_VERS_MAJOR, H5_VERS_MINOR, H5_VERS_RELEASE);
}

Windows::Windows(const Communicator& comm, std::int64_t own_rows, std::int64_t row_bytes,
                 std::int64_t transfer_bytes, std::int64_t rows_before)
    : first_row(rows_before + comm.sum_before(own_rows)),
      rows(own_rows),
      size(std::max<std::int64_t>(transfer_bytes / row_bytes, 1)),
      count(comm.max((rows + size - 1) / size)) {}

void Hdf5File::require(bool succeeded) const {
  if (!comm_.any(!succeeded)) return;
  if (writing_) throw RunError("cannot write " + path_ + ": HDF5 failed; is the disk full?");
  throw DamagedFile(path_ + " is damaged: it is cut short, or its HDF5 structure is corrupt");
}

Hdf5File::Handle Hdf5File::own(hid_t id, Closer closer) const {
  Handle handle(id, closer);
  require(id >= 0);
  return handle;
}

Hdf5File::Handle Hdf5File::access_list(const Hints& hints) const {
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  Handle list = own(H5Pcreate(H5P_FILE_ACCESS), H5Pclose);
  if (uses_mpi_io_) require(H5Pset_fapl_mpio(list, comm_.handle(), MpiInfo(hints).handle()) >= 0);
#if H5_VERSION_GE(1, 10, 7) && !(H5_VERS_MINOR == 12 && H5_VERS_RELEASE == 0)
  H5Pset_file_locking(list, false, true);  // many cluster file systems have no locks
#endif
  return list;
}

Hdf5File::Hdf5File(const Communicator& comm, const OutputFile& file,
                   const std::vector<ArrayShape>& arrays, std::int64_t attribute_bytes,
                   const Hints& hints)
    : comm_(comm), path_(file.path()), writing_(true), uses_mpi_io_(needs_mpi_io(comm, hints)) {
  const std::int64_t stripe = stripe_bytes(hints);
  const auto aligned = [&](std::int64_t size) { return size + (size >= stripe ? stripe : 0); };
  const std::int64_t header_bytes = 8192 + aligned(attribute_bytes);
  std::int64_t bytes = header_bytes;
  for (const ArrayShape& array : arrays) bytes += 1024 + aligned(array.rows * array.row_bytes());
  // Until MPI-IO has striped the file, all the space claimed could come from one of Lustre's disks.
  file.reserve(header_bytes);
  file.vacate();

  const Handle access = access_list(hints);
  if (stripe > 0) require(H5Pset_alignment(access, stripe, stripe) >= 0);
  // The format of HDF5 1.8 has checksums on its structure, and every viewer reads it.
  require(H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18) >= 0);
  // With no time stamps and a fixed order of allocation, equal data gives equal files.
  const Handle creation = own(H5Pcreate(H5P_FILE_CREATE), H5Pclose);
  const Handle layout = own(H5Pcreate(H5P_DATASET_CREATE), H5Pclose);
  require(H5Pset_obj_track_times(creation, false) >= 0 &&
          H5Pset_obj_track_times(layout, false) >= 0 &&
          H5Pset_alloc_time(layout, H5D_ALLOC_TIME_EARLY) >= 0 &&
          H5Pset_fill_time(layout, H5D_FILL_TIME_NEVER) >= 0);
  Handle created =
      own(H5Fcreate(file.working_path().c_str(), H5F_ACC_TRUNC, creation, access), H5Fclose);
  file.reserve(bytes);
  for (const ArrayShape& array : arrays) {
    const Handle space =
        own(H5Screate_simple(rank_of(array), extents(array.rows, array.columns).data(), nullptr),
            H5Sclose);
    own(H5Dcreate2(created, array.name.c_str(), type_in_memory(array.scalar), space, H5P_DEFAULT,
                   layout, H5P_DEFAULT),
        H5Dclose);
  }
  file_ = created.release();
}

Hdf5File::Hdf5File(const Communicator& comm, const std::string& path, const Hints& hints)
    : comm_(comm), path_(path), writing_(false), uses_mpi_io_(needs_mpi_io(comm, hints)) {
  file_ = own(H5Fopen(path.c_str(), H5F_ACC_RDONLY, access_list(hints)), H5Fclose).release();
}

Hdf5File::~Hdf5File() {
  if (file_ >= 0) H5Fclose(file_);
}

void Hdf5File::close() {
  require(H5Fflush(file_, H5F_SCOPE_GLOBAL) >= 0);
  require(H5Fclose(std::exchange(file_, -1)) >= 0);
}

void Hdf5File::set(const char* name, hid_t type, std::optional<std::size_t> length,
                   const void* data) const {
  const hsize_t extent = length.value_or(0);
  const Handle space =
      own(length ? H5Screate_simple(1, &extent, nullptr) : H5Screate(H5S_SCALAR), H5Sclose);
  const Handle attribute =
      own(H5Acreate2(file_, name, type, space, H5P_DEFAULT, H5P_DEFAULT), H5Aclose);
  require(H5Awrite(attribute, type, data) >= 0);
}

void Hdf5File::set(const char* name, const std::string& text) const {
  const Handle type = own(H5Tcopy(H5T_C_S1), H5Tclose);
  require(H5Tset_size(type, text.size() + 1) >= 0);
  set(name, type, std::nullopt, text.c_str());
}

void Hdf5File::set(const char* name, std::int64_t value) const {
  set(name, H5T_NATIVE_INT64, std::nullopt, &value);
}

void Hdf5File::set(const char* name, double value) const {
  set(name, H5T_NATIVE_DOUBLE, std::nullopt, &value);
}

void Hdf5File::set(const char* name, const std::vector<double>& values) const {
  set(name, H5T_NATIVE_DOUBLE, values.size(), values.data());
}

std::optional<std::string> Hdf5File::text(const char* name) const {
  const htri_t exists = H5Aexists(file_, name);
  require(exists >= 0);
  if (exists == 0) return std::nullopt;
  const Handle attribute = own(H5Aopen(file_, name, H5P_DEFAULT), H5Aclose);
  const Handle type = own(H5Aget_type(attribute), H5Tclose);
  if (H5Tget_class(type) != H5T_STRING || H5Tis_variable_str(type) != 0) return std::nullopt;
  std::string text(H5Aget_storage_size(attribute), '\0');
  require(H5Aread(attribute, type, text.data()) >= 0);
  return text.substr(0, text.find('\0'));
}

std::optional<std::int64_t> Hdf5File::integer(const char* name) const {
  const htri_t exists = H5Aexists(file_, name);
  require(exists >= 0);
  if (exists == 0) return std::nullopt;
  const Handle attribute = own(H5Aopen(file_, name, H5P_DEFAULT), H5Aclose);
  const Handle space = own(H5Aget_space(attribute), H5Sclose);
  std::int64_t value = 0;
  if (H5Sget_simple_extent_npoints(space) != 1 ||
      H5Aread(attribute, H5T_NATIVE_INT64, &value) < 0) {
    return std::nullopt;
  }
  return value;
}

Hdf5File::Extents Hdf5File::extents_of(const std::string& name) const {
  const Handle dataset = own(H5Dopen2(file_, name.c_str(), H5P_DEFAULT), H5Dclose);
  const Handle space = own(H5Dget_space(dataset), H5Sclose);
  const int rank = H5Sget_simple_extent_ndims(space);
  std::array<hsize_t, 2> found{0, 1};
  require(rank <= 2 && H5Sget_simple_extent_dims(space, found.data(), nullptr) >= 0);
  return {rank, static_cast<std::int64_t>(found[0]), static_cast<std::int64_t>(found[1])};
}

bool Hdf5File::has_array(const std::string& name) const {
  const htri_t exists = H5Lexists(file_, name.c_str(), H5P_DEFAULT);
  require(exists >= 0);
  return exists > 0;
}

std::int64_t Hdf5File::columns_of(const std::string& name) const {
  return extents_of(name).columns;
}

std::int64_t Hdf5File::rows_of(const ArrayShape& array) const {
  const Extents found = extents_of(array.name);
  require(found.rank == rank_of(array) && found.columns == array.columns);
  return found.rows;
}

template <class Transfer>
void Hdf5File::transfer(const ArrayShape& array, std::int64_t first_row, std::int64_t rows,
                        const Transfer& call) const {
  const Handle dataset = own(H5Dopen2(file_, array.name.c_str(), H5P_DEFAULT), H5Dclose);
  const Handle in_file = own(H5Dget_space(dataset), H5Sclose);
  const auto count = extents(rows, array.columns);
  const Handle in_memory = own(H5Screate_simple(rank_of(array), count.data(), nullptr), H5Sclose);
  const Handle how = own(H5Pcreate(H5P_DATASET_XFER), H5Pclose);
  const herr_t selected =
      rows == 0 ? H5Sselect_none(in_file)
                : H5Sselect_hyperslab(in_file, H5S_SELECT_SET, extents(first_row, 0).data(),
                                      nullptr, count.data(), nullptr);
  require(selected >= 0 && (!uses_mpi_io_ || H5Pset_dxpl_mpio(how, H5FD_MPIO_COLLECTIVE) >= 0));
  require(call(dataset, type_in_memory(array.scalar), in_memory, in_file, how) >= 0);
}

void Hdf5File::write(const ArrayShape& array, std::int64_t first_row, std::int64_t rows,
                     const void* data) const {
  transfer(array, first_row, rows, [&](hid_t set, hid_t type, hid_t memory, hid_t file, hid_t how) {
    // HDF5 1.10 wants a buffer even for no rows.
    return H5Dwrite(set, type, memory, file, how, rows > 0 ? data : &rows);
  });
}

void Hdf5File::read(const ArrayShape& array, std::int64_t first_row, std::int64_t rows,
                    void* data) const {
  transfer(array, first_row, rows, [&](hid_t set, hid_t type, hid_t memory, hid_t file, hid_t how) {
    return H5Dread(set, type, memory, file, how, rows > 0 ? data : &rows);
  });
}

}  // namespace strata
