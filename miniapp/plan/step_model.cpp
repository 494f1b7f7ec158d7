#include "miniapp/plan/step_model.hpp"

#include <algorithm>
#include <cmath>

#include "miniapp/setup/memory.hpp"
#include "src/mesh/sweep_parts.hpp"

namespace strata {
namespace {

/// The seconds of each piece of a level's step, on the rank or node that takes longest over it.
struct LevelCosts {
  double exchange_cells, non_exchange_part;  ///< of one stage
  double launches;
  std::array<double, kTransferNames.size()> transfers;
  double most_cells;

  double non_exchange(int parts) const { return parts * non_exchange_part; }
};

int ranks_of_a_node(const Machine& machine, int ranks) {
  return machine.ranks_per_node > 0 ? std::min(machine.ranks_per_node, ranks) : ranks;
}

/// A tree within each node, and then one between the nodes.
double collective_seconds(const Machine& machine, int ranks) {
  const double within = ranks_of_a_node(machine, ranks);
  return std::ceil(std::log2(within)) * machine.within_node.latency +
         std::ceil(std::log2(std::ceil(ranks / within))) * machine.between_nodes.latency;
}

/// Each rank has its own link within the node, and a node's ranks share the link to other nodes.
double transfer_seconds(const std::vector<TransferLoad>& ranks, double state_bytes,
                        const Machine& machine) {
  const int node_size = ranks_of_a_node(machine, static_cast<int>(ranks.size()));
  double seconds = 0;
  const auto carry = [&](const Link& link, std::int64_t sent, std::int64_t received) {
    const double bytes = static_cast<double>(std::max(sent, received)) * state_bytes;
    if (bytes > 0) seconds = std::max(seconds, link.latency + bytes / link.bandwidth);
  };
  for (std::size_t first = 0; first < ranks.size(); first += node_size) {
    std::int64_t sent = 0;
    std::int64_t received = 0;
    for (std::size_t r = first; r < std::min(first + node_size, ranks.size()); ++r) {
      const TransferLoad& load = ranks[r];
      carry(machine.within_node, load.items_sent - load.sent_off_node,
            load.items_received - load.received_off_node);
      sent += load.sent_off_node;
      received += load.received_off_node;
    }
    carry(machine.between_nodes, sent, received);
  }
  return seconds;
}

/// For one step of a level, from the counts of the emulated CUDA build in docs/performance.md.
double launch_seconds(const GpuCosts& gpu, bool has_neighbours) {
  const auto [launches, waits] = has_neighbours ? std::pair(15.9, 2.9) : std::pair(7.7, 0.53);
  return launches * gpu.launch_seconds + waits * gpu.wait_seconds;
}

LevelCosts level_costs(const std::vector<RankLoad>& ranks, double rate, double state_bytes,
                       const Machine& machine) {
  LevelCosts costs{};
  double leaves = machine.gpu.cells_to_fill;
  double cells = 0;
  double exchange_cells = 0;
  for (const RankLoad& rank : ranks) {
    leaves = std::max(leaves, static_cast<double>(rank.leaves));
    cells += static_cast<double>(rank.cells);
    exchange_cells +=
        static_cast<double>(std::min(rank.cells, rank.transfers[kGhostTransfer].items_sent));
    costs.most_cells = std::max(costs.most_cells, static_cast<double>(rank.cells));
  }
  const double stage = leaves / rate / 2;
  costs.exchange_cells = stage * exchange_cells / cells;
  costs.non_exchange_part = (stage - costs.exchange_cells) / kNonExchangeParts;
  costs.launches = launch_seconds(machine.gpu, exchange_cells > 0);
  for (int t = 0; t < static_cast<int>(kTransferNames.size()); ++t) {
    std::vector<TransferLoad> loads;
    loads.reserve(ranks.size());
    for (const RankLoad& rank : ranks) loads.push_back(rank.transfers[t]);
    costs.transfers[t] = transfer_seconds(loads, state_bytes, machine);
  }
  return costs;
}

/// Follows Subcycling and Schedule through a global step, with one clock for all ranks.
class Timeline {
 public:
  Timeline(const std::vector<LevelCosts>& levels, double collective, bool overlaps,
           bool defers_checks)
      : levels_(levels), collective_(collective), overlaps_(overlaps), defers_(defers_checks) {}

