#include "kernels/gravity/residual.hpp"

namespace strata {
namespace {

constexpr int kOfCells = Extremes::kMeanResidual;

/// Writes the residual of as many cells as `Real` has lanes, and returns their part in Extremes.
template <class Real>
STRATA_INLINE Values<Real, kOfCells> record_residual(const ResidualTask& task,
                                                     const Rises<Real>& rises, int cell, int left) {
  // With these, the time step is at most the Courant factor times 1/2 of sqrt(width / |g|), and
  // times 1/4 of 1 / sqrt(4 pi G density).
  constexpr double kFall = 4, kCollapse = 16;
  const Real source = task.four_pi_g * task.density.at<Real>(cell);
  const Real residual = source - task.laplacian(rises);
  store_within(task.residual + cell, residual, left);
  Real inverse_dt = kCollapse * source;
  STRATA_UNROLL_ON_GPU
  for (int axis = 0; axis < 3; ++axis) {
    const Real rise = magnitude(rises[2 * axis + 1] - rises[2 * axis]);
    inverse_dt = greater(inverse_dt, 0.5 * kFall * task.laplacian.weight[axis] * rise);
  }
  const Real round_off =
      (kRoundOff * task.laplacian.norm()) * magnitude(load_lanes<Real>(task.potential + cell));
  return {{residual - round_off, -residual - round_off, source, task.to_level_0 * inverse_dt}};
}

template <class Real>
STRATA_INLINE void raise_extremes(double* extremes, const Values<Real, kOfCells>& found) {
  STRATA_UNROLL_ON_GPU
  for (int e = 0; e < kOfCells; ++e) {
    if (!any_lane(found[e] > extremes[e])) continue;
    double largest = lane(found[e], 0);
    for (int n = 1; n < kLanesIn<Real>; ++n) largest = greater(largest, lane(found[e], n));
    Kokkos::atomic_fetch_max(extremes + e, largest);
  }
}

struct ResidualOfSpans {
  Spans spans;
  ResidualTask given;

  STRATA_INLINE void operator()(int thread) const {
    const Span span = spans(thread / kThreadsPerSpan);
    const ResidualTask task = given;
    Values<Lanes, kOfCells> largest;
    for (int e = 0; e < kOfCells; ++e) largest[e] = uniform<Lanes>(-HUGE_VAL);
    for_each_vector(thread, span.length, [&](int i, int left) {
      const int cell = span.first + i;
      const auto found =
          record_residual(task, rises_around(task.potential + cell, span), cell, left);
      for (int e = 0; e < kOfCells; ++e)
        largest[e] = greater(within(left, found[e], -HUGE_VAL), largest[e]);
    });
    raise_extremes(task.extremes, largest);
  }
};

}  // namespace

Extremes::Extremes()
    : on_device_(allocate_list<double>("strata::gravity::extremes", kCount)),
      reported_(allocate_list<double, PinnedMemory>("strata::gravity::reported", kCount)) {
  const std::vector<double> none(kCount, -HUGE_VAL);
  copy_to_device(on_device(), none.data(), kCount * sizeof(double));
}

void Extremes::take(Entry entry, const double* value) const {
  double* to = on_device() + entry;
  launch(
      "strata::gravity::take_mean", 1,
      KOKKOS_LAMBDA(int) { *to = magnitude(*value) < HUGE_VAL ? *value : HUGE_VAL; });
}

const double* Extremes::report() const {
  double* from = on_device();
  double* to = reported_.data();
  launch(
      "strata::gravity::report", 1, KOKKOS_LAMBDA(int) {
        for (int e = 0; e < kCount; ++e) {
          to[e] = from[e];
          from[e] = -HUGE_VAL;
        }
      });
  return to;
}

void find_residual(const Spans& plain_leaves, const ResidualTask& task) {
  launch("strata::gravity::residual", length_of(plain_leaves) * kThreadsPerSpan,
         ResidualOfSpans{borrowed(plain_leaves), task});
}

void find_residual_beside_coarser(const List<EdgeCell>& leaves, const double* coarse, double* rises,
                                  const ResidualTask& task) {
  const EdgeCell* edges = leaves.data();
  launch(
      "strata::gravity::residual_beside_coarser", length_of(leaves), KOKKOS_LAMBDA(int thread) {
        const EdgeCell& edge = edges[thread];
        const Rises<double> found = rises_beside_coarser(task.potential, edge, coarse);
        STRATA_UNROLL_ON_GPU
        for (int face = 0; face < 6; ++face) {
          if (edge.beyond[face] < 0) rises[~edge.beyond[face]] = found[face];
        }
        raise_extremes(task.extremes, record_residual(task, found, edge.cell, 1));
      });
}

void find_residual_beside_finer(const List<EdgeCell>& leaves, const double* fine,
                                const ResidualTask& task) {
  const EdgeCell* edges = leaves.data();
  launch(
      "strata::gravity::residual_beside_finer", length_of(leaves), KOKKOS_LAMBDA(int thread) {
        const EdgeCell& edge = edges[thread];
        const Rises<double> found = rises_beside_finer(task.potential, edge, fine);
        raise_extremes(task.extremes, record_residual(task, found, edge.cell, 1));
      });
}

}  // namespace strata
