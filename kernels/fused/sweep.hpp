// The order in which a tile's rows pass through the loops of rows.hpp.
#pragma once

#include "kernels/fused/rows.hpp"
#include "kernels/fused/tracers.hpp"

namespace strata::fused {

/// One thread's working set. Planes and rows are rings, indexed modulo their count. With tracers,
/// a PlaneScratch follows it in memory, and then a TracerScratch for each.
template <class Equations>
struct alignas(FusedWorkspace::kAlignment) Scratch {
  using FaceRow = double[Equations::kFaceValues * kLine];
  using FluxRow = double[Equations::kFields * kLine];

  double primitive[3][kPlaneRows][Equations::kPrimitives * kLine];
  double marks[2][kPlaneRows][kLine];
  double unmarked[kLine];
  FaceRow lower, upper_x;
  FluxRow flux_x;
  FaceRow upper_y[2];
  FluxRow flux_y[2];
  FaceRow upper_z[kTileHeight + 1];
  FluxRow flux_z[kTileHeight + 1];
};

template <class Equations>
std::size_t scratch_bytes(const Scheme<Equations>& scheme) {
  return sizeof(Scratch<Equations>) + tracer_scratch_bytes(scheme.tracers);
}

template <class Equations, int Dimensions, Stage Kind>
class TileSweep {
 public:
  STRATA_INLINE TileSweep(const Scheme<Equations>& scheme, const FusedPlan& plan,
                          const SweepTask& task, Scratch<Equations>& scratch, Tile tile)
      : scheme_(scheme),
        plan_(plan),
        task_(task),
        scratch_(scratch),
        rows_(plan, tile),
        registers_(task, 0),
        ring_(tile.height, 0),
        marks_shocks_(scheme.equations.marks_shocks(Dimensions)) {}

  /// Sweeps the tile, and returns the largest inverse time step by lane.
  STRATA_FUNCTION Lanes run() {
    if constexpr (Dimensions == 1) {
      pack_row(0, 0);
      finish_row(0, 0);
    } else if constexpr (Dimensions == 2) {
      // Each new row lets the one behind it be marked and reconstructed, and the next finished.
      for (int j = -kTileRim; j < rows_.height() + kTileRim; ++j) {
        pack_row(j, 0);
        if (j < 0) continue;
        mark_row(j - 1, 0);
        cross_y(j - 1, 0);
        if (j >= 2) finish_row(j - 2, 0);
      }
    } else {
      for (int k = -kTileRim; k < rows_.depth() + kTileRim; ++k) {
        advance_to_plane(k);
        carry_tracers(k - 2);
      }
    }
    if constexpr (Dimensions < 3) carry_tracers(0);
    return inverse_dt_;
  }

 private:
  /// Packs plane k, marks plane k - 1 and finds its lower z faces, and finishes plane k - 2.
  STRATA_INLINE void advance_to_plane(int k) {
    ring_ = FaceRing(rows_.height(), k - 2);
    for (int j = -kTileRim; j < rows_.height() + kTileRim; ++j) {
      pack_row(j, k);
      if (k < 0 || j < -1 || j > rows_.height()) continue;
      mark_row(j, k - 1);
      if (j == rows_.height()) continue;
      if (j >= 0) cross_z(j, k - 1);
      if (k < 2) continue;
      if (j < 0) cross_y(j, k - 2);
      cross_y(j + 1, k - 2);
      if (j >= 0) finish_row(j, k - 2);
    }
  }

  STRATA_INLINE const TileRow& row(int j, int k) const { return rows_.at(j, k); }
  STRATA_INLINE const TileRow& row_after(int j, int k) const { return (&row(j, k))[1]; }

  STRATA_INLINE double* primitive(int j, int k) const {
    return scratch_.primitive[static_cast<unsigned>(k + 3) % 3][j + kTileRim] + kMargin;
  }
  STRATA_INLINE double* marks(int j, int k) const {
    return (marks_shocks_ ? scratch_.marks[k & 1][j + kTileRim] : scratch_.unmarked) + kMargin;
  }

