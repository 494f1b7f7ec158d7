"""The pictures of docs/mhd.md, from the data of the study `mhd`."""

from __future__ import annotations

from typing import Callable

import numpy as np
from matplotlib.figure import Figure

from . import panels
from .standard import Reader

Rows = Callable[[str], list[dict[str, str]]]


def mhd_planes(read: Reader, _rows: Rows) -> Figure:
    figure, row = panels.grid(2, 2, (4.6, 3.5))
    for panel, (case, name) in zip(row, (("orszag_tang", "pressure"), ("rotor", "density"),
                                         ("field_loop", "magnetic_pressure"),
                                         ("mhd_blast", "magnetic_pressure"))):
        panels.field(panel, read(case).image(name), name)
        panel.set_title(case)
    return figure


def mhd_tubes(read: Reader, _rows: Rows) -> Figure:
    figure, row = panels.grid(2, 3, (3.3, 2.4))
    for top, case, exact in ((0, "brio_wu", None), (3, "ryu_jones", read("ryu_jones.exact"))):
        leaves = read(case)
        for panel, name in zip(row[top:], ("density", "velocity_y", "magnetic_y")):
            panels.profile(panel, {f"{leaves.level.size} cells": leaves}, name, exact)
        row[top].set_title(case)
        row[top].legend(fontsize=7)
    return figure


def mhd_waves(read: Reader, rows: Rows) -> Figure:
    figure, (plane, space, circular) = panels.grid(1, 3, (3.5, 3.1))
    for panel, dimension in ((plane, "2-D"), (space, "3-D")):
        errors: dict[str, dict[int, float]] = {}
        for entry in rows("mhd_waves"):
            if entry["mesh"].startswith(dimension):
                label = entry["wave"] + entry["mesh"].removeprefix(dimension)
                errors.setdefault(label, {})[int(entry["cells"])] = float(entry["error"])
        panels.convergence(panel, errors, 2)
        panel.set(title=f"mhd_wave, {dimension}", xlabel="cells along y")
        panel.minorticks_off()
        cells = sorted(next(iter(errors.values())))
        panel.set_xticks(cells, [str(count) for count in cells])
    for case, label in (("alfven_circular", "64 by 32 cells"), ("alfven_circular.exact", "exact")):
        leaves = read(case)
        along = (leaves.centre[:, 0] + 2 * leaves.centre[:, 1]) / np.sqrt(5) % 1
        circular.plot(along, leaves.field("magnetic_z"), ls="", marker=".", ms=3, label=label)
    circular.set(title="alfven_circular", xlabel="distance along the wave", ylabel="magnetic_z")
    circular.legend(fontsize=7)
    return figure


PICTURES = (mhd_planes, mhd_tubes, mhd_waves)
