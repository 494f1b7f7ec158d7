#!/usr/bin/env python3
"""Usage: perf/level_solves.py BUILD

Compares Strata's composite potential with the best that level solves could give: each level solved
exactly and alone, with its boundary values interpolated from the coarser one. A ball lies within
level 1, near its edge. It should feel no force from itself. This needs numpy.
"""
from __future__ import annotations

import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Callable

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Plane = Callable[[list[Array]], Array]  # values on the grid of these coordinates

CELLS = 32  # of level 0 across the unit cube, and of level 1 across its middle half
EDGE, GAP = 0.75, 1 / CELLS  # level 1 ends there, this far beyond the ball


class Ball:
    def __init__(self, radius: float) -> None:
        self.radius = radius
        self.centre = [EDGE - GAP - radius, 0.49, 0.51]

    def scaled_distance(self, axes: list[Array]) -> Array:
        places = np.meshgrid(*axes, indexing="ij")
        squares = np.array([(x - c)**2 for x, c in zip(places, self.centre)])
        return np.asarray(np.sqrt(squares.sum(axis=0)) / self.radius)

    def density(self, axes: list[Array]) -> Array:
        return np.asarray((1 - np.minimum(self.scaled_distance(axes), 1)**2)**2)

    def potential(self, axes: list[Array]) -> Array:
        s = self.scaled_distance(axes)
        shape = np.where(s < 1, s**2 / 6 - s**4 / 10 + s**6 / 42 - 1 / 6, -8 / (105 * s))
        return np.asarray(4 * np.pi * self.radius**2 * shape)


def centres(lower: float, upper: float) -> Array:
    return np.asarray(lower + (np.arange(CELLS) + 0.5) * (upper - lower) / CELLS)


def along_axes(matrices: list[Array], values: Array) -> Array:
    return np.asarray(np.einsum("ai,bj,ck,ijk->abc", *matrices, values, optimize=True))


def solve_box(density: Array, lower: float, upper: float, on_faces: Plane) -> Array:
    """The exact solution of the seven-point equation, by the Laplacian's eigenvectors."""
    width = (upper - lower) / CELLS
    source = 4 * np.pi * density * width**2
    for axis in range(3):
        for end, side in ((0, lower), (-1, upper)):
            axes = [np.array([side]) if a == axis else centres(lower, upper) for a in range(3)]
            np.moveaxis(source, axis, 0)[end] -= 2 * on_faces(axes).squeeze()
    line = np.eye(CELLS, k=1) + np.eye(CELLS, k=-1) - np.diag([3, *[2] * (CELLS - 2), 3])
    values, vectors = np.linalg.eigh(line)
    sums = values[:, None, None] + values[:, None] + values
    return along_axes([vectors] * 3, along_axes([vectors.T] * 3, source) / sums)


def cubic_weights(places: Array) -> Array:
    """From level 0's centres to these places."""
    weights = np.zeros((places.size, CELLS))
    for row, place in zip(weights, places * CELLS - 0.5):
        near = range(int(place) - 1, int(place) + 3)
        for cell in near:
            row[cell] = np.prod([(place - n) / (cell - n) for n in near if n != cell])
    return weights


def by_level_solves(ball: Ball, density: Array) -> Array:
    coarse_density = np.pad(density.reshape([CELLS // 2, 2] * 3).mean(axis=(1, 3, 5)), CELLS // 4)
    coarse = solve_box(coarse_density, 0, 1, ball.potential)
    return solve_box(density, 1 - EDGE, EDGE,
                     lambda axes: along_axes([cubic_weights(x) for x in axes], coarse))


def by_strata(build: Path, ball: Ball) -> Array:
    with tempfile.TemporaryDirectory() as directory:
        table = Path(directory) / "leaves.csv"
        subprocess.run([str(build / "bin/strata"), "run", "ball", f"problem.radius={ball.radius}",
                        f"problem.center={ball.centre}", f"mesh.cells={[CELLS] * 3}",
                        f"mesh.refine=[{{level=1,shape=box,lower={1 - EDGE},upper={EDGE}}}]",
                        "mesh.radii=[]", "--table", str(table)],
                       check=True, stdout=subprocess.DEVNULL)
        rows = np.loadtxt(table, delimiter=",", skiprows=1)
    rows = rows[rows[:, 0] == 1]
    return np.asarray(rows[np.lexsort(rows[:, 3:0:-1].T), -1].reshape([CELLS] * 3))


def self_force(density: Array, potential: Array) -> float:
    """The net force, over the sum of the sizes of the cells' forces."""
    forces = density * np.array(np.gradient(potential))
    return float(np.linalg.norm(forces.sum(axis=(1, 2, 3))) / np.linalg.norm(forces, axis=0).sum())


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    axes = [centres(1 - EDGE, EDGE)] * 3
    print("radius in cells of level 0, method, largest error on level 1, self-force")
    for cells in (1.5, 3, 6):
        ball = Ball(cells / CELLS)
        density, exact = ball.density(axes), ball.potential(axes)
        for name, potential in (("level solves", by_level_solves(ball, density)),
                                ("composite", by_strata(Path(sys.argv[1]), ball))):
            error = np.abs(potential - exact).max() / np.abs(exact).max()
            print(f"{cells:4} {name:13} {error:9.2e} {self_force(density, potential):9.2e}")


if __name__ == "__main__":
    main()