  STRATA_INLINE void pack_row(int j, int k) const {
    for (int s = row(j, k).packed; s < row_after(j, k).packed; ++s) {
      const Segment segment = plan_.packed(s);
      pack(scheme_.equations, task_.input.data() + segment.first, stride_of(task_.input),
           segment.length, primitive(j, k) + segment.x);
    }
  }

  STRATA_INLINE void mark_row(int j, int k) const {
    if (!marks_shocks_) return;
    ChunkMask chunks = row(j - 1, k).reach | row(j, k).reach | row(j + 1, k).reach;
    if constexpr (Dimensions == 3) chunks |= row(j, k - 1).reach | row(j, k + 1).reach;
    if (chunks == 0) return;
    mark_shocks<Dimensions>(scheme_.equations, chunks, primitive(j, k - 1) - 1, primitive(j, k) - 1,
                            primitive(j, k + 1) - 1, marks(j, k) - 1);
  }

  /// Leaves the values on the row's lower faces in scratch, and those on its upper ones in `upper`.
  template <int Axis>
  STRATA_INLINE void reconstruct_row(ChunkMask chunks, const double* below, const double* here,
                                     const double* above, double* upper) const {
    if constexpr (Equations::kCanBalance) {
      if (scheme_.equations.balanced_gravity(Axis) != 0) {
        return reconstruct_atmosphere(scheme_,
                                      fall_along(Axis, scheme_.equations, task_.inverse_widths),
                                      chunks, below, here, above, scratch_.lower, upper);
      }
    }
    reconstruct(scheme_, chunks, below, here, above, scratch_.lower, upper);
  }

  /// Finds the fluxes through the lower faces of row j along `Axis`.
  template <int Axis>
  STRATA_INLINE void solve_row(int j, ChunkMask faces, FaceSide left, FaceSide right, double* flux,
                               Upcoming upcoming) const {
    solve<Axis>(scheme_.equations, faces, left, right, flux, upcoming);
    if (scheme_.tracers > 0)
      keep_mass_fluxes(faces, flux, tracer_scratch().mass_fluxes(Axis, Axis == 1 ? j - 1 : j));
  }

  /// Finds the x fluxes of a row. Face values are stored one place on, to begin at cell -1.
  STRATA_INLINE void cross_x(int j, int k) const {
    const ChunkMask chunks = row(j, k).reach;
    const double* w = primitive(j, k);
    reconstruct_row<0>(chunks, w - 2, w - 1, w, scratch_.upper_x);
    solve_row<0>(j, chunks, {scratch_.upper_x, marks(j, k) - 1}, {scratch_.lower + 1, marks(j, k)},
                 scratch_.flux_x,
                 upcoming_in(Kind == Stage::kCorrect ? task_.start : task_.input, plan_.updated,
                             row_after(j, k).updated));
  }

  /// Reconstructs a row along y, and finds the fluxes between it and the row before.
  STRATA_INLINE void cross_y(int j, int k) const {
    const ChunkMask faces = row(j - 1, k).cells | row(j, k).cells;
    const ChunkMask cells = faces | row(j + 1, k).cells;
    if (cells == 0) return;
    reconstruct_row<1>(cells, primitive(j - 1, k), primitive(j, k), primitive(j + 1, k),
                       scratch_.upper_y[j & 1]);
    if (faces == 0) return;
    solve_row<1>(j, faces, {scratch_.upper_y[(j - 1) & 1], marks(j - 1, k)},
                 {scratch_.lower, marks(j, k)}, scratch_.flux_y[j & 1],
                 upcoming_in(task_.output, plan_.updated, row(j, k).updated));
  }

  /// The same along z.
  STRATA_INLINE void cross_z(int j, int k) const {
    const ChunkMask faces = row(j, k - 1).cells | row(j, k).cells;
    const ChunkMask cells = faces | row(j, k + 1).cells;
    if (cells == 0) return;
    const int slot = ring_.upper(j);
    reconstruct_row<2>(cells, primitive(j, k - 1), primitive(j, k), primitive(j, k + 1),
                       scratch_.upper_z[slot]);
    if (faces == 0) return;
    solve_row<2>(j, faces, {scratch_.upper_z[ring_.lower(j)], marks(j, k - 1)},
                 {scratch_.lower, marks(j, k)}, scratch_.flux_z[slot],
                 upcoming_in(task_.input, plan_.packed, row_after(j, k + 1).packed));
  }

