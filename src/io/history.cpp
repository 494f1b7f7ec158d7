#include "src/io/history.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <fstream>

#include "src/evolve/diagnostics/budget.hpp"
#include "src/evolve/diagnostics/divergence.hpp"
#include "src/io/output_file.hpp"
#include "src/parallel/errors.hpp"

namespace strata {

namespace {

/// A row of names or of values, in the order of the columns. `by_field` includes the tracers.
std::vector<std::string> in_order(std::vector<std::string> row, const System& system,
                                  const std::vector<std::string>& by_field,
                                  const std::vector<std::string>& figures,
                                  const std::string& fallback_cells) {
  const auto first_tracer = by_field.begin() + system.own_field_count();
  row.insert(row.end(), by_field.begin(), first_tracer - system.auxiliary_count());
  row.insert(row.end(), figures.begin(), figures.end());
  row.push_back(fallback_cells);
  row.insert(row.end(), first_tracer, by_field.end());
  return row;
}

std::vector<std::string> as_text(const ExactSums& sums) {
  std::vector<std::string> texts;
  for (const ExactSum& sum : sums) texts.push_back(fmt::format("{}", sum.value()));
  return texts;
}

std::string as_line(const std::vector<std::string>& row) {
  return fmt::format("{}\n", fmt::join(row, ","));
}

}  // namespace

std::vector<std::string> history_columns(const System& system) {
  std::vector<std::string> figures = system.description().integrals;
  if (const Quantity* vector = system.solenoidal_vector()) {
    const std::string name = vector->conserved + "_divergence";
    figures.insert(figures.end(), {name + "_mean", name + "_max"});
  }
  return in_order({"step", "time", "dt"}, system, system.conserved_names(), figures,
                  "fallback_cells");
}

void restart_history(const Flow& flow, const std::string& path) {
  const std::int64_t steps = flow.clock().steps;
  std::vector<std::string> columns = history_columns(flow.system());
  if (flow.potential() != nullptr) columns.emplace_back(kBindingColumn);
  OutputFile file(flow.mesh().comm(), path);
  file.append(0, [&](std::FILE* to) {
    std::fputs(as_line(columns).c_str(), to);
    std::ifstream old(path);
    // A killed run may leave a last row with no end.
    for (std::string row; std::getline(old, row) && !old.eof();) {
      if (std::isdigit(static_cast<unsigned char>(row[0])) != 0 &&
          std::strtoll(row.c_str(), nullptr, 10) < steps) {
        std::fputs((row + "\n").c_str(), to);
      }
    }
  });
  file.commit();
}

void append_history(const Flow& flow, const std::string& path) {
  const Clock& clock = flow.clock();
  const Inventory inventory = take_inventory(flow);
  std::vector<std::string> figures = as_text(inventory.integrals);
  if (flow.system().solenoidal_vector() != nullptr) {
    const Divergence divergence = measure_divergence(flow);
    for (const double size : {divergence.mean, divergence.max})
      figures.push_back(fmt::format("{}", size));
  }
  std::vector<std::string> values = in_order(
      {fmt::to_string(clock.steps), fmt::format("{}", clock.time), fmt::format("{}", clock.dt)},
      flow.system(), as_text(inventory.conserved), figures, fmt::to_string(clock.fallback_cells));
  if (flow.potential() != nullptr) values.push_back(fmt::format("{}", inventory.binding));
  const std::string row = as_line(values);
  const Communicator& comm = flow.mesh().comm();
  comm.fail_together<RunError>([&] {
    if (comm.is_root())
      append_to_file(path, path, [&](std::FILE* to) { std::fputs(row.c_str(), to); });
  });
}

}  // namespace strata
