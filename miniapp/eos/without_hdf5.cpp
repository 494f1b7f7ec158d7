// What a build with STRATA_HDF5=OFF has in place of table_file.cpp.
#include "miniapp/eos/table_file.hpp"
#include "src/io/hdf5.hpp"
#include "src/parallel/errors.hpp"

namespace strata {

TableData read_table_file(const std::string& /*path*/) {
  throw InputError(std::string("a table ") + kNeedsHdf5);
}

void require_replaceable_by_table(const std::string& /*path*/) {}

void write_table_file(const std::string& path, const TableData& /*data*/) {
  throw RunError("writing " + path + " " + kNeedsHdf5);
}

}  // namespace strata