  /// Updates a row whose y and z fluxes are known.
  STRATA_INLINE void finish_row(int j, int k) {
    constexpr int kFields = Equations::kFields;
    const TileRow& here = row(j, k);
    if (here.cells == 0) return;
    cross_x(j, k);
    const FaceRows faces{{scratch_.flux_x, scratch_.flux_x + 1, scratch_.flux_y[j & 1],
                          scratch_.flux_y[(j + 1) & 1], scratch_.flux_z[ring_.lower(j)],
                          scratch_.flux_z[ring_.upper(j)]}};
    const FluxRegisters registers = registers_;
    const RowFaces* listed = plan_.registered.data();
    for (int f = here.registered, end = row_after(j, k).registered; f < end; ++f)
      registers.apply<kFields>(listed[f], faces);
    for (int s = here.updated; s < row_after(j, k).updated; ++s) {
      inverse_dt_ = greater(
          inverse_dt_, update<Dimensions, Kind>(scheme_.equations, task_, plan_.updated(s), faces));
    }
  }

  STRATA_INLINE PlaneScratch& tracer_scratch() const {
    return *reinterpret_cast<PlaneScratch*>(&scratch_ + 1);
  }

  /// Follows the flow, which has just finished plane k.
  STRATA_INLINE void carry_tracers(int k) const {
    if (scheme_.tracers == 0) return;
    sweep_tracers<Dimensions, Kind>(rows_, task_, scheme_.limiter, scheme_.tracers,
                                    tracer_scratch(), k);
  }

  const Scheme<Equations>& scheme_;
  const FusedPlan& plan_;
  const SweepTask& task_;
  Scratch<Equations>& scratch_;
  TileRows<Dimensions> rows_;
  FluxRegisters registers_;
  FaceRing ring_;  ///< of the plane that is being finished
  bool marks_shocks_;
  Lanes inverse_dt_{};
};

STRATA_INLINE double* aligned(double* memory) {
  constexpr std::size_t kAlignment = FusedWorkspace::kAlignment;
  return memory + (kAlignment - reinterpret_cast<std::uintptr_t>(memory) % kAlignment) / 8;
}

template <class Equations, int Dimensions, Stage Kind>
void sweep_tiles(const Scheme<Equations>& scheme, const FusedPlan& plan, FusedWorkspace& workspace,
                 const SweepTask& task) {
  const int tiles = length_of(plan.tiles);
  const int workers = std::min(tiles, length_of(workspace.scratch));
  const auto scratch = workspace.scratch;
  const auto next_ticket = workspace.next_ticket;
  const std::uint64_t first_ticket = workspace.tickets_drawn;
  launch(
      "strata::fused::sweep", workers, KOKKOS_LAMBDA(int worker) {
        auto& mine = *reinterpret_cast<Scratch<Equations>*>(aligned(&scratch(worker, 0)));
        Lanes largest{};
        for (int tile = worker; tile < tiles;) {
          TileSweep<Equations, Dimensions, Kind> sweep(scheme, plan, task, mine, plan.tiles(tile));
          largest = greater(largest, sweep.run());
          const std::uint64_t ticket = Kokkos::atomic_fetch_add(&next_ticket(), std::uint64_t{1});
          tile = workers + static_cast<int>(ticket - first_ticket);
        }
        raise_to(task.max_inverse_dt(), largest);
      });
  workspace.tickets_drawn += tiles;
}

template <class Equations>
void sweep(const Scheme<Equations>& scheme, const FusedPlan& plan, FusedWorkspace& workspace,
           const SweepTask& task) {
  assert(workspace.scratch.extent(1) * sizeof(double) > scratch_bytes(scheme));
  with_constants<Equations::kMaxDimensions>(task, [&](auto dimensions, auto stage) {
    sweep_tiles<Equations, dimensions(), stage()>(scheme, plan, workspace, task);
  });
}

}  // namespace strata::fused
