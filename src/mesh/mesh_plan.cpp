#include "src/mesh/mesh_plan.hpp"

#include <algorithm>
#include <cmath>
#include <future>
#include <numeric>
#include <utility>

#include "src/mesh/rank_sample.hpp"

namespace strata {
namespace {

/// What the messages that a rank receives for one level grow with.
enum Measure {
  kSurface,      ///< of the box around its cells
  kEdge,         ///< the parents of its cells that lie at the level's edge
  kCovered,      ///< its cells that are split
  kBesideFiner,  ///< its leaves that touch the finer level
  kMeasureCount
};

std::int64_t surface_of(const Box& box) {
  std::int64_t surface = 0;
  for (int axis = 0; axis < 3; ++axis)
    surface += std::int64_t{box.extent(axis)} * box.extent((axis + 1) % 3);
  return surface;
}

/// The cells outside a set that share a face with it.
CellSet rim_of(const CellSet& cells, const Domain& domain) {
  return domain.wrapped(cells.grown(domain.dimensions) - cells) - cells;
}

template <class Transfers>
auto loads_in(std::vector<RankLoad>& ranks, Transfers RankLoad::*transfers, Transfer transfer) {
  return [&ranks, transfers, transfer](int rank) -> TransferLoad& {
    return (ranks[rank].*transfers)[transfer];
  };
}

/// Shares all that the ranks receive in a transfer among its senders, in proportion to a measure.
void estimate_sends(Transfer transfer, const RankMeasure& senders, std::vector<RankLoad>& ranks) {
  double items = 0;
  double off_node = 0;
  for (const RankLoad& rank : ranks) {
    items += static_cast<double>(rank.transfers[transfer].items_received);
    off_node += static_cast<double>(rank.transfers[transfer].received_off_node);
  }
  const double total = std::max(std::accumulate(senders.begin(), senders.end(), 0.0), 1.0);
  for (std::size_t rank = 0; rank < ranks.size(); ++rank) {
    const double share = static_cast<double>(senders[rank]) / total;
    ranks[rank].transfers[transfer].items_sent = std::llround(share * items);
    ranks[rank].transfers[transfer].sent_off_node = std::llround(share * off_node);
  }
}

class Planner {
 public:
  Planner(const Domain& domain, std::vector<CellSet> split, int ranks, const Sharing& sharing,
          const PlanOptions& options)
      : domain_(domain),
        top_(domain.box()),
        split_(std::move(split)),
        ranks_(ranks),
        sharing_(sharing),
        options_(options) {
    grow_to_nest(domain, split_);
    while (!split_.empty() && split_.back().empty()) split_.pop_back();
    parents_partitions_.resize(split_.size());
    partitions_.resize(split_.size() + 1);
    measures_.resize(partitions_.size());
    cell_counts_.resize(partitions_.size());
    plan_.assign(partitions_.size(), std::vector<RankLoad>(ranks));
  }

  /// Each level has a thread. A level's work writes only its own parts of the plan, which include
  /// what it receives from the next finer level.
  MeshPlan run() {
    const auto levels = static_cast<int>(plan_.size());
    const bool samples = ranks_ > options_.sample;
    std::vector<std::future<void>> tasks;
    const auto finish_tasks = [&] {
      for (std::future<void>& task : std::exchange(tasks, {})) task.get();
    };
    for (int l = 0; l < levels; ++l) {
      share_out(l);
      if (samples) tasks.push_back(std::async([this, l] { measure_ranks(l); }));
    }
    finish_tasks();
    for (int l = 0; l < levels; ++l) {
      tasks.push_back(std::async([this, l, samples] {
        samples ? plan_from_sample(l) : visit_ranks(l, std::vector<bool>(ranks_, true));
      }));
    }
    finish_tasks();
    return std::move(plan_);
  }

 private:
  bool is_finest(int l) const { return l == static_cast<int>(split_.size()); }

  // A rank's share is its cells of level 0, or the parents of its cells of a finer level.
  const CellSet& cells_of_shares(int l) const { return l == 0 ? top_ : split_[l - 1]; }
  const Partition& partition_of_shares(int l) const {
    return l == 0 ? partitions_[0] : parents_partitions_[l - 1];
  }

