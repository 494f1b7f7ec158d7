// The link between two grids that nest.
#pragma once

#include "kernels/gravity/interpolation.hpp"
#include "src/gravity/grid.hpp"
#include "src/gravity/link.hpp"
#include "src/mesh/restriction.hpp"

namespace strata {

/// For a coarse grid whose cells are the parents of the fine grid's. Siblings must share a rank.
class NestedLink final : public GridLink {
 public:
  /// The fine grid's proper parents, and the coarse cells that interpolation reads.
  struct Stencil {
    explicit Stencil(const Level& fine);

    CellSet parents, interpolated;  ///< the second has the parents of the Exterior too
    Numbering numbering;
  };

  /// `prolongation` brings the stencil's cells.
  NestedLink(Network& network, const Grid& coarse, const Grid& fine, const Stencil& stencil,
             const Route& prolongation);

  void restrict(const Field& fine, const Field& coarse) override;
  void prolong(const Field& correction) override;

  // The rest is for two levels.

  /// Brings the fine level the coarse potential around it, and sets its `beyond_coarser`.
  void fetch_potential(const Field& coarse, const Multipole& multipole);
  /// From that potential, fills the fine level's Exterior cells that share a face with it. Only
  /// the source terms read them.
  void fill_exterior(const Field& fine) const;
  /// From the fine level's `rises_to_coarser` to the coarse level's `rises_from_finer`.
  void send_rises();

 private:
  const Grid& fine_;
  Field stencil_;
  GridBoundary boundary_;
  CellTransfer corrections_, potentials_;
  List<ParentSpan> parents_;
  List<SharedFace> shared_faces_;
  List<Family> exterior_;
  Restriction restriction_;
  MeanOfFaces fine_rises_;
  ListedStates coarse_rises_;
  Exchange rises_;
};

}  // namespace strata
