#include "miniapp/eos/table_file.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "src/io/hdf5.hpp"
#include "src/parallel/errors.hpp"

namespace strata {
namespace {

constexpr const char* kVersionAttribute = "strata_eos_table";
constexpr std::int64_t kTableVersion = 1;

void require_hdf5_file(const std::string& path) {
  std::error_code error;
  if (!std::filesystem::is_regular_file(path, error))
    throw InputError("cannot read it: " + (error ? error.message() : "it is not a file"));
  if (!std::ifstream(path)) throw InputError("cannot open it to read");
  if (!has_hdf5_signature(path)) throw InputError("it is not an HDF5 file, or it is damaged");
}

void require_known_version(const Hdf5File& file) {
  const std::optional<std::int64_t> version = file.integer(kVersionAttribute);
  if (!version) {
    throw InputError(
        fmt::format("it is not a table of an equation of state: it lacks the integer "
                    "attribute '{}'; see strata eos-table --help",
                    kVersionAttribute));
  }
  if (*version != kTableVersion) {
    throw InputError(fmt::format("its format has version {}, and this Strata reads version {}",
                                 *version, kTableVersion));
  }
}

/// `rows` is absent for an axis, which may have any length.
std::vector<double> read_array(const Hdf5File& file, const std::string& name,
                               std::optional<std::size_t> rows = {}, std::size_t columns = 1) {
  if (!file.has_array(name)) throw InputError(fmt::format("it has no dataset '{}'", name));
  ArrayShape array{name, Scalar::kDouble, 0, static_cast<int>(columns)};
  const bool has_columns = file.columns_of(name) == array.columns;
  if (has_columns) array.rows = file.rows_of(array);
  if (!has_columns || (rows && array.rows != static_cast<std::int64_t>(*rows))) {
    throw InputError(fmt::format(
        "'{}' must have {}", name,
        !rows          ? "one dimension"
        : columns == 1 ? fmt::format("{} values, one for each density", *rows)
                       : fmt::format("the shape ({}, {}): density, then energy", *rows, columns)));
  }
  if (array.rows < 2) throw InputError(fmt::format("'{}' needs at least two points", name));
  if (array.rows > kMostTablePoints / array.columns)
    throw InputError(fmt::format("'{}' has more than {} points", name, kMostTablePoints));
  std::vector<double> values(array.rows * columns);
  file.read(array, 0, array.rows, values.data());
  return values;
}

TableData read_contents(const Hdf5File& file) {
  TableData data;
  data.density = read_array(file, "density");
  data.energy = read_array(file, "energy");
  const std::size_t rows = data.density.size();
  data.pressure = read_array(file, "pressure", rows, data.energy.size());
  if (file.has_array("sound_speed"))
    data.sound_speed = read_array(file, "sound_speed", rows, data.energy.size());
  if (file.has_array("energy_offset")) data.energy_offset = read_array(file, "energy_offset", rows);
  data.has_cold_floor = file.integer("cold_floor").value_or(0) != 0;
  return data;
}

}  // namespace

TableData read_table_file(const std::string& path) {
  require_hdf5_file(path);
  const Communicator alone(MPI_COMM_SELF);
  const Hdf5File file(alone, path, {});
  require_known_version(file);
  TableData data = read_contents(file);
  check_and_pack(data);  // first, since it can say where the fault is
  const std::optional<std::string> written = file.text("checksum");
  if (written && *written != data.checksum()) {
    throw InputError(
        "it is damaged: its contents do not match its attribute 'checksum'; if you edited it, "
        "delete that attribute");
  }
  return data;
}

void require_replaceable_by_table(const std::string& path) {
  std::error_code error;
  if (!std::filesystem::exists(path, error) || std::filesystem::is_empty(path, error)) return;
  const Communicator alone(MPI_COMM_SELF);
  if (has_hdf5_signature(path) && Hdf5File(alone, path, {}).integer(kVersionAttribute)) return;
  throw InputError(
      fmt::format("{} exists, and is not a table: remove it, or choose another name", path));
}

void write_table_file(const std::string& path, const TableData& data) {
  const auto columns = static_cast<int>(data.energy.size());
  std::vector<ArrayShape> arrays;
  std::vector<const double*> contents;
  const auto add = [&](const char* name, const std::vector<double>& values, int width) {
    if (values.empty()) return;
    arrays.push_back(
        {name, Scalar::kDouble, static_cast<std::int64_t>(values.size()) / width, width});
    contents.push_back(values.data());
  };
  add("density", data.density, 1);
  add("energy", data.energy, 1);
  add("pressure", data.pressure, columns);
  add("sound_speed", data.sound_speed, columns);
  add("energy_offset", data.energy_offset, 1);

  const Communicator alone(MPI_COMM_SELF);
  OutputFile output(alone, path);
  Hdf5File file(alone, output, arrays, 0, {});
  file.set(kVersionAttribute, kTableVersion);
  file.set("cold_floor", std::int64_t{data.has_cold_floor ? 1 : 0});
  file.set("checksum", data.checksum());
  for (std::size_t n = 0; n < arrays.size(); ++n)
    file.write(arrays[n], 0, arrays[n].rows, contents[n]);
  file.close();
  output.commit();
}

}  // namespace strata
