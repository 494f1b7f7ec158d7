// Fills one level's cells beyond the domain's boundary.
#pragma once

#include "kernels/fields/copy.hpp"
#include "src/evolve/step/inflow.hpp"

namespace strata {

/// *Plain* sides only mirror or copy the cells inside, and are of one kind all along.
bool has_plain_sides(const Domain& domain, const System& system, const Forcing& forcing);

class Sides {
 public:
  Sides(StepContext& context, const Level& level);

  /// Says for what time the next fills are.
  void set_time(double time);

  /// The cells inside, ghosts and coarse/fine cells included, must be current.
  void fill(const Field& conserved) const;

  /// The largest inverse time step of this rank's inflow at these times, in cells of level 0.
  double inverse_dt_of_inflow(const std::vector<double>& times) const {
    double largest = steady_inverse_dt_;
    for (const double time : times)
      largest = std::max(largest, varying_inflow_.inverse_dt(context_, level_, time));
    return largest;
  }

 private:
  void list_cells_beyond();

  StepContext& context_;
  const Level& level_;
  std::optional<double> time_;

  CopiedSpans plain_;         ///< if all sides are plain; the rest is for when they are not
  List<SideCell> followers_;  ///< all the cells. The lists below overwrite some of them.
  List<OwnSideCell> own_;
  Inflow steady_inflow_, varying_inflow_;
  double steady_inverse_dt_ = 0;
};

}  // namespace strata
