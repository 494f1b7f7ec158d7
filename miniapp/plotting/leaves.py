"""The leaves of a result, and their values on a regular grid."""

from __future__ import annotations

import io
from dataclasses import dataclass
from pathlib import Path
from typing import Iterable

import h5py
import numpy as np
from numpy.typing import NDArray

from strata_snapshots import SnapshotError, read
from strata_snapshots.files import AXES, GAS, Array, Integers

ROUND_OFF = 1e-12
MOST_PIXELS = 2048
MAGNETIC = tuple(f"magnetic_{axis}" for axis in AXES)


class BadInput(Exception):
    """A file or an option that cannot be plotted; the message names the cause."""


def spelling(name: str, names: Iterable[str]) -> str | None:
    """The one of `names` that is `name`, letter case aside."""
    return next((known for known in names if known.lower() == name.lower()), None)


def choose(name: str, names: Iterable[str], source: object) -> str:
    found = spelling(name, names)
    if found is None:
        raise BadInput(f"{source} has no field {name!r}; it has {', '.join(names)}")
    return found


@dataclass(frozen=True)
class Image:
    """A field and the level of each pixel, indexed [row, column], with matplotlib's extent."""

    values: Array
    levels: Integers
    extent: tuple[float, float, float, float]
    axes: tuple[int, int]


@dataclass(frozen=True)
class Leaves:
    level: Integers
    centre: Array  # by leaf and axis
    stored: dict[str, Array]  # the equations' fields, and then the tracers
    source: Path
    rank: Integers | None = None

    def is_gas(self) -> bool:
        return tuple(self.stored)[:len(GAS)] == GAS

    def has_field(self) -> bool:
        return all(name in self.stored for name in MAGNETIC)

    def velocities(self) -> list[str]:
        return [f"velocity_{axis}" for axis in AXES if f"velocity_{axis}" in self.stored]

    def names(self) -> list[str]:
        """All that can be plotted. A stored field hides a derived one of its name."""
        derived = {"speed": bool(self.velocities()), "magnetic_pressure": self.has_field(),
                   "level": True, "rank": self.rank is not None}
        return [*self.stored, *(name for name, known in derived.items()
                                if known and not spelling(name, self.stored))]

    def usual_names(self, velocity: str) -> list[str]:
        """What is plotted by default. `velocity` stands for all the velocity's components."""
        names = GAS + MAGNETIC * self.has_field() if self.is_gas() else self.stored
        # A magnetic field turns even a flow along one axis.
        merges = spelling(velocity, self.names()) and (velocity == "speed" or not self.has_field())
        merged = self.velocities() if merges else []
        return list(dict.fromkeys(velocity if name in merged else name for name in names))

    def spelled(self, name: str) -> str:
        return choose(name, self.names(), self.source)

    def field(self, name: str) -> Array:
        name = self.spelled(name)
        if name in self.stored:
            return self.stored[name]
        if name == "speed":
            squares = np.array([self.stored[component] ** 2 for component in self.velocities()])
            return np.asarray(np.sqrt(squares.sum(axis=0)))
        if name == "magnetic_pressure":
            return np.asarray(sum(self.stored[component] ** 2 for component in MAGNETIC) / 2)
        return np.asarray(self.level if name == "level" else self.rank, dtype=np.float64)

    def shares(self, name: str, other: Leaves) -> bool:
        """Whether `name` means here what it means there. An exact solution has no tracers."""
        names = self.stored if spelling(name, other.stored) else self.names()
        return spelling(name, names) is not None

    def _leading_fields(self) -> list[Array]:
        """The gas's fields, or the first field, and as many more as it takes for one to vary."""
        fields = list(self.stored.values())
        for count in range(len(GAS) if self.is_gas() else 1, len(fields)):
            leading = np.array(fields[:count])
            if np.ptp(leading, axis=1).max() > ROUND_OFF * np.abs(leading).max():
                return fields[:count]
        return fields

    def spanned_axes(self) -> list[int]:
        return [axis for axis in range(3) if np.ptp(self.centre[:, axis]) > 0]

    def varying_axis(self) -> int:
        """The axis along which a one-dimensional flow varies. Tracers count only if it is flat."""
        fields = self._leading_fields()

        def variation(axis: int) -> float:
            _, column = np.unique(self.centre[:, axis], return_inverse=True)
            total = 0.0
            for values in fields:
                means = np.bincount(column, values) / np.bincount(column)
                total += float(np.var(means[column]))
            return total
        return max(self.spanned_axes() or [0], key=variation)

    def widths(self, axis: int) -> Array:
        """Each leaf's width. The finest level has neighbours, so its spacing gives the rest."""
        finest = self.level.max()
        places = np.unique(self.centre[self.level == finest, axis])
        return np.asarray(np.diff(places).min() * 2.0 ** (finest - self.level))

    def image(self, name: str, normal: int = 2, at: float | None = None) -> Image:
        """The plane normal to an axis; in 3-D, through `at`, by default the middle."""
        spanned = self.spanned_axes()
        if len(spanned) < 2:
            raise BadInput("a field needs two or three dimensions; try a profile")
        cut = np.ones(self.level.size, dtype=bool)
        if len(spanned) == 3:
            spanned.remove(normal)
            place, half = self.centre[:, normal], self.widths(normal) / 2
            if at is None:
                at = ((place - half).min() + (place + half).max()) / 2
            # A plane on a face takes the cells above it, whatever the rounding.
            nudged = at + 1e-6 * half.min()
            cut = np.logical_and(place - half <= nudged, nudged < place + half)
            if not cut.any():
                raise BadInput(f"no cell lies at {AXES[normal]} = {at}")
        (left, right, columns), (bottom, top, rows) = (self._pixels(a, cut) for a in spanned)
        values = np.full((rows.max(), columns.max()), np.nan)
        levels = np.zeros(values.shape, dtype=np.int64)
        for (x0, x1), (y0, y1), value, level in zip(
                columns.T, rows.T, self.field(name)[cut], self.level[cut]):
            values[y0:y1, x0:x1] = value
            levels[y0:y1, x0:x1] = level
        return Image(values, levels, (left, right, bottom, top), (spanned[0], spanned[1]))

    def _pixels(self, axis: int, cut: NDArray[np.bool_]) -> tuple[float, float, Integers]:
        """The domain's ends along an axis, and each leaf's first and past-the-last pixel."""
        half = self.widths(axis)[cut] / 2
        edges = np.array([self.centre[cut, axis] - half, self.centre[cut, axis] + half])
        low, high = float(edges.min()), float(edges.max())
        count = min(round((high - low) / (2 * half.min())), MOST_PIXELS)
        return low, high, np.rint((edges - low) / (high - low) * count).astype(np.int64)


