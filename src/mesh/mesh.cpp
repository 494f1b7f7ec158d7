#include "src/mesh/mesh.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "src/mesh/submeshes.hpp"

namespace strata {
namespace {

/// All that the ranks must agree on about a level's new parents, from one reduction.
struct Survey {
  SumAndMax count;
  Box bounds;
  bool differs, was_clipped;  ///< on any rank
};

Survey survey_parents(const Communicator& comm, const CellSet& parents, bool differs,
                      bool was_clipped) {
  const auto [lower, upper] = parents.bounds();
  const std::vector<SumAndMax> all =
      comm.sum_and_max({parents.size(), -lower[0], -lower[1], -lower[2], upper[0], upper[1],
                        upper[2], differs ? 1 : 0, was_clipped ? 1 : 0});
  const auto largest = [&](int n) { return static_cast<int>(all[n].max); };
  return {all[0],
          {{-largest(1), -largest(2), -largest(3)}, {largest(4), largest(5), largest(6)}},
          largest(7) != 0,
          largest(8) != 0};
}

}  // namespace

std::vector<CellSet> cells_to_split(const Domain& domain,
                                    const std::vector<Refinement>& refinements, int part,
                                    int parts) {
  std::vector<CellSet> split;
  for (const auto& [level, shape] : refinements) {
    split.resize(std::max<std::size_t>(split.size(), level));
    split[level - 1] = split[level - 1] | shape.cells(domain.refined(level - 1), part, parts);
  }
  return split;
}

void grow_to_nest(const Domain& domain, std::vector<CellSet>& split) {
  for (int l = static_cast<int>(split.size()) - 1; l > 0; --l) {
    split[l - 1] = split[l - 1] | nesting_of(split[l], domain.refined(l)).coarsened();
  }
}

Level share_whole_domain(const Communicator& comm, const Domain& domain, int parts,
                         bool keeps_siblings) {
  Domain shared = domain;
  for (int axis = 0; keeps_siblings && axis < domain.dimensions; ++axis) shared.cells[axis] /= 2;
  CellSet cells = Shape::everywhere().cells(shared, comm.rank(), comm.size());
  const Partition partition = Partition::bisect(comm, cells, {parts});
  if (!keeps_siblings) return make_top_level(domain, partition, std::move(cells));
  return make_top_level(domain, partition.refined(), cells.refined(domain.dimensions));
}

std::vector<int> levels_with_other_leaves(const std::vector<LevelChange>& changes, int levels) {
  std::vector<int> numbers;
  for (int l = 0; l < levels; ++l) {
    if (changes[l].changed || changes[l + 1].changed) numbers.push_back(l);
  }
  return numbers;
}

Mesh::Mesh(const Communicator& comm, const Domain& domain, std::vector<CellSet> split,
           const Sharing& sharing)
    : comm_(comm), sharing_(sharing) {
  const std::int64_t cells = std::int64_t{domain.cells[0]} * domain.cells[1] * domain.cells[2];
  const int group = sharing.keeps_top_siblings ? 1 << domain.dimensions : 1;
  const int parts = sharing.parts_for(cells / group, group, comm.size());
  add_halo(levels_.emplace_back(share_whole_domain(comm, domain, parts, group > 1)));
  grow_to_nest(domain, split);
  regrid(0, std::move(split), 1);
  if (level_count() == 1) link({0});
}

Mesh::Mesh(const Communicator& comm, const Domain& domain,
           const std::vector<Refinement>& refinements, const Sharing& sharing)
    : Mesh(comm, domain, cells_to_split(domain, refinements, comm.rank(), comm.size()), sharing) {}

MeshOutline Mesh::outline() const {
  MeshOutline outline;
  for (int l = 1; l < level_count(); ++l) {
    outline.homes.push_back(levels_[l].parents.partition());
    outline.parents.push_back(levels_[l].parents.proper);
  }
  return outline;
}

void Mesh::restore(MeshOutline outline) {
  levels_.resize(1);
  for (std::size_t n = 0; n < outline.homes.size(); ++n) {
    levels_.push_back(make_level(level_count(), levels_.front().domain, outline.homes[n],
                                 std::move(outline.parents[n])));
    add_halo(levels_.back());
  }
  std::vector<int> all(levels_.size());
  std::iota(all.begin(), all.end(), 0);
  link(all);
}

std::vector<LevelChange> Mesh::regrid(int base, std::vector<CellSet> split, double max_imbalance) {
  std::vector<LevelChange> changes = rebuild_finer(base, std::move(split), max_imbalance);
  link(levels_with_other_leaves(changes, level_count()));
  return changes;
}

/// All of a regrid but the links between the levels.
std::vector<LevelChange> Mesh::rebuild_finer(int base, std::vector<CellSet> split,
                                             double max_imbalance) {
  std::vector<LevelChange> changes(kMaxLevels + 1);
  bool may_not_nest = base > 0;
  int l = base + 1;
  for (; l <= static_cast<int>(split.size()); ++l) {
    const bool is_new = l == level_count();
    CellSet parents = std::move(split[l - 1]);
    const bool was_clipped = may_not_nest && clip_to_nest(levels_[l - 1], parents);
    // A delivery leaves each cell on one rank, however many offered it.
    const Partition& holders = is_new ? levels_[l - 1].partition() : levels_[l].parents.partition();
    if (!is_new || !may_not_nest) parents = holders.deliver(comm_, std::move(parents));
    const bool differs = is_new || !(parents == levels_[l].parents.proper);
    const Survey survey = survey_parents(comm_, parents, differs, was_clipped);
    if (survey.count.sum == 0) break;
    may_not_nest = survey.was_clipped;
    if (!survey.differs) continue;

    Partition partition = share_out(l, parents, survey.count, survey.bounds, max_imbalance);
    Level level = make_level(l, levels_.front().domain, std::move(partition), std::move(parents));
    add_halo(level);
    changes[l].changed = true;
    if (is_new) {
      levels_.push_back(std::move(level));
    } else {
      changes[l].was = std::exchange(levels_[l], std::move(level));
    }
  }
  for (; level_count() > l; levels_.pop_back()) changes[level_count() - 1].changed = true;
  return changes;
}

/// Leaves only the cells that the level has, and that lie far enough inside it, each on its owner.
/// Says whether this rank lost some.
bool Mesh::clip_to_nest(const Level& level, CellSet& split) const {
  // Nesting is mutual: a cell needs an Exterior one just when that one would need it.
  const std::vector<CellSet> mine = level.partition().deliver_each(
      comm_, {std::move(split), nesting_of(level.exterior.coarse_fine, level.domain)});
  const CellSet& wanted = mine[0];
  const CellSet& too_near = mine[1];
  split = (wanted & level.interior.proper) - too_near;
  return !(split == wanted);
}

/// The partition for a level's new parents, which have this `count` where they now lie. They move
/// to their owners if the old partition will not do.
Partition Mesh::share_out(int number, CellSet& parents, SumAndMax count, const Box& bounds,
                          double max_imbalance) const {
  const int parts = sharing_.parts_for(count.sum, 1 << dimensions(), comm_.size());
  const Partition* old = number < level_count() ? &levels_[number].parents.partition() : nullptr;
  if (old != nullptr && old->parts() <= max_imbalance * parts &&
      imbalance_of(count.max, count.sum, std::max(parts, old->parts())) <= max_imbalance) {
    return *old;
  }
  return Partition::bisect(comm_, parents,
                           {parts, Partition::Pieces::kCompact, &levels_[number - 1].partition(),
                            sharing_.ranks_per_node, old, bounds});
}

void Mesh::add_halo(Level& level) const {
  surround(level, [&](const std::vector<CellSet>& wanted) {
    return find_route(comm_, level.domain, level.partition(), level.interior.proper, wanted);
  });
}

/// Links these levels, in rising order, to the next finer ones, and counts their cells.
void Mesh::link(const std::vector<int>& numbers) {
  std::vector<int> coarse = numbers;
  if (!coarse.empty() && coarse.back() == finest().number) {
    cover(levels_.back(), {});
    coarse.pop_back();
  }
  const auto of_split_cells = [&](int l, std::vector<CellSet> wanted) {
    const Parents& split = levels_[l + 1].parents;
    return RouteQuery{levels_[l].domain, split.partition(), split.proper, std::move(wanted)};
  };
  std::vector<RouteQuery> queries;
  for (const int l : coarse) {
    const Level& level = levels_[l];
    queries.push_back({level.domain,
                       level.partition(),
                       level.interior.proper,
                       {set_prolongation_stencil(levels_[l + 1])}});
    queries.push_back(of_split_cells(l, {cells_to_restrict(level)}));
  }
  std::vector<Route> routes = find_routes(comm_, queries);

  queries.clear();
  std::vector<const Route*> restrictions;
  auto next = routes.begin();
  for (const int l : coarse) {
    levels_[l + 1].parents.prolongation = std::move(*next++);
    cover(levels_[l], std::move(*next++));
    restrictions.push_back(&levels_[l].children.restriction);
    queries.push_back(of_split_cells(l, covered_neighbours(levels_[l])));
  }
  routes = find_routes_within(comm_, restrictions, queries);
  next = routes.begin();
  for (const int l : coarse) levels_[l].children.fine_fluxes = std::move(*next++);
  take_census(numbers);
}

void Mesh::take_census(const std::vector<int>& numbers) {
  std::vector<std::int64_t> mine;
  for (const int l : numbers)
    mine.insert(mine.end(), {levels_[l].interior.proper.size(), levels_[l].leaves.size()});
  const std::vector<SumAndMax> counts = comm_.sum_and_max(mine);
  auto next = counts.begin();
  for (const int l : numbers) {
    const SumAndMax cells = *next++;
    const SumAndMax leaves = *next++;
    const int ranks = levels_[l].partition().parts();
    levels_[l].census = {cells.sum, leaves.sum, imbalance_of(cells.max, cells.sum, ranks), ranks};
  }
}

}  // namespace strata
