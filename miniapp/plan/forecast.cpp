#include "miniapp/plan/forecast.hpp"

#include <nlohmann/json.hpp>

#include "miniapp/plan/step_model.hpp"
#include "miniapp/report/report.hpp"
#include "miniapp/setup/memory.hpp"

namespace strata {
namespace {

int rank_count(const MeshPlan& plan) { return static_cast<int>(plan.front().size()); }

template <class ValueOfRank>
Spread spread_over_ranks(const MeshPlan& plan, const ValueOfRank& value_of) {
  Spread spread{HUGE_VAL, 0, 0};
  for (int rank = 0; rank < rank_count(plan); ++rank) {
    const auto value = static_cast<double>(value_of(rank));
    spread = {std::min(spread.min, value), spread.mean + value, std::max(spread.max, value)};
  }
  spread.mean /= rank_count(plan);
  return spread;
}

Tree describe_level(const MeshPlan& plan, int level) {
  const std::vector<RankLoad>& ranks = plan[level];
  LevelCensus census;
  int estimated = 0;
  for (const RankLoad& rank : ranks) {
    census.cells += rank.cells;
    census.leaves += rank.leaves;
    estimated += rank.is_estimated ? 1 : 0;
  }
  census.ranks = static_cast<int>(
      std::count_if(ranks.begin(), ranks.end(), [](const RankLoad& r) { return r.cells > 0; }));
  const Spread cells = spread_over_ranks(plan, [&](int r) { return ranks[r].cells; });
  const Spread neighbours =
      spread_over_ranks(plan, [&](int r) { return ranks[r].transfers[kGhostTransfer].sources; });
  return {
      {"cells", census.cells},
      {"leaves", census.leaves},
      {"imbalance", imbalance_of(static_cast<std::int64_t>(cells.max), census.cells, census.ranks)},
      {"ranks", census.ranks},
      {"cells_per_rank", describe_spread(cells)},
      {"neighbours", describe_spread(neighbours)},
      {"estimated_ranks", estimated}};
}

Tree describe_transfer(const MeshPlan& plan, int level, int transfer, std::int64_t state_bytes) {
  std::int64_t messages = 0;
  std::int64_t items = 0;
  std::int64_t messages_off_node = 0;
  std::int64_t items_off_node = 0;
  int largest = 0;
  for (const RankLoad& rank : plan[level]) {
    const TransferLoad& load = rank.transfers[transfer];
    messages += load.sources;
    items += load.items_received;
    messages_off_node += load.sources_off_node;
    items_off_node += load.received_off_node;
    largest = std::max(largest, load.largest_message);
  }
  const auto in_a_step = [&](std::int64_t message_count, std::int64_t item_count) {
    const std::int64_t times = transfers_per_step(transfer, level);
    return Tree{{"messages", times * message_count}, {"bytes", times * item_count * state_bytes}};
  };
  Tree tree{{"kind", kTransferNames[transfer]}, {"level", level}};
  tree.update(in_a_step(messages, items));
  tree.update({{"largest_message_bytes", largest * state_bytes},
               {"within_nodes", in_a_step(messages - messages_off_node, items - items_off_node)},
               {"between_nodes", in_a_step(messages_off_node, items_off_node)}});
  return tree;
}

Tree describe_grids(const std::vector<GridPlan>& grids, std::int64_t solves) {
  Tree tree{{"solves", solves}, {"cycles", solves}, {"grids", Tree::array()}};
  for (const GridPlan& grid : grids) {
    std::int64_t messages = 0;
    std::int64_t items = 0;
    for (const auto& [ranks, times] : grid.transfers) {
      for (const TransferLoad& load : ranks) {
        messages += solves * times * load.sources;
        items += solves * times * load.items_received;
      }
    }
    tree["grids"].push_back({{"level", grid.number},
                             {"cells", grid.cells},
                             {"ranks", grid.ranks},
                             {"sweeps", grid.sweeps},
                             {"messages", messages},
                             {"bytes", items * std::int64_t{sizeof(double)}}});
  }
  return tree;
}

std::vector<RankLoad> levels_of_rank(const MeshPlan& plan, int rank) {
  std::vector<RankLoad> levels;
  for (const std::vector<RankLoad>& level : plan) levels.push_back(level[rank]);
  return levels;
}

Tree describe_memory(const Settings& settings, const MeshPlan& plan, double process_bytes) {
  const auto mesh_bytes = [&](int rank) {
    double bytes = 0;
    for (const std::vector<RankLoad>& level : plan) {
      bytes += level[rank].footprint.set_bytes + level[rank].footprint.list_bytes +
               Partition::kBytesPerPart * level.size();
    }
    return bytes;
  };
  const MemoryModel model = memory_model(settings, plan.size() > 1, rank_count(plan));
  const int copies = settings.execution.resolved().buffers == Buffers::kHost ? 2 : 1;
  const auto field_bytes = [&](int rank) {
    return model.field_bytes(levels_of_rank(plan, rank), copies);
  };
  const auto device_bytes = [&](int rank) {
    return model.peak_device_bytes(levels_of_rank(plan, rank));
  };
  const auto total_bytes = [&](int rank) {
    return process_bytes + mesh_bytes(rank) + field_bytes(rank);
  };
  return {{"process", process_bytes},
          {"mesh", describe_spread(spread_over_ranks(plan, mesh_bytes))},
          {"fields", describe_spread(spread_over_ranks(plan, field_bytes))},
          {"total", describe_spread(spread_over_ranks(plan, total_bytes))},
          {"device", describe_spread(spread_over_ranks(plan, device_bytes))}};
}

Tree describe_model(const Settings& settings, const MeshPlan& plan,
                    const std::vector<GridPlan>& grids, const Machine& machine) {
  const ModelledStep step = model_step(settings, plan, grids, machine);
  double updates = 0;
  for (int l = 0; l < static_cast<int>(plan.size()); ++l) {
    for (const RankLoad& rank : plan[l]) updates += std::ldexp(rank.leaves, l);
  }
  const double rate = rate_on(machine, plan);
  Tree tree{{"rate", rate},
            {"latency", machine.between_nodes.latency},
            {"bandwidth", machine.between_nodes.bandwidth / std::max(machine.ranks_per_node, 1)},
            {"step_seconds", step.seconds()},
            {"cell_updates_per_second", updates / step.seconds()},
            {"efficiency", updates / step.seconds() / (rate * rank_count(plan))},
            {"seconds",
             {{"sweeps", step.sweeps},
              {"launches", step.launches},
              {"messages", step.messages},
              {"collectives", step.collectives},
              {"regrids", step.regrids}}},
            {"collectives", step.collective_calls},
            {"regridded_cells", step.regridded_cells}};
  if (settings.gravity) tree["seconds"]["gravity"] = step.gravity;
  if (!machine.name.empty()) tree["machine"] = machine.name;
  if (machine.nodes) tree["machine_nodes"] = *machine.nodes;
  return tree;
}

}  // namespace

Tree forecast(const Settings& settings, const MeshPlan& plan, const std::vector<GridPlan>& grids,
              int ranks_per_node, double process_bytes, const std::optional<Machine>& machine) {
  const int ranks = rank_count(plan);
  const int node_size = ranks_per_node > 0 ? std::min(ranks_per_node, ranks) : ranks;
  Tree tree{{"ranks", ranks},
            {"ranks_per_node", node_size},
            {"nodes", (ranks - 1) / node_size + 1},
            {"sampled", false},
            {"levels", Tree::array()},
            {"communication", Tree::array()},
            {"memory_bytes", describe_memory(settings, plan, process_bytes)}};
  for (int l = 0; l < static_cast<int>(plan.size()); ++l) {
    tree["levels"].push_back(describe_level(plan, l));
    if (tree["levels"].back()["estimated_ranks"] > 0) tree["sampled"] = true;
    const int transfers = l == 0 ? 1 : static_cast<int>(kTransferNames.size());
    for (int t = 0; t < transfers; ++t)
      tree["communication"].push_back(
          describe_transfer(plan, l, t, settings.system->state_bytes()));
  }
  if (settings.gravity)
    tree["gravity"] =
        describe_grids(grids, solves_per_step(*settings.gravity, static_cast<int>(plan.size())));
  if (machine) tree["modelled"] = describe_model(settings, plan, grids, *machine);
  return tree;
}

}  // namespace strata