def read_text(path: Path) -> str:
    try:
        data = path.read_bytes()
        wide = data[:2] in (b"\xff\xfe", b"\xfe\xff")
        return data.decode("utf-16" if wide else "utf-8-sig")
    except (OSError, UnicodeError) as error:
        raise BadInput(f"cannot read {path}: {error}") from error


def _gas_first(fields: dict[str, Array]) -> dict[str, Array]:
    """A spreadsheet may have changed the order, or the letter case."""
    if not all(spelling(name, fields) for name in GAS):
        return fields
    return {**{name: fields[spelling(name, fields) or name] for name in GAS},
            **{name: values for name, values in fields.items() if name.lower() not in GAS}}


def read_snapshot(path: Path) -> Leaves:
    try:
        snapshot = read(path)
    except SnapshotError as error:
        raise BadInput(str(error)) from error
    centre = np.pad(snapshot.centres, ((0, 0), (0, 3 - snapshot.dimensions)))
    return Leaves(snapshot.levels, centre, snapshot.fields, path, snapshot.ranks)


def read_leaves(path: Path) -> Leaves:
    """From a snapshot, or a table that `strata run --table` wrote."""
    if path.is_file() and h5py.is_hdf5(path):
        return read_snapshot(path)
    header, _, body = read_text(path).strip().partition("\n")
    places = ("level", *AXES)
    names = [name.strip().strip('"') for name in header.split(",")]
    names = [spelling(name, places) or name for name in names]
    if not set(places) < set(names) or not body:
        raise BadInput(f"{path} is not a table from strata run --table")
    try:
        column = dict(zip(names, np.loadtxt(io.StringIO(body), delimiter=",", ndmin=2).T))
        return Leaves(column["level"].astype(np.int64),
                      np.column_stack([column[axis] for axis in AXES]),
                      _gas_first({name: column[name] for name in names if name not in places}),
                      path)
    except (ValueError, KeyError) as error:
        raise BadInput(f"{path} has a bad row: {error}") from error
