// A parallel HDF5 file of attributes and two-dimensional arrays.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "src/io/output_file.hpp"

namespace strata {

/// The most that one rank reads or writes in one call. MPI counts are ints, and rows pass through
/// a buffer of this size.
inline constexpr std::int64_t kDefaultTransferBytes = 32 << 20;
inline constexpr std::int64_t kMaxTransferBytes = 2147483647;

std::string hdf5_version();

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
  /// of about `attribute_bytes`.
  Hdf5File(const Communicator& comm, const OutputFile& file, const std::vector<ArrayShape>& arrays,
           std::int64_t attribute_bytes);
  /// Opens a file to read.
  Hdf5File(const Communicator& comm, const std::string& path);
  Hdf5File(const Hdf5File&) = delete;
  Hdf5File& operator=(const Hdf5File&) = delete;
  ~Hdf5File();

  /// Local. Whether the file starts with HDF5's signature.
  static bool has_signature(const std::string& path);

  void set(const char* name, const std::string& text) const;
  void set(const char* name, std::int64_t value) const;
  void set(const char* name, double value) const;
  void set(const char* name, const std::vector<double>& values) const;

  /// Nothing if the attribute is absent or of another kind.
  std::optional<std::string> text(const char* name) const;
  std::optional<std::int64_t> integer(const char* name) const;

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
  Handle access_list() const;
  void set(const char* name, std::int64_t type, std::optional<std::size_t> length,
           const void* data) const;
  template <class Transfer>
  void transfer(const ArrayShape& array, std::int64_t first_row, std::int64_t rows,
                const Transfer& call) const;

  const Communicator& comm_;
  std::string path_;
  bool writing_;
  std::int64_t file_ = -1;
};

}  // namespace strata
