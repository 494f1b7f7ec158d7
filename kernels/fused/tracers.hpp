// The fused traversal's loops for tracers. The flow's sweep keeps the mass fluxes of one plane of a
// tile, and then each tracer in turn crosses that plane while they are still in cache.
#pragma once

#include "kernels/fused/registers.hpp"
#include "kernels/fused/tile.hpp"
#include "kernels/scheme/tracers.hpp"

namespace strata::fused {

/// What the tracers of a thread take turns with.
struct alignas(FusedWorkspace::kAlignment) PlaneScratch {
  double mass_flux[kPlaneRows][3][kLine];
  double flux_x[kLine], flux_y[2][kLine];

  /// Through the lower x faces of row j, or its upper y or z faces.
  STRATA_INLINE double* mass_fluxes(int axis, int j) { return mass_flux[j + kTileRim][axis]; }
};

/// Copies the mass fluxes out of a row of the flow's fluxes.
STRATA_ROW_LOOP void keep_mass_fluxes(ChunkMask faces, const double* fluxes, double* kept) {
  for (; faces != 0; drop_first(faces)) {
    const int x = first_x(faces);
    store_lanes(kept + x, load_lanes<Lanes>(fluxes + kCarrier * kLine + x));
  }
}

/// What one tracer keeps from plane to plane, in rings.
struct alignas(FusedWorkspace::kAlignment) TracerScratch {
  double fraction[4][kPlaneRows][kLine];
  double flux_z[kTileHeight + 1][kLine];

  STRATA_INLINE double* fractions(int j, int k) { return fraction[k & 3][j + kTileRim] + kMargin; }
};

inline std::size_t tracer_scratch_bytes(int tracers) {
  return tracers == 0 ? 0 : sizeof(PlaneScratch) + tracers * sizeof(TracerScratch);
}

/// One tracer on one plane of a tile. It copies what it needs of the task, since a compiler must
/// assume that any store to a line could change the task.
template <int Dimensions, Stage Kind>
class PlaneSweep {
 public:
  STRATA_INLINE PlaneSweep(const FusedPlan& plan, const SweepTask& task, const Limiter& limiter,
                           int field, PlaneScratch& shared, TracerScratch& mine, int height, int k)
      : packed_(plan.packed.data()),
        updated_(plan.updated.data()),
        registered_(plan.registered.data()),
        density_(&stored_cell(task.input, 0)[kCarrier]),
        input_(&task.input(0, field)),
        start_(&task.start(0, field)),
        output_(&task.output(0, field)),
        registers_(task, field),
        inverse_widths_(task.inverse_widths),
        dt_(task.dt),
        limiter_(limiter),
        shared_(shared),
        mine_(mine),
        ring_(height, k),
        k_(k) {}

  /// Finds the mass fractions in row j of a plane, from that row's entry in the plan.
  STRATA_INLINE void pack(const TileRow* row, int j, int plane) const {
    for (int s = row[0].packed, end = row[1].packed; s < end; ++s) {
      const Segment segment = packed_[s];
      double* fraction = mine_.fractions(j, plane) + segment.x;
      for (int i = 0; i < segment.length; i += kLanes) {
        store_lanes(fraction + i, load_lanes<Lanes>(input_ + segment.first + i) /
                                      load_lanes<Lanes>(density_ + segment.first + i));
      }
    }
  }

  /// Updates row j, and finds its upper fluxes in `chunks`. The rows just before the tile's first,
  /// along y and z, have no cells to update, but their upper faces are needed.
  STRATA_INLINE void sweep(const TileRow* row, int j, ChunkMask chunks) const {
    // The ring of z faces has no place for row -1, whose own are not wanted.
    const FaceRows faces{{shared_.flux_x, shared_.flux_x + 1, shared_.flux_y[j & 1],
                          shared_.flux_y[(j + 1) & 1], mine_.flux_z[ring_.lower(j)],
                          j < 0 ? shared_.flux_x : mine_.flux_z[ring_.upper(j)]}};
    carry(j, chunks, faces);
    if (row[0].registered < row[1].registered)
      apply_registers<1>(registers_, registered_ + row[0].registered,
                         registered_ + row[1].registered, faces);
    for (int s = row[0].updated, end = row[1].updated; s < end; ++s) update(updated_[s], faces);
  }

