#include "miniapp/eos/loaded_table.hpp"

#include <cstring>
#include <map>

#include "miniapp/eos/table_file.hpp"
#include "src/parallel/communicator.hpp"
#include "src/parallel/errors.hpp"

namespace strata {
namespace {

std::map<std::string, std::weak_ptr<const LoadedTable>>& tables_by_checksum() {
  static std::map<std::string, std::weak_ptr<const LoadedTable>> tables;
  return tables;
}

std::shared_ptr<const LoadedTable> hold_table(const TableData& data) {
  const std::string checksum = data.checksum();
  if (auto held = find_loaded_table(checksum)) return held;
  auto table = std::make_shared<const LoadedTable>(LoadedTable{check_and_pack(data), checksum});
  tables_by_checksum()[checksum] = table;
  return table;
}

void broadcast_array(const Communicator& comm, std::vector<double>& values) {
  const std::string bytes = comm.broadcast(
      std::string(reinterpret_cast<const char*>(values.data()), values.size() * sizeof(double)));
  values.resize(bytes.size() / sizeof(double));
  if (!values.empty()) std::memcpy(values.data(), bytes.data(), bytes.size());
}

}  // namespace

std::shared_ptr<const LoadedTable> load_table(const std::string& path) {
  return hold_table(read_table_file(path));
}

std::shared_ptr<const LoadedTable> load_table(const Communicator& comm, const std::string& path) {
  TableData data;
  comm.fail_together<InputError>([&] {
    if (comm.is_root()) data = read_table_file(path);
  });
  for (auto* array :
       {&data.density, &data.energy, &data.pressure, &data.sound_speed, &data.energy_offset}) {
    broadcast_array(comm, *array);
  }
  data.has_cold_floor = comm.any(data.has_cold_floor);
  return hold_table(data);
}

std::shared_ptr<const LoadedTable> find_loaded_table(const std::string& checksum) {
  const auto found = tables_by_checksum().find(checksum);
  return found != tables_by_checksum().end() ? found->second.lock() : nullptr;
}

}  // namespace strata