  ModelledStep global_step() {
    step_level(0, {});
    if (defers_) wait_for_collective(start_collective());
    return spent_;
  }

 private:
  /// When the parents' states and rates arrive.
  struct Arrivals {
    double state = 0, rate = 0;
  };

  double now() const { return spent_.seconds(); }
  void sweep(double seconds) { spent_.sweeps += seconds; }
  void wait(double arrival) { spent_.messages += std::max(arrival - now(), 0.0); }
  void wait_for_collective(double end) { spent_.collectives += std::max(end - now(), 0.0); }

  /// Returns when it arrives.
  double send(int l, Transfer transfer) {
    const double arrival = now() + levels_[l].transfers[transfer];
    if (!overlaps_) wait(arrival);
    return arrival;
  }

  double start_collective() {
    const double end = now() + collective_;
    ++spent_.collective_calls;
    if (!overlaps_) wait_for_collective(end);
    return end;
  }

  /// Sends the ghosts, and sweeps some parts while they travel.
  void fill_ghosts(int l, int parts) {
    const double ghosts = send(l, kGhostTransfer);
    sweep(levels_[l].non_exchange(parts));
    wait(ghosts);
    if (!defers_) wait_for_collective(start_collective());
  }

  void stage(int l, int parts) {
    sweep(levels_[l].exchange_cells);
    fill_ghosts(l, parts);
  }

  void step_level(int l, Arrivals parents) {
    if (l + 1 == static_cast<int>(levels_.size())) {
      step_finest_level(l, parents);
    } else {
      step_coarse_level(l, parents);
    }
    spent_.launches += levels_[l].launches;
  }

  void step_finest_level(int l, Arrivals parents) {
    wait(parents.state);
    const int head_start = time_step_ > now() ? 1 : 0;
    sweep(levels_[l].non_exchange(head_start));
    wait_for_collective(time_step_);
    stage(l, kNonExchangeParts - head_start);
    wait(parents.rate);
    stage(l, kNonExchangeParts);
  }

  void step_coarse_level(int l, Arrivals parents) {
    const LevelCosts& level = levels_[l];
    Arrivals finer;
    finer.state = send(l + 1, kProlongationTransfer);
    wait(parents.state);
    sweep(level.exchange_cells + level.non_exchange(kNonExchangeParts));
    finer.rate = send(l + 1, kProlongationTransfer);

    step_level(l + 1, finer);
    if (defers_) time_step_ = start_collective();
    step_level(l + 1, finer);
    const double fluxes = send(l + 1, kFluxTransfer);
    const double restriction = send(l + 1, kRestrictionTransfer);

    wait(parents.rate);
    const int part = defers_ ? 1 : 0;  // the second stage starts early only if no check will come
    sweep(level.non_exchange(part));
    wait(fluxes);
    fill_ghosts(l, part);
    stage(l, kNonExchangeParts - 2 * part);
    wait(restriction);
  }

  const std::vector<LevelCosts>& levels_;
  double collective_;
  bool overlaps_, defers_;
  double time_step_ = 0;  ///< when the last reduction of it ends
  ModelledStep spent_;
};

/// What a rank waits for in a regrid. Nothing hides any of it.
struct RegridWaits {
  double collectives = 0, letters = 0, transfer_seconds = 0;