 private:
  /// Finds a row's lower x fluxes, and its upper y and z fluxes. One loop does all three, since
  /// each alone is too short to keep the processor busy.
  STRATA_INLINE void carry(int j, ChunkMask chunks, const FaceRows& faces) const {
    const double* row = mine_.fractions(j, k_);
    const double* planes[3] = {mine_.fractions(j, k_ - 1), mine_.fractions(j, k_ + 1),
                               mine_.fractions(j, k_ + 2)};
    for (; chunks != 0; drop_first(chunks)) {
      const int x = first_x(chunks);
      const auto at = [x](const double* line) { return load_lanes<Lanes>(line + x); };
      const auto cross = [&](int face, const Lanes(&line)[4]) {
        store_lanes(faces.of[face] + x,
                    tracer_flux(limiter_, at(shared_.mass_fluxes(face / 2, j)), line));
      };
      const Lanes here = at(row);
      cross(0, {at(row - 2), at(row - 1), here, at(row + 1)});
      if constexpr (Dimensions > 1)
        cross(3, {at(row - kLine), here, at(row + kLine), at(row + 2 * kLine)});
      if constexpr (Dimensions > 2) cross(5, {at(planes[0]), here, at(planes[1]), at(planes[2])});
    }
  }

  STRATA_INLINE void update(Segment segment, const FaceRows& faces) const {
    for (int i = 0; i < segment.length; i += kLanes) {
      const int cell = segment.first + i;
      const Lanes next =
          stage_output<Kind>(dt_, faces.rate<Dimensions>(inverse_widths_, segment.x + i),
                             load_lanes<Lanes>(input_ + cell), load_lanes<Lanes>(start_ + cell));
      if (segment.length - i >= kLanes) {
        store_lanes(output_ + cell, next);
      } else {
        store_first_lanes(output_ + cell, next, segment.length - i);
      }
    }
  }

  const Segment *packed_, *updated_;
  const RowFaces* registered_;
  const double *density_, *input_, *start_;
  double* output_;
  FluxRegisters registers_;
  InverseWidths inverse_widths_;
  double dt_;
  Limiter limiter_;
  PlaneScratch& shared_;
  TracerScratch& mine_;
  FaceRing ring_;
  int k_;
};

/// Updates the tracers on plane k, whose mass fluxes have been kept. In three dimensions it also
/// packs plane k + 2, so the first calls are for planes before the tile's first.
template <int Dimensions, Stage Kind>
STRATA_ROW_LOOP void sweep_tracers(const TileRows<Dimensions>& rows, const SweepTask& task,
                                   const Limiter& limiter, int tracers, PlaneScratch& shared,
                                   int k) {
  constexpr int kRim = Dimensions > 1 ? kTileRim : 0;
  const int newest = Dimensions == 3 ? k + kTileRim : k;
  const int height = rows.height();
  const TileRow* to_pack = &rows.at(0, newest);
  const TileRow* to_sweep = k >= -1 ? &rows.at(0, k) : nullptr;
  for (int t = 0; t < tracers; ++t) {
    const PlaneSweep<Dimensions, Kind> plane(
        rows.plan(), task, limiter, field_count(task.input) - tracers + t, shared,
        reinterpret_cast<TracerScratch*>(&shared + 1)[t], height, k);
    // Each packed row completes the stencil of the row kRim behind it.
    for (int j = -2 * kRim; j < height; ++j) {
      plane.pack(to_pack + j + kRim, j + kRim, newest);
      if (j < -1 || k < -1) continue;
      const TileRow* row = to_sweep + j;
      ChunkMask chunks = row->reach;
      if constexpr (Dimensions > 1) chunks |= row[1].cells;
      if constexpr (Dimensions > 2) chunks |= row[height + 2 * kRim].cells;
      if (chunks != 0) plane.sweep(row, j, chunks);
    }
  }
}

}  // namespace strata::fused
