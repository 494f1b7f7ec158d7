// Solves Poisson's equation on all levels at once, by V-cycles. docs/gravity.md has the method.
//
// The unknowns are the leaves' potentials. A cycle finds their residual and restricts it down to a
// single cell. It then climbs back: each grid interpolates the coarser one's correction, smooths
// it, and adds it to its potential.
#pragma once

#include <map>
#include <memory>

#include "src/gravity/far_field.hpp"
#include "src/gravity/nested_link.hpp"
#include "src/gravity/options.hpp"
#include "src/gravity/record.hpp"
#include "src/mesh/mesh.hpp"

namespace strata {

/// All members but the accessors are collective. Sources are listed by level.
class Multigrid {
 public:
  /// It has no levels until follow().
  Multigrid(Network& network, const Mesh& mesh, const GravityOptions& options);

  /// Takes the mesh as it now is. `potentials` has an array of two fields for each level: see Grid.
  /// `remade` lists the levels that have other cells, leaves or arrays, in rising order.
  void follow(const std::vector<Field>& potentials, const std::vector<int>& remade);

  enum class From { kZero, kLastPotential };

  /// Improves the newest potential as the options say, and completes it. Throws RunError if that
  /// takes too many cycles. It overwrites two fields of `scratch`, in place of its own, if that is
  /// long enough.
  Solve solve(const std::vector<LevelDensity>& sources, From from, const Field& scratch);

  /// From the leaves of one field of the potentials, sets the covered cells and all that share a
  /// face with a proper one.
  void complete(int field, const Multipole& multipole);

  /// Of the last sources, or of those of a potential that was stored.
  const Multipole& multipole() const { return multipole_; }
  void set_multipole(const Multipole& multipole) { multipole_ = multipole; }

  void forget_times() { seconds_.clear(); }
  std::vector<GridRecord> grid_records() const;

 private:
  struct Residual {
    double mean, mean_potential;
  };

  int coarsest() const { return -static_cast<int>(below_.size()); }
  int finest() const { return mesh_.level_count() - 1; }
  Grid& grid(int number) const { return *grids_[number - coarsest()]; }
  /// To the next coarser grid.
  GridLink& link(int number) const { return *links_[number - coarsest()]; }
  NestedLink& level_link(int number) const { return static_cast<NestedLink&>(link(number)); }
  Field potential(int level, int field = 0) const {
    return column_of(grid(level).potentials, field);
  }

  void make_grids(const std::vector<int>& numbers, const std::vector<Field>& potentials);
  const Level& geometry(int number) const;
  void expand_far_field(const std::vector<LevelDensity>& sources);
  void surround(int field, const Multipole& multipole);
  void fill_exteriors(int field);
  void find_mean_potential();
  void take_coarsest(Extremes::Entry entry, const Field& field) const;
  void restrict_residual(int number);
  Residual descend(const std::vector<LevelDensity>& sources, bool centres, Solve& solve);
  Corrections find_room(const Field& scratch);
  void ascend(int first, int last, const Residual& residual, Corrections& corrections);
  void solve_below_levels(const Residual& residual, Corrections& corrections);

  template <class Work>
  void on_grid(int number, const Work& work) {
    const Stopwatch watch;
    work();
    seconds_[number] += watch.seconds();
  }

  Network& network_;
  const Mesh& mesh_;
  const GravityOptions options_;
  const bool is_isolated_;
  const std::deque<Level> below_;
  std::vector<std::unique_ptr<Grid>> grids_;      ///< from the coarsest
  std::vector<std::unique_ptr<GridLink>> links_;  ///< the same; the first is null
  SharedField corrections_{"strata::gravity::corrections"};
  Extremes extremes_;
  FarField far_field_;
  Multipole multipole_;
  std::map<int, double> seconds_;  ///< by grid
};

}  // namespace strata
