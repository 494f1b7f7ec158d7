// The order in which a tile's rows pass through the loops of rows.hpp.
#pragma once

#include "kernels/fused/registers.hpp"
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
        marks_shocks_(scheme.equations.marks_shocks(Dimensions)),
        marks_stride_(marks_shocks_ ? kLine : 0) {}

  /// Sweeps the tile, and returns the largest inverse time step by lane.
  STRATA_FUNCTION Lanes run() {
    if constexpr (Dimensions == 3) {
      for (int k = -kTileRim; k < rows_.depth() + kTileRim; ++k) {
        advance_to_plane(k);
        carry_tracers(k - 2);
      }
      return inverse_dt_;
    }
    const Row first = first_row(0);
    if constexpr (Dimensions == 1) {
      pack_row(first);
      finish_row(0, first, 0, 0);
    } else {
      // Each new row lets the one behind it be marked and reconstructed, and the next finished.
      for (int j = -kTileRim; j < rows_.height() + kTileRim; ++j) {
        pack_row(moved(first, j));
        if (j < 0) continue;
        const Row behind = moved(first, j - 1);
        mark_row(behind, behind, behind);
        cross_y(j - 1, behind);
        if (j >= 2) finish_row(j - 2, moved(first, j - 2), 0, 0);
      }
    }
    carry_tracers(0);
    return inverse_dt_;
  }

 private:
  static constexpr std::ptrdiff_t kRow = Equations::kPrimitives * kLine;

  /// A row's entry in the plan, and its cell 0 in scratch. The rows along y adjoin it in all three.
  struct Row {
    const TileRow* entry;
    double *primitive, *marks;
  };

  STRATA_INLINE Row first_row(int k) const {
    return {&rows_.at(0, k),
            scratch_.primitive[static_cast<unsigned>(k + 3) % 3][kTileRim] + kMargin,
            (marks_shocks_ ? scratch_.marks[k & 1][kTileRim] : scratch_.unmarked) + kMargin};
  }

  STRATA_INLINE Row moved(const Row& row, int along_y) const {
    return {row.entry + along_y, row.primitive + along_y * kRow,
            row.marks + along_y * marks_stride_};
  }

  /// Packs plane k, marks plane k - 1 and finds its lower z faces, and finishes plane k - 2.
  STRATA_INLINE void advance_to_plane(int k) {
    const int height = rows_.height();
    const Row newest = first_row(k);
    if (k < 0) {
      for (int j = -kTileRim; j < height + kTileRim; ++j) pack_row(moved(newest, j));
      return;
    }
    const Row middle = first_row(k - 1);
    const Row oldest = first_row(k - 2);
    const FaceRing ring(height, k - 2);
    for (int j = -kTileRim; j < height + kTileRim; ++j) {
      const Row front = moved(newest, j);
      const Row here = moved(middle, j);
      const Row back = moved(oldest, j);
      pack_row(front);
      if (j < -1 || j > height) continue;
      mark_row(back, here, front);
      if (j == height) continue;
      if (j >= 0) cross_z(j, back, here, front, ring);
      if (k < 2) continue;
      const NextRow<Equations::kFields> lower_fluxes{scratch_.flux_z[ring.lower(j)]};
      if (j < 0) cross_y(j, back, lower_fluxes);
      cross_y(j + 1, moved(back, 1), lower_fluxes);
      if (j >= 0)
        finish_row(j, back, ring.lower(j), ring.upper(j), ahead(front, 1), ahead(here, 2));
    }
  }

  STRATA_INLINE NextRow<Equations::kPrimitives> ahead(const Row& row, int along_y) const {
    return {moved(row, along_y).primitive};
  }

  STRATA_INLINE void pack_row(const Row& row) const {
    const TileRow* entry = row.entry;
    if (entry[0].packed == entry[1].packed) return;
    // The plan's own lists come from main memory too.
    fetch_soon(entry + 8);
    fetch_soon(plan_.packed.data() + entry->packed + 16);
    fetch_soon(plan_.updated.data() + entry->updated);
    fetch_soon(plan_.registered.data() + entry->registered);
    for (int s = entry[0].packed, end = entry[1].packed; s < end; ++s) {
      fetch_ends_of_packed(s + 2);
      const Segment segment = plan_.packed(s);
      pack(scheme_.equations, task_.input.data() + segment.first, stride_of(task_.input),
           segment.length, row.primitive + segment.x);
    }
  }

  /// The solves fetch a coming row only as far as their own reaches, which leaves out its rim.
  STRATA_INLINE void fetch_ends_of_packed(int s) const {
    if (s >= length_of(plan_.packed)) return;
    const Segment segment = plan_.packed(s);
    const Upcoming cells{task_.input.data() + segment.first, stride_of(task_.input)};
    cells.fetch<Equations::kFields>(0);
    cells.fetch<Equations::kFields>(segment.length - 1);
  }

  /// `back` and `front` are the rows beside it along z.
  STRATA_INLINE void mark_row(const Row& back, const Row& row, const Row& front) const {
    if (!marks_shocks_) return;
    const ChunkMask chunks = row.entry[-1].reach | row.entry->reach | row.entry[1].reach |
                             back.entry->reach | front.entry->reach;
    if (chunks == 0) return;
    mark_shocks<Dimensions>(scheme_.equations, chunks, back.primitive - 1, row.primitive - 1,
                            front.primitive - 1, row.marks - 1);
  }

  /// Leaves the values on the row's lower faces in scratch, and those on its upper ones in `upper`.
  template <int Axis, class... NextRows>
  STRATA_INLINE void reconstruct_row(ChunkMask chunks, const double* below, const double* here,
                                     const double* above, double* upper, NextRows... next) const {
    if constexpr (Equations::kCanBalance) {
      if (scheme_.equations.balanced_gravity(Axis) != 0) {
        return reconstruct_atmosphere(scheme_,
                                      fall_along(Axis, scheme_.equations, task_.inverse_widths),
                                      chunks, below, here, above, scratch_.lower, upper);
      }
    }
    reconstruct(scheme_, chunks, below, here, above, scratch_.lower, upper, next...);
  }

  /// Finds the fluxes through the lower faces of row j along `Axis`.
  template <int Axis>
  STRATA_INLINE void solve_row(int j, ChunkMask faces, FaceSide left, FaceSide right, double* flux,
                               Upcoming upcoming) const {
    solve<Axis>(scheme_.equations, faces, left, right, flux, upcoming);
    if (scheme_.tracers > 0)
      keep_mass_fluxes(faces, flux, tracer_scratch().mass_fluxes(Axis, Axis == 1 ? j - 1 : j));
  }

  /// Finds the x fluxes of row j. Face values are stored one place on, to begin at cell -1.
  template <class... NextRows>
  STRATA_INLINE void cross_x(int j, const Row& row, NextRows... next) const {
    const ChunkMask chunks = row.entry->reach;
    const double* w = row.primitive;
    reconstruct_row<0>(chunks, w - 2, w - 1, w, scratch_.upper_x, next...);
    solve_row<0>(j, chunks, {scratch_.upper_x, row.marks - 1}, {scratch_.lower + 1, row.marks},
                 scratch_.flux_x, upcoming_in(task_.input, plan_.updated, row.entry[1].updated));
  }

  /// Reconstructs row j along y, and finds the fluxes between it and the row before.
  template <class... NextRows>
  STRATA_INLINE void cross_y(int j, const Row& row, NextRows... next) const {
    const ChunkMask faces = row.entry[-1].cells | row.entry->cells;
    const ChunkMask cells = faces | row.entry[1].cells;
    if (cells == 0) return;
    reconstruct_row<1>(cells, row.primitive - kRow, row.primitive, row.primitive + kRow,
                       scratch_.upper_y[j & 1], next...);
    if (faces == 0) return;
    solve_row<1>(j, faces, {scratch_.upper_y[(j - 1) & 1], row.marks - marks_stride_},
                 {scratch_.lower, row.marks}, scratch_.flux_y[j & 1],
                 upcoming_in(Kind == Stage::kCorrect ? task_.start : task_.output, plan_.updated,
                             row.entry->updated));
  }

  /// The same along z. `ring` is that of the row at the back.
  STRATA_INLINE void cross_z(int j, const Row& back, const Row& row, const Row& front,
                             const FaceRing& ring) const {
    const ChunkMask faces = back.entry->cells | row.entry->cells;
    const ChunkMask cells = faces | front.entry->cells;
    if (cells == 0) return;
    const int slot = ring.upper(j);
    reconstruct_row<2>(
        cells, back.primitive, row.primitive, front.primitive, scratch_.upper_z[slot],
        NextRow<Equations::kFaceValues>{scratch_.upper_z[ring.lower(j)]}, ahead(back, 2));
    if (faces == 0) return;
    solve_row<2>(j, faces, {scratch_.upper_z[ring.lower(j)], back.marks},
                 {scratch_.lower, row.marks}, scratch_.flux_z[slot],
                 upcoming_in(task_.input, plan_.packed, front.entry[1].packed));
  }

  /// Updates row j, whose y and z fluxes are known. The last are in these places of their ring.
  template <class... NextRows>
  STRATA_INLINE void finish_row(int j, const Row& row, int lower_z, int upper_z, NextRows... next) {
    const TileRow* entry = row.entry;
    if (entry->cells == 0) return;
    cross_x(j, row, next...);
    const FaceRows faces{{scratch_.flux_x, scratch_.flux_x + 1, scratch_.flux_y[j & 1],
                          scratch_.flux_y[(j + 1) & 1], scratch_.flux_z[lower_z],
                          scratch_.flux_z[upper_z]}};
    apply_registers<Equations::kFields>(registers_, plan_.registered.data() + entry[0].registered,
                                        plan_.registered.data() + entry[1].registered, faces);
    for (int s = entry[0].updated, end = entry[1].updated; s < end; ++s) {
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
  bool marks_shocks_;
  std::ptrdiff_t marks_stride_;  ///< without marks, all rows share one line of zeros
  Lanes inverse_dt_{};
};

STRATA_INLINE double* aligned(double* memory) {
  constexpr std::size_t kAlignment = FusedWorkspace::kAlignment;
  return memory + (kAlignment - reinterpret_cast<std::uintptr_t>(memory) % kAlignment) / 8;
}

template <class Equations, int Dimensions, Stage Kind>
void sweep_tiles(const Scheme<Equations>& scheme, const FusedPlan& given, FusedWorkspace& workspace,
                 const SweepTask& task) {
  const FusedPlan plan{given.tiles, given.rows, given.packed, given.updated, given.registered, {}};
  const int tiles = length_of(plan.tiles);
  const int workers = std::min(tiles, length_of(workspace.scratch));
  const auto scratch = borrowed(workspace.scratch);
  const auto next_ticket = borrowed(workspace.next_ticket);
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
