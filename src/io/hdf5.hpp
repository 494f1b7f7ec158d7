// A parallel HDF5 file of attributes and two-dimensional arrays.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <fstream>
#include <optional>
#include <string>
#include <vector>

#include "src/io/file_access.hpp"
#include "src/io/output_file.hpp"

namespace strata {

/// False in a build with STRATA_HDF5=OFF, which has no Hdf5File, checkpoints or snapshots.
bool has_hdf5();
std::string hdf5_version();

/// Ends the message that refuses something in such a build.
inline constexpr const char* kNeedsHdf5 =
    "needs HDF5, and this Strata was built with the CMake option STRATA_HDF5=OFF";

/// Local. Whether the file starts with HDF5's signature.
inline bool has_hdf5_signature(const std::string& path) {
  std::array<char, 4> start{};
  std::ifstream(path, std::ios::binary).read(start.data(), start.size());
  return start == std::array{'\x89', 'H', 'D', 'F'};
}

enum class Scalar { kInt32, kInt64, kDouble };

struct ArrayShape {
  std::string name;
  Scalar scalar;
  std::int64_t rows;
  int columns;  ///< 1 makes a one-dimensional dataset

  std::int64_t row_bytes() const {
    return std::int64_t{columns} * (scalar == Scalar::kInt32 ? 4 : 8);
  }
};

/// A rank's consecutive rows of an array, cut into as many windows as any other rank's, so that
/// all make the same number of collective calls. Some windows may be empty.
struct Windows {
  /// Collective. The ranks' rows follow one another, after `rows_before`.
  Windows(const Communicator& comm, std::int64_t own_rows, std::int64_t row_bytes,
          std::int64_t transfer_bytes, std::int64_t rows_before = 0);

  /// Where window w begins among this rank's rows; begin(count) is their end.
  std::int64_t begin(std::int64_t w) const { return std::min(w * size, rows); }

  std::int64_t first_row, rows, size, count;
};

/// Every member is collective, and a failure on any rank is an error on all that names the file:
/// RunError when writing, and DamagedFile when reading. HDF5 prints nothing.
class Hdf5File {
 public:
  /// Creates the file with these arrays, and claims the disk space for them and for attributes
  /// of about `attribute_bytes`. Arrays of a stripe or more begin on a stripe's boundary.
  Hdf5File(const Communicator& comm, const OutputFile& file, const std::vector<ArrayShape>& arrays,
           std::int64_t attribute_bytes, const Hints& hints);
  /// Opens a file to read.
  Hdf5File(const Communicator& comm, const std::string& path, const Hints& hints);
  Hdf5File(const Hdf5File&) = delete;
  Hdf5File& operator=(const Hdf5File&) = delete;
  ~Hdf5File();

  void set(const char* name, const std::string& text) const;
  void set(const char* name, std::int64_t value) const;
  void set(const char* name, double value) const;
  void set(const char* name, const std::vector<double>& values) const;

  /// Nothing if the attribute is absent or of another kind.
  std::optional<std::string> text(const char* name) const;
  std::optional<std::int64_t> integer(const char* name) const;

  bool has_array(const std::string& name) const;
  /// The number of columns of an array; 1 if it has one dimension.
  std::int64_t columns_of(const std::string& name) const;
  /// The number of rows of an array that must have the given columns.
  std::int64_t rows_of(const ArrayShape& array) const;

  void write(const ArrayShape& array, std::int64_t first_row, std::int64_t rows,
             const void* data) const;
  void read(const ArrayShape& array, std::int64_t first_row, std::int64_t rows, void* data) const;

  /// Flushes and closes a written file.
  void close();

 private:
  struct Extents {
    int rank;
    std::int64_t rows, columns;
  };

  Extents extents_of(const std::string& name) const;
  class Handle;
  using Closer = int (*)(std::int64_t);

  void require(bool succeeded) const;
  Handle own(std::int64_t id, Closer closer) const;
  Handle access_list(const Hints& hints) const;
  void set(const char* name, std::int64_t type, std::optional<std::size_t> length,
           const void* data) const;
  template <class Transfer>
  void transfer(const ArrayShape& array, std::int64_t first_row, std::int64_t rows,
                const Transfer& call) const;

  const Communicator& comm_;
  std::string path_;
  bool writing_;
  bool uses_mpi_io_;
  std::int64_t file_ = -1;
};

}  // namespace strata
