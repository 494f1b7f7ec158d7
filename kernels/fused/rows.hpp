// Vector loops over one row of a tile in scratch memory.
//
// Loops run over whole chunks. Lanes beyond a run's end compute on whatever scratch holds, and
// nothing reads their results. Each loop copies the equations, so that their parameters stay in
// registers.
#pragma once

#include "kernels/atmosphere/local_atmosphere.hpp"
#include "kernels/fused/tile.hpp"

namespace strata::fused {

/// Converts `length` conserved states to primitive ones.
template <class Equations>
STRATA_ROW_LOOP void pack(const Equations& given, const double* from, std::ptrdiff_t stride,
                          int length, double* row) {
  const Equations equations = given;
  for (int x = 0; x < length; x += kLanes) {
    store_values(row + x, kLine,
                 equations.to_primitive(load_values<Lanes, Equations::kFields>(from + x, stride)));
  }
}

template <int Axis, class Equations>
STRATA_INLINE Bits<Lanes> mark_along(const Equations& equations, const double* below,
                                     const double* here, const double* above) {
  constexpr int kCount = Equations::kPrimitives;
  return shock_mark<Axis>(equations, load_chunk<kCount>(below), load_chunk<kCount>(here),
                          load_chunk<kCount>(above));
}

/// `back` and `front` are the rows beside `row` along z; those along y adjoin it in memory.
template <int Dimensions, class Equations>
STRATA_ROW_LOOP void mark_shocks(const Equations& given, ChunkMask chunks, const double* back,
                                 const double* row, const double* front, double* marks) {
  constexpr std::ptrdiff_t kRow = Equations::kPrimitives * kLine;
  const Equations equations = given;
  for (; chunks != 0; drop_first(chunks)) {
    const int x = first_x(chunks);
    const double* here = row + x;
    Bits<Lanes> bits = mark_along<0>(equations, here - 1, here, here + 1) |
                       mark_along<1>(equations, here - kRow, here, here + kRow);
    if constexpr (Dimensions == 3) bits |= mark_along<2>(equations, back + x, here, front + x);
    store_lanes(marks + x, bits);
  }
}

/// Finds the values on the lower and upper faces of the cells in `row`. What the equations cache
/// on faces is found here too, where the limiter's work can hide slow divisions and square roots.
/// It fetches any NextRows meanwhile.
template <class Equations, class... NextRows>
STRATA_ROW_LOOP void reconstruct(const Scheme<Equations>& given, ChunkMask chunks,
                                 const double* below, const double* row, const double* above,
                                 double* lower, double* upper, NextRows... next) {
  constexpr int kCount = Equations::kPrimitives;
  const Scheme<Equations> scheme = given;
  for (; chunks != 0; drop_first(chunks)) {
    const int x = first_x(chunks);
    (next.fetch(x), ...);
    const Values<Lanes, kCount> here = load_chunk<kCount>(row + x);
    const Values<Lanes, kCount> slopes =
        half_slopes(scheme.limiter, StoredChunk{below + x}, here, StoredChunk{above + x});
    store_values(lower + x, kLine, face_values<Side::kLower>(scheme.equations, here, slopes));
    store_values(upper + x, kLine, face_values<Side::kUpper>(scheme.equations, here, slopes));
  }
}

/// The same along an axis on which gravity is balanced.
template <class Equations>
STRATA_ROW_LOOP void reconstruct_atmosphere(const Scheme<Equations>& given, double fall,
                                            ChunkMask chunks, const double* below,
                                            const double* row, const double* above, double* lower,
                                            double* upper) {
  constexpr int kCount = Equations::kPrimitives;
  const Scheme<Equations> scheme = given;
  for (; chunks != 0; drop_first(chunks)) {
    const int x = first_x(chunks);
    const Values<Lanes, kCount> here = load_chunk<kCount>(row + x);
    const Values<Lanes, kCount> slopes = half_slopes(scheme, fall, load_chunk<kCount>(below + x),
                                                     here, load_chunk<kCount>(above + x));
    store_values(lower + x, kLine, face_values<Side::kLower>(scheme.equations, fall, here, slopes));
    store_values(upper + x, kLine, face_values<Side::kUpper>(scheme.equations, fall, here, slopes));
  }
}

/// The face values and shock marks on one side of a row of faces.
struct FaceSide {
  const double* values;
  const double* marks;
};

/// Finds a row of fluxes, and meanwhile fetches a row that the sweep will need from memory.
template <int Axis, class Equations>
STRATA_ROW_LOOP void solve(const Equations& given, ChunkMask chunks, FaceSide left, FaceSide right,
                           double* flux, Upcoming upcoming) {
  constexpr int kCount = Equations::kFaceValues;
  given.with_fixed_solver([&](const Equations equations) __attribute__((always_inline)) {
    for (; chunks != 0; drop_first(chunks)) {
      const int x = first_x(chunks);
      upcoming.fetch<Equations::kFields>(x);
      store_values(flux + x, kLine,
                   solve_face<Axis>(equations, load_chunk<kCount>(left.values + x),
                                    load_chunk<kCount>(right.values + x),
                                    load_lanes<Bits<Lanes>>(left.marks + x),
                                    load_lanes<Bits<Lanes>>(right.marks + x)));
    }
  });
}

/// Hides a value from the optimiser, which would otherwise set up a running pointer for each field
/// of each array before a loop. For a short run that takes as long as a turn of the loop.
template <class Value>
STRATA_INLINE Value unforeseen(Value value) {
#ifndef STRATA_GPU
  asm("" : "+r"(value));
#endif
  return value;
}

/// Updates a segment's cells in the task's output, and returns their largest inverse time step by
/// lane.
template <int Dimensions, Stage Kind, class Equations>
STRATA_ROW_LOOP Lanes update(const Equations& given, const SweepTask& task, Segment segment,
                             const FaceRows& given_faces) {
  constexpr int kFields = Equations::kFields;
  const Equations equations = given;
  const FaceRows faces = given_faces;
  const InverseWidths inverse = task.inverse_widths;
  const double dt = task.dt;
  // On a CPU a level's arrays have one length, but those from a GPU's pool need not.
  const std::ptrdiff_t stride = stride_of(task.output);
  const std::ptrdiff_t input_stride = kDeviceIsHost ? stride : stride_of(task.input);
  const std::ptrdiff_t start_stride = kDeviceIsHost ? stride : stride_of(task.start);
  const double* input = task.input.data() + segment.first;
  const double* start = task.start.data() + segment.first;
  double* output = task.output.data() + segment.first;
  Lanes largest{};
  const auto loop = [&]() __attribute__((always_inline)) {
    for (std::ptrdiff_t i = 0; i < segment.length; i += kLanes) {
      const std::ptrdiff_t at = unforeseen(i);
      Values<Lanes, kFields> rate;
      for (int c = 0; c < kFields; ++c)
        rate[c] = faces.rate<Dimensions>(inverse, c * kLine + segment.x + at);
      const CellResult<Equations, Lanes> result = finish_cell<Dimensions, Kind>(
          equations, inverse, dt, rate,
          load_values<Lanes, kFields>(unforeseen(input + at), input_stride),
          load_values<Lanes, kFields>(unforeseen(start + at), start_stride));
      double* to = unforeseen(output + at);
      const auto count = static_cast<int>(segment.length - i);
      if (count >= kLanes) {
        store_values(to, stride, result.output);
        largest = greater(largest, result.inverse_dt);
      } else {
        for (int c = 0; c < kFields; ++c)
          store_first_lanes(to + c * stride, result.output[c], count);
        largest = greater(largest, first_lanes(count) ? result.inverse_dt : Lanes{});
      }
    }
  };
  // Compiled twice, so that a flow with no source prepares for none.
  if (equations.has_source()) {  // NOLINT(bugprone-branch-clone)
    loop();
  } else {
    loop();
  }
  return largest;
}

}  // namespace strata::fused
