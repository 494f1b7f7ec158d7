// Jacobi sweeps on the equation of a correction: Laplacian(correction) = residual - mean.
#pragma once

#include "kernels/gravity/laplacian.hpp"

namespace strata {

/// All of a grid's proper cells.
struct SmoothedCells {
  Spans plain;
  List<EdgeCell> beside_coarser;
};

struct Smoothing {
  Laplacian laplacian;
  double step;  ///< to = from + step (Laplacian(from) - residual + mean)
  double mean;
  const double* residual;
  const double* from;
  const double* coarse;  ///< see rises_beside_coarser()
  double* to;            ///< may be null
  double* potential;     ///< unless null, the result plus `shift` is added to it
  double shift;
};

void smooth(const SmoothedCells& cells, const Smoothing& sweep);

/// Multiplies the listed cells by a factor. None may be listed twice.
void scale_cells(const List<int>& cells, double factor, double* values);

/// to = base + weight to, for the first cells of two arrays of one field.
void weigh_and_add(int cells, const Field& base, double weight, const Field& to);

/// Sets an array's first cells to zero.
void clear_cells(int cells, const Field& field);

}  // namespace strata