  /// After the coarser levels.
  void share_out(int l) {
    const bool by_siblings = l > 0 || sharing_.keeps_top_siblings;
    const CellSet top_parents = l == 0 && by_siblings ? top_.coarsened() : CellSet();
    const CellSet& cells = top_parents.empty() ? cells_of_shares(l) : top_parents;
    const Partition::Goal goal{
        sharing_.parts_for(cells.size(), by_siblings ? 1 << domain_.dimensions : 1, ranks_),
        Partition::Pieces::kCompact, l > 0 ? &partitions_[l - 1] : nullptr,
        sharing_.ranks_per_node};
    const Partition partition = Partition::plan(cells, ranks_, goal);
    if (l > 0) parents_partitions_[l - 1] = partition;
    partitions_[l] = by_siblings ? partition.refined() : partition;
  }

  void visit_ranks(int l, const std::vector<bool>& chosen) {
    const CellSet all = l > 0 ? split_[l - 1].refined(domain_.dimensions) : CellSet();
    const auto build = [&](int rank, CellSet share) {
      if (l == 0) return visit(rank, make_top_level(domain_, partitions_[0], std::move(share)), {});
      visit(rank, make_level(l, domain_, parents_partitions_[l - 1], std::move(share)), &all);
    };
    partition_of_shares(l).for_each_share(cells_of_shares(l), build, &chosen);
  }

  RouteFinder finder(int rank, int level, const Partition& partition, const CellSet* all) const {
    return [rank, domain = domain_.refined(level), &partition,
            all](const std::vector<CellSet>& wanted) {
      return plan_receives(rank, domain, partition, all, wanted);
    };
  }

  /// `all` holds the level's cells on all ranks, or is null for the whole domain.
  void visit(int rank, Level level, const CellSet* all) {
    const int l = level.number;
    const int node = options_.ranks_per_node;
    surround(level, finder(rank, l, partitions_[l], all));
    book(level.interior.ghost_route, node,
         loads_in(plan_[l], &RankLoad::transfers, kGhostTransfer));
    if (l > 0) {
      link_to_parents(level, finder(rank, l - 1, partitions_[l - 1], nullptr));
      book(level.parents.prolongation, node,
           loads_in(plan_[l], &RankLoad::transfers, kProlongationTransfer));
    }
    const auto book_other = [&](auto wanted, const RouteFinder& find, Transfer transfer) {
      if (wanted == nullptr) return;
      book(find({wanted(level)}), node, loads_in(plan_[l], &RankLoad::of_other_stencils, transfer));
    };
    book_other(options_.other.ghosts, finder(rank, l, partitions_[l], all), kGhostTransfer);
    if (l > 0) {
      book_other(options_.other.prolongation, finder(rank, l - 1, partitions_[l - 1], nullptr),
                 kProlongationTransfer);
    }
    if (is_finest(l)) {
      link_to_children(level, {});
    } else {
      link_to_children(level, finder(rank, l, parents_partitions_[l], &split_[l]));
      book(level.children.restriction, node,
           loads_in(plan_[l + 1], &RankLoad::transfers, kRestrictionTransfer));
      book(level.children.fine_fluxes, node,
           loads_in(plan_[l + 1], &RankLoad::transfers, kFluxTransfer));
    }
    RankLoad& load = plan_[l][rank];
    load.cells = level.interior.proper.size();
    load.leaves = level.leaves.size();
    load.footprint = footprint_of(level);
  }

  RankMeasure count_by_owner(const Partition& partition, const CellSet& cells) const {
    RankMeasure counts(ranks_);
    partition.for_each_run(cells, [&](int rank, const Run& run) { counts[rank] += run.length(); });
    return counts;
  }

  /// Also sets each rank's cells and leaves.
  void measure_ranks(int l) {
    std::vector<RankMeasure>& measures = measures_[l];
    measures.assign(kMeasureCount, RankMeasure(ranks_));
    if (l > 0) {
      const Domain coarser = domain_.refined(l - 1);
      const CellSet edge = rim_of(rim_of(split_[l - 1], coarser), coarser) & split_[l - 1];
      measures[kEdge] = count_by_owner(parents_partitions_[l - 1], edge);
    }
    if (!is_finest(l)) {
      measures[kCovered] = count_by_owner(partitions_[l], split_[l]);
      measures[kBesideFiner] =
          count_by_owner(partitions_[l], rim_of(split_[l], domain_.refined(l)));
    }
    std::vector<Box> bounds(ranks_, CellSet().bounds());
    partition_of_shares(l).for_each_run(cells_of_shares(l), [&](int rank, const Run& run) {
      plan_[l][rank].cells += std::int64_t{run.length()} << (l > 0 ? domain_.dimensions : 0);
      enclose(bounds[rank], run);
    });
    for (int r = 0; r < ranks_; ++r) {
      cell_counts_[l].push_back(plan_[l][r].cells);
      plan_[l][r].leaves = plan_[l][r].cells - measures[kCovered][r];
      measures[kSurface][r] = bounds[r].empty() ? 0 : surface_of(bounds[r]);
    }
  }

