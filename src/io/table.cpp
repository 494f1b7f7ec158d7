#include "src/io/table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "src/io/output_file.hpp"

namespace strata {

std::vector<std::string> table_columns(const System& system) {
  std::vector<std::string> columns = system.without_auxiliaries(system.primitive_names());
  columns.insert(columns.begin(), {"level", "x", "y", "z"});
  return columns;
}

void write_table(const Flow& flow, const std::string& path, const StandIn& stand_in) {
  const Communicator& comm = flow.mesh().comm();
  const System& system = flow.system();
  const int left_out = stand_in ? system.tracer_count() : 0;
  const bool has_potential = flow.potential() != nullptr && !stand_in;
  std::vector<std::string> columns = table_columns(system);
  if (has_potential) columns.emplace_back(kPotentialName);
  OutputFile file(comm, path);
  for (int rank = 0; rank < comm.size(); ++rank) {
    file.append(rank, [&](std::FILE* to) {
      if (rank == 0) {
        std::fputs(
            fmt::format("{}\n", fmt::join(columns.begin(), columns.end() - left_out, ",")).c_str(),
            to);
      }
      CellValues w;
      flow.read_leaves_with_potential(
          [&](const Level& level, const Cell& cell, const CellValues& u, double potential) {
            system.make_primitive(w = u);
            if (stand_in) stand_in(level.domain, cell, w);
            if (has_potential) w.push_back(potential);
            w = system.without_auxiliaries(std::move(w));
            // The format_to of fmt 9 needs a long double, which SYCL's device compiler lacks.
            const std::string row =
                fmt::format("{},{},{}\n", level.number, fmt::join(level.domain.centre(cell), ","),
                            fmt::join(w.begin(), w.end() - left_out, ","));
            std::fwrite(row.data(), 1, row.size(), to);
          });
    });
  }
  file.commit();
}

}  // namespace strata
