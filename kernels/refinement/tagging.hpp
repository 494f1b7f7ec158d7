// The kernel that tags cells, for any equations and indicator. Its users need the device compiler.
#pragma once

#include "kernels/refinement/indicators.hpp"
#include "kernels/refinement/tag_job.hpp"
#include "kernels/system_of.hpp"

namespace strata {

/// What an indicator sees of a cell. Entries for absent axes are zero.
template <class Equations>
struct NeighbourhoodOf : CellPlace {
  Equations equations;
  Primitive<Equations> here;
  Primitive<Equations> beside[3][2];  ///< [axis][below, above]

  STRATA_INLINE double scale(const Primitive<Equations>& w, int c) const {
    return equations.scale(w, c);
  }
};

template <class Equations, class Indicator>
struct TagCells {
  Equations equations;
  Indicator indicator;
  TagJob job;

  STRATA_INLINE void operator()(int thread) const {
    const Span span = job.spans(thread / kThreadsPerSpan);
    const SpanPlace place = job.places(thread / kThreadsPerSpan);
    NeighbourhoodOf<Equations> around{job.middle, equations, {}, {}};
    for (int i = thread % kThreadsPerSpan; i < span.length; i += kThreadsPerSpan) {
      const int cell = span.first + i;
      around.here = primitive_at(cell);
      for (int axis = 0; axis < around.dimensions; ++axis) {
        around.centre[axis] = place.centre(axis, i, job.middle);
        around.beside[axis][0] = primitive_at(cell + span.below(axis));
        around.beside[axis][1] = primitive_at(cell + span.above(axis));
      }
      job.tags(cell) = job.tag_for(indicator(around));
    }
  }

  STRATA_INLINE Primitive<Equations> primitive_at(int cell) const {
    return equations.to_primitive(read_fields<Equations::kFields>(job.conserved, cell));
  }
};

template <class Equations, class Indicator>
void tag_cells(const Equations& equations, const Indicator& indicator, const TagJob& job) {
  launch("strata::tag", length_of(job.spans) * kThreadsPerSpan,
         TagCells<Equations, Indicator>{equations, indicator, job});
}

/// What a built-in indicator sees of as many adjacent cells as a vector has lanes.
template <class Equations>
struct NeighbourhoodOfLanes {
  const Equations& equations;
  int dimensions;
  Primitive<Equations, Lanes> here, beside[3][2];

  STRATA_INLINE Lanes scale(const Primitive<Equations, Lanes>& w, int c) const {
    return from_lanes<Lanes>([&](int n) { return equations.scale(in_lane(w, n), c); });
  }
};

/// TagCells, for an indicator that takes such a neighbourhood.
template <class Equations, class Indicator>
struct TagLanes {
  Equations equations;
  Indicator indicator;
  TagJob job;

  STRATA_INLINE void operator()(int thread) const {
    const Span span = job.spans(thread / kThreadsPerSpan);
    NeighbourhoodOfLanes<Equations> around{equations, job.middle.dimensions, {}, {}};
    for (int i = thread % kThreadsPerSpan; i < span.length; i += kThreadsPerSpan * kLanes) {
      const int cell = span.first + i;
      around.here = primitives_at(cell);
      for (int axis = 0; axis < around.dimensions; ++axis) {
        around.beside[axis][0] = primitives_at(cell + span.below(axis));
        around.beside[axis][1] = primitives_at(cell + span.above(axis));
      }
      const Lanes need = indicator(around);
      for (int n = 0; n < kLanes && i + n < span.length; ++n)
        job.tags(cell + n) = job.tag_for(lane(need, n));
    }
  }

  STRATA_INLINE Primitive<Equations, Lanes> primitives_at(int cell) const {
    return equations.to_primitive(read_fields<Equations::kFields, Lanes>(job.conserved, cell));
  }
};

/// Heeds the indicator's own fields, and leaves its tracers to field_criterion().
template <class Equations>
void tag_by_fields(const Equations& equations, const FieldIndicator& indicator, const TagJob& job) {
  const int threads = length_of(job.spans) * kThreadsPerSpan;
  if (indicator.kind == FieldIndicator::kJump) {
    launch("strata::tag", threads,
           TagLanes<Equations, RelativeJump>{
               equations, {indicator.own_fields, indicator.curvature}, job});
  } else if (indicator.kind == FieldIndicator::kLohner) {
    launch("strata::tag", threads,
           TagLanes<Equations, LohnerIndicator>{
               equations, {indicator.own_fields, indicator.filter}, job});
  } else if constexpr (Equations::kFields > 1) {
    launch("strata::tag", threads,
           TagLanes<Equations, JeansIndicator>{equations, {indicator.jeans_factor}, job});
  }
}

/// From a copyable object with
/// `STRATA_INLINE double operator()(const NeighbourhoodOf<Equations>&) const`.
template <class Equations, class Indicator>
Criterion make_criterion_for(const Indicator& indicator) {
  return Criterion::launching([indicator](const TagJob& job) {
    tag_cells(equations_of<Equations>(*job.system), indicator, job);
  });
}

}  // namespace strata
