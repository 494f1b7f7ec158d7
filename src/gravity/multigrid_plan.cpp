#include "src/gravity/multigrid_plan.hpp"

#include "src/gravity/coarsening.hpp"
#include "src/gravity/nested_link.hpp"
#include "src/gravity/resampled_link.hpp"
#include "src/mesh/submeshes.hpp"

namespace strata {
namespace {

/// Level 0, or a grid below it, as share_whole_domain() would divide it.
class WholeGrid {
 public:
  WholeGrid(const Domain& grid, int parts, int ranks, const PlanOptions& options)
      : domain(grid), ranks_(ranks), options_(options) {
    const CellSet cells(domain.box());
    const bool by_siblings = nests_in_coarser_grid(domain);
    partition = Partition::plan(by_siblings ? cells.coarsened() : cells, ranks, {parts});
    if (by_siblings) partition = partition.refined();
  }

  /// What each rank receives from the owners on `from` of wanted(its part). Beyond the sample's
  /// size, only evenly spaced ranks are built, and each stands for those that follow it.
  template <class Wanted>
  std::vector<TransferLoad> receives(const WholeGrid& from, const Wanted& wanted) const {
    const int stride = (partition.parts() - 1) / options_.sample + 1;
    std::vector<bool> sample(ranks_);
    for (int rank = 0; rank < partition.parts(); rank += stride) sample[rank] = true;
    std::vector<TransferLoad> loads(ranks_);
    const auto visit = [&](int rank, CellSet share) {
      const Level part = make_top_level(domain, partition, std::move(share));
      book(plan_receives(rank, from.domain, from.partition, nullptr, {wanted(part)}),
           options_.ranks_per_node, [&](int each) -> TransferLoad& { return loads[each]; });
    };
    partition.for_each_share(CellSet(domain.box()), visit, &sample);
    for (int rank = 0; rank < partition.parts(); ++rank) loads[rank] = loads[rank - rank % stride];
    return loads;
  }

  Domain domain;
  Partition partition;

 private:
  int ranks_;
  const PlanOptions& options_;
};

CellSet read_by_prolongation(const Level& fine) {
  return NestedLink::Stencil(fine).numbering.cells();
}

/// The two transfers between a grid and the next coarser one.
void add_link(const WholeGrid& fine, const WholeGrid& coarse, GridPlan& plan) {
  // Where no side is isolated, the potential's mean goes the way of the residual.
  const int restrictions = is_isolated(fine.domain) ? 1 : 2;
  if (nests_in_coarser_grid(fine.domain)) {
    // A restriction's messages are counted at their senders, as if they went the other way.
    const auto parents = [](const Level& part) { return part.interior.proper.coarsened(); };
    plan.transfers.push_back({fine.receives(coarse, parents), restrictions});
    plan.transfers.push_back({fine.receives(coarse, read_by_prolongation), 1});
    return;
  }
  const auto read_from = [](const WholeGrid& from) {
    return [&from](const Level& part) { return ResampledLink::cells_read(from.domain, part); };
  };
  plan.transfers.push_back({coarse.receives(fine, read_from(fine)), restrictions});
  plan.transfers.push_back({fine.receives(coarse, read_from(coarse)), 1});
}

GridPlan plan_level(const Domain& domain, const std::vector<RankLoad>& ranks, int number) {
  const auto sweeps = static_cast<int>(smoothing_steps(domain.refined(number), number).size());
  GridPlan plan{number, 0, sweeps, 0, 0, {}};
  for (const RankLoad& rank : ranks) {
    plan.ranks += rank.cells > 0 ? 1 : 0;
    plan.cells += rank.cells;
    plan.most_cells = std::max(plan.most_cells, rank.cells);
  }
  const auto add = [&](auto transfers, Transfer transfer, int times) {
    std::vector<TransferLoad>& loads =
        plan.transfers.emplace_back(GridPlan::Transfer{{}, times}).ranks;
    for (const RankLoad& rank : ranks) loads.push_back((rank.*transfers)[transfer]);
  };
  // The potential is surrounded before the cycle and after it.
  add(&RankLoad::of_other_stencils, kGhostTransfer, sweeps + 2);
  if (number == 0) return plan;
  add(&RankLoad::transfers, kProlongationTransfer, 2);
  add(&RankLoad::transfers, kRestrictionTransfer, 2 + 1);
  add(&RankLoad::transfers, kFluxTransfer, 1);
  add(&RankLoad::of_other_stencils, kProlongationTransfer, 1);
  return plan;
}

}  // namespace

OtherStencils stencils_of_multigrid() { return {Grid::wanted_ghosts, read_by_prolongation}; }

std::vector<GridPlan> plan_multigrid(const Domain& domain, const MeshPlan& mesh,
                                     const Sharing& sharing, const PlanOptions& options) {
  const auto ranks = static_cast<int>(mesh.front().size());
  std::vector<GridPlan> grids;  // from the finest
  for (int l = static_cast<int>(mesh.size()) - 1; l >= 0; --l)
    grids.push_back(plan_level(domain, mesh[l], l));
  std::optional<WholeGrid> fine(std::in_place, domain, grids.back().ranks, ranks, options);
  while (const std::optional<Domain> coarser = coarser_grid(fine->domain)) {
    const int parts = ranks_for_grid(*coarser, sharing, ranks);
    WholeGrid coarse(*coarser, parts, ranks, options);
    add_link(*fine, coarse, grids.back());
    const int number = grids.back().number - 1;
    const auto sweeps = static_cast<int>(smoothing_steps(*coarser, number).size());
    const std::int64_t cells =
        std::int64_t{coarser->cells[0]} * coarser->cells[1] * coarser->cells[2];
    grids.push_back({number,
                     parts,
                     sweeps,
                     cells,
                     (cells - 1) / parts + 1,
                     {{coarse.receives(coarse, Grid::wanted_ghosts), sweeps}}});
    fine.emplace(std::move(coarse));
  }
  return {grids.rbegin(), grids.rend()};
}

}  // namespace strata