  /// Communicator::post: a letter, its receipt, and a barrier.
  void post() {
    letters += 2;
    ++collectives;
  }
  /// find_routes: requests by post, and their answers.
  void find_routes() {
    post();
    ++letters;
  }
};

/// Follows Regridder::regrid, where every level finer than the base changes and keeps its cuts.
RegridWaits regrid_waits(const std::vector<LevelCosts>& levels, int base, int tagged_levels) {
  RegridWaits waits;
  if (base > 0) waits.post();  // to clip the tags
  for (int l = base + 1; l < static_cast<int>(levels.size()); ++l) {
    if (l < tagged_levels) waits.transfer_seconds += levels[l].transfers[kProlongationTransfer];
    waits.post();         // the new parents
    ++waits.collectives;  // their number and bounds
    waits.find_routes();  // the ghosts
    waits.find_routes();  // the new cells' parents
    ++waits.letters;      // and their states
    waits.transfer_seconds += levels[l].transfers[kGhostTransfer];
  }
  waits.find_routes();     // prolongation and restriction
  waits.letters += 2;      // the routes of fine fluxes
  waits.collectives += 2;  // the census, and the time step
  waits.transfer_seconds += levels[base].transfers[kGhostTransfer];
  return waits;
}

void add_regrids(const Settings& settings, const std::vector<LevelCosts>& levels,
                 const Machine& machine, int ranks, ModelledStep& step) {
  const AdaptRules& rules = settings.adapt->rules;
  const auto count = static_cast<int>(levels.size());
  const int tagged_levels = std::min(count, rules.max_level);
  const Link& link =
      ranks_of_a_node(machine, ranks) < ranks ? machine.between_nodes : machine.within_node;
  for (int base = 0; base < tagged_levels; ++base) {
    // At every other of its turns, a coarser level is the base.
    const double regrids = std::ldexp(1, std::max(base - 1, 0)) / rules.interval(settings.time.cfl);
    for (int l = base; l < count; ++l) step.regridded_cells += regrids * levels[l].most_cells;
    if (ranks == 1) continue;
    const RegridWaits waits = regrid_waits(levels, base, tagged_levels);
    step.collective_calls += regrids * waits.collectives;
    step.regrids += regrids * (waits.collectives * collective_seconds(machine, ranks) +
                               waits.letters * link.latency + waits.transfer_seconds);
  }
  if (machine.regrid_rate) step.regrids += step.regridded_cells / *machine.regrid_rate;
}

/// Nothing hides any of it.
void add_gravity(const Settings& settings, const MeshPlan& plan, const std::vector<GridPlan>& grids,
                 const Machine& machine, ModelledStep& step) {
  // A cell's share of each kind of work, in the gas's updates, as docs/gravity.md has it on a CPU.
  constexpr double kSweep = 0.04, kRestOfCycle = 0.12, kFarField = 0.15, kSources = 0.17;
  constexpr int kOtherLaunches = 10;
  const bool has_far_field = is_isolated(settings.domain);
  const int levels = static_cast<int>(plan.size());
  double solve = 0;
  for (const GridPlan& grid : grids) {
    const double updates =
        kSweep * grid.sweeps + kRestOfCycle + (has_far_field && grid.number >= 0 ? kFarField : 0);
    const double cells = std::max(static_cast<double>(grid.most_cells), machine.gpu.cells_to_fill);
    solve += updates * cells / (machine.rate * machine.update_cost) +
             (2 * grid.sweeps + kOtherLaunches) * machine.gpu.launch_seconds;
    for (const auto& [ranks, times] : grid.transfers) {
      const double seconds = transfer_seconds(ranks, sizeof(double), machine);
      if (seconds == 0) continue;
      solve += times * (seconds + 2 * machine.gpu.launch_seconds + machine.gpu.wait_seconds);
    }
  }
  const int solves = solves_per_step(*settings.gravity, levels);
  // Each step of a coarser level adds up its sources over the ranks.
  const int collectives = solves * (has_far_field ? 3 : 1) + (1 << (levels - 1)) - 1;
  const double collective = collective_seconds(machine, static_cast<int>(plan.front().size()));
  step.collective_calls += collectives;
  step.gravity = solves * solve + kSources * step.sweeps / machine.update_cost +
                 collectives * (collective + machine.gpu.wait_seconds);
}

}  // namespace

ModelledStep model_step(const Settings& settings, const MeshPlan& plan,
                        const std::vector<GridPlan>& grids, const Machine& machine) {
  const auto ranks = static_cast<int>(plan.front().size());
  std::vector<LevelCosts> levels;
  for (const std::vector<RankLoad>& level : plan) {
    levels.push_back(
        level_costs(level, rate_on(machine, plan), settings.system->state_bytes(), machine));
  }
  const double collective = collective_seconds(machine, ranks);
  const bool defers_checks =
      memory_model(settings, plan.size() > 1, ranks).keeps_start && !settings.gravity;
  ModelledStep step =
      Timeline(levels, collective, settings.execution.overlap, defers_checks).global_step();
  if (settings.adapt) add_regrids(settings, levels, machine, ranks, step);
  if (settings.gravity) add_gravity(settings, plan, grids, machine, step);
  if (ranks == 1) step.collective_calls = 0;
  return step;
}

}  // namespace strata
