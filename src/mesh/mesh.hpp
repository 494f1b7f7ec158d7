// All levels: the paper's "coordinate patch".
#pragma once

#include <deque>
#include <optional>
#include <vector>

#include "src/mesh/shape.hpp"
#include "src/mesh/submeshes.hpp"

namespace strata {

inline constexpr int kMaxLevels = 25;
/// Along one axis of any level, so that coordinates and their periodic images fit an int.
inline constexpr int kMaxCellsAcross = 1 << 29;

/// Asks for `level` where the shape holds the centres of the cells of the next coarser level.
struct Refinement {
  int level;
  Shape shape;
};

/// By level, one of `parts` shares of the cells that the refinements split.
std::vector<CellSet> cells_to_split(const Domain& domain,
                                    const std::vector<Refinement>& refinements, int part = 0,
                                    int parts = 1);

/// Adds to the cells to split on each level those that the finer levels need to be nested.
void grow_to_nest(const Domain& domain, std::vector<CellSet>& split);

/// Collective. This rank's share of all a domain's cells, as a level with nothing but its proper
/// cells. If it `keeps_siblings` together, the counts of cells must be even.
Level share_whole_domain(const Communicator& comm, const Domain& domain, int parts,
                         bool keeps_siblings);

/// What a regrid did to one level.
struct LevelChange {
  bool changed = false;      ///< it appeared, vanished, or has other cells
  std::optional<Level> was;  ///< if it has other cells
};

/// Of the first `levels` levels, those that changed or whose next finer level did.
std::vector<int> levels_with_other_leaves(const std::vector<LevelChange>& changes, int levels);

/// Enough to build the finer levels again, each with the same cells on each rank.
struct MeshOutline {
  std::vector<Partition> homes;  ///< the partition of each level's parents
  std::vector<CellSet> parents;
};

class Mesh {
 public:
  /// Collective. `split[l]` holds cells of level l to split. The ranks may offer them in any
  /// distribution, with repeats, but in vectors of one length. Coarser levels grow as nesting
  /// needs.
  Mesh(const Communicator& comm, const Domain& domain, std::vector<CellSet> split,
       const Sharing& sharing = {});

  /// Collective. Refinements that hold no cell have no effect.
  Mesh(const Communicator& comm, const Domain& domain, const std::vector<Refinement>& refinements,
       const Sharing& sharing = {});

  /// Collective. Rebuilds the levels finer than `base` from cells to split, which are offered as to
  /// the constructor, but nested already. `base` itself stays fixed, so cells too close to its edge
  /// are left unsplit. A level with the same cells stays as it is, but for its links; one with
  /// others keeps its partition unless that passes `max_imbalance`. References to the levels that
  /// remain stay valid. Returns an entry for every level that there could be, and one more.
  std::vector<LevelChange> regrid(int base, std::vector<CellSet> split, double max_imbalance);

  MeshOutline outline() const;
  /// Collective.
  void restore(MeshOutline outline);

  const Communicator& comm() const { return comm_; }
  const std::deque<Level>& levels() const { return levels_; }
  const Level& level(int number) const { return levels_[number]; }
  const Level& finest() const { return levels_.back(); }
  int level_count() const { return static_cast<int>(levels_.size()); }
  const Sharing& sharing() const { return sharing_; }
  int dimensions() const { return levels_.front().domain.dimensions; }

 private:
  std::vector<LevelChange> rebuild_finer(int base, std::vector<CellSet> split,
                                         double max_imbalance);
  bool clip_to_nest(const Level& level, CellSet& split) const;
  Partition share_out(int number, CellSet& parents, SumAndMax count, const Box& bounds,
                      double max_imbalance) const;
  void add_halo(Level& level) const;
  void link(const std::vector<int>& numbers);
  void take_census(const std::vector<int>& numbers);

  const Communicator& comm_;
  Sharing sharing_;
  std::deque<Level> levels_;
};

/// By level.
inline std::vector<double> cell_volumes(const Mesh& mesh) {
  std::vector<double> volumes;
  for (const Level& level : mesh.levels()) volumes.push_back(level.domain.cell_volume());
  return volumes;
}

}  // namespace strata