  void plan_from_sample(int l) {
    const int size = options_.sample;
    const std::vector<RankMeasure>& measures = measures_[l];
    std::vector<RankLoad>& ranks = plan_[l];
    if (ranks_ - std::count(measures[kSurface].begin(), measures[kSurface].end(), 0) <= size)
      return visit_ranks(l, std::vector<bool>(ranks_, true));
    const std::vector<bool> sample =
        sample_nodes(measures, std::max(options_.ranks_per_node, 1), size);
    visit_ranks(l, sample);
    for (int r = 0; r < ranks_; ++r) ranks[r].is_estimated = !sample[r] && ranks[r].cells > 0;
    if (std::none_of(ranks.begin(), ranks.end(), [](const RankLoad& r) { return r.is_estimated; }))
      return;

    const auto for_each_estimated = [&](Measure measure, const auto& copy) {
      const std::vector<int> like = find_stand_ins(sample, measures[measure], measures[kEdge]);
      for (int r = 0; r < ranks_; ++r) {
        if (ranks[r].is_estimated) copy(r, like[r]);
      }
    };
    for_each_estimated(kSurface, [&](int rank, int like) {
      ranks[rank].transfers[kGhostTransfer] = ranks[like].transfers[kGhostTransfer];
      ranks[rank].footprint = ranks[like].footprint;
      ranks[rank].of_other_stencils = ranks[like].of_other_stencils;
    });
    // Stencils are symmetric, so a rank sends about as many ghosts as it receives.
    for (RankLoad& rank : ranks) {
      TransferLoad& ghosts = rank.transfers[kGhostTransfer];
      ghosts.items_sent = ghosts.items_received;
      ghosts.sent_off_node = ghosts.received_off_node;
    }
    const auto estimate = [&](Transfer transfer, std::vector<RankLoad>& finer, Measure receivers,
                              const RankMeasure& senders) {
      for_each_estimated(receivers, [&](int rank, int like) {
        finer[rank].transfers[transfer] = finer[like].transfers[transfer];
      });
      estimate_sends(transfer, senders, finer);
    };
    if (l > 0) estimate(kProlongationTransfer, ranks, kEdge, measures_[l - 1][kBesideFiner]);
    if (is_finest(l)) return;
    estimate(kRestrictionTransfer, plan_[l + 1], kCovered, cell_counts_[l + 1]);
    estimate(kFluxTransfer, plan_[l + 1], kBesideFiner, measures_[l + 1][kEdge]);
  }

  Domain domain_;
  CellSet top_;
  std::vector<CellSet> split_;
  int ranks_;
  Sharing sharing_;
  PlanOptions options_;
  std::vector<Partition> partitions_,
      parents_partitions_;  ///< of each level's cells, and of its split ones
  std::vector<std::vector<RankMeasure>> measures_;  ///< by level and Measure, for a sample
  std::vector<RankMeasure> cell_counts_;            ///< by level, likewise
  MeshPlan plan_;
};

}  // namespace

void book(const Route& route, int ranks_per_node,
          const std::function<TransferLoad&(int rank)>& load_of) {
  TransferLoad& mine = load_of(route.own_rank);
  for (const Neighbour& source : route.traffic().receives) {
    TransferLoad& theirs = load_of(source.rank);
    ++mine.sources;
    mine.items_received += source.items;
    mine.largest_message = std::max(mine.largest_message, source.items);
    theirs.items_sent += source.items;
    if (ranks_per_node == 0 || source.rank / ranks_per_node == route.own_rank / ranks_per_node)
      continue;
    ++mine.sources_off_node;
    mine.received_off_node += source.items;
    theirs.sent_off_node += source.items;
  }
}

MeshPlan plan_mesh(const Domain& domain, std::vector<CellSet> split, int ranks,
                   const Sharing& sharing, const PlanOptions& options) {
  return Planner(domain, std::move(split), ranks, sharing, options).run();
}

MeshPlan plan_mesh(const Domain& domain, const std::vector<Refinement>& refinements, int ranks,
                   const Sharing& sharing) {
  return plan_mesh(domain, cells_to_split(domain, refinements), ranks, sharing);
}

}  // namespace strata
