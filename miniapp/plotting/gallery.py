"""The pictures of the manual, from the data of `strata verify --full --keep`."""

from __future__ import annotations

import csv
from dataclasses import replace
from pathlib import Path

import numpy as np
import PIL.Image
from matplotlib.figure import Figure

from strata_snapshots.files import Array

from . import gravity, mhd, panels, standard
from .leaves import Leaves, read_leaves, read_text

SOLVERS = ("hll", "hllc")


class Data:
    def __init__(self, directory: Path) -> None:
        self.directory = directory

    def leaves(self, name: str) -> Leaves:
        return read_leaves(self.directory / f"{name}.csv")

    def rows(self, name: str) -> list[dict[str, str]]:
        return list(csv.DictReader(read_text(self.directory / f"{name}.csv").splitlines()))

    def peaks(self, name: str) -> tuple[Array, Array]:
        rows = self.rows(f"{name}_peak")
        return (np.array([float(row["time"]) for row in rows]),
                np.array([float(row["density"]) for row in rows]))


def convergence(data: Data) -> Figure:
    figure, row = panels.grid(1, 3)
    for panel, problem, order in ((row[0], "advection", 2), (row[1], "sod", 1)):
        measured: dict[str, dict[int, float]] = {}
        for entry in data.rows("tables"):
            if entry["problem"].startswith(problem) and entry["time"] != "5":
                which = entry["field"] if problem == "sod" else (
                    f"{entry['problem'][-2]}-D, Mach {entry['mach']}")
                series = measured.setdefault(f"{which}, {entry['riemann']}", {})
                series[int(entry["cells"])] = float(entry["measured"])
                panel.plot(int(entry["cells"]), float(entry["published"]), "ko", mfc="none",
                           mew=0.4)
        panels.convergence(panel, measured, order)
        panel.set_title(f"{problem} (circles: the paper)")
    waves: dict[str, dict[int, float]] = {}
    for entry in data.rows("waves"):
        series = waves.setdefault(f"{entry['problem']}, {entry['riemann']}", {})
        series[int(entry["cells"])] = float(entry["error"])
    panels.convergence(row[2], waves, 2)
    row[2].set_title("linear waves")
    return figure


def shock_tubes(data: Data) -> Figure:
    figure, row = panels.grid(2, 3)
    contacts = [(f"{motion} contact", {s: f"contact_{motion}_{s}" for s in SOLVERS})
                for motion in ("resting", "moving")]
    fans = {f"{n} cells": f"double_rarefaction_{n}" for n in (128, 512)}
    pictures = [("Sod", {"128 cells": "sod"}), *contacts, ("double rarefaction", fans)]
    for panel, (title, files) in zip(row, pictures):
        exact = data.leaves(list(files.values())[-1] + ".exact")
        panels.profile(panel, {k: data.leaves(v) for k, v in files.items()}, "density", exact)
        panel.set_title(title)
    for panel, name in zip(row[4:], ("density", "pressure")):
        panels.profile(panel, {"400 cells": data.leaves("blast_waves_400")}, name,
                       data.leaves("blast_waves_10000"), "10,000 cells")
        panel.set_title("blast waves")
    for panel in row:
        panel.legend(fontsize=7)
    return figure


def sedov_profiles(data: Data) -> Figure:
    figure, row = panels.grid(2, 3)
    pictures = [("256² cells, t = 0.05", "sedov_2d_0.05", "density", 0.3),
                ("1024² cells, t = 0.04", "sedov_2d_fine_0.04", "pressure", 0.3),
                ("2-D, seven levels, t = 0.04", "sedov_2d_refined_0.04", "pressure", 0.3),
                ("128³ cells, t = 0.05", "sedov_3d_0.05", "density", 0.5),
                ("128³ cells, t = 0.1", "sedov_3d_0.1", "pressure", 0.5),
                ("3-D, four levels, t = 0.1", "sedov_3d_refined_0.1", "pressure", 0.5)]
    for panel, (title, file, name, reach) in zip(row, pictures):
        panels.radial(panel, data.leaves(file), name, data.leaves(f"{file}.exact"))
        panel.set(title=title, xlim=(0, reach))
        panel.legend(fontsize=7, markerscale=4)
    return figure


def sedov_levels(data: Data) -> Figure:
    figure, row = panels.grid(1, 2, (4.8, 3.9))
    pictures = [("2-D, seven levels, t = 0.04", "sedov_2d_refined_0.04"),
                ("3-D, four levels, t = 0.1", "sedov_3d_refined_0.1")]
    for panel, (title, file) in zip(row, pictures):
        panels.field(panel, data.leaves(file).image("pressure"), "pressure")
        panel.set_title(title)
    return figure


def implosion(data: Data) -> Figure:
    figure, row = panels.grid(1, 2, (4.8, 3.9))
    for panel, solver in zip(row, SOLVERS):
        panels.field(panel, data.leaves(f"implosion_{solver}").image("density"), "density",
                     vmin=0.35, vmax=1.1)
        panel.set_title(f"{solver}, t = 2.5")
    return figure


def odd_even(data: Data) -> Figure:
    figure, row = panels.grid(2, 1, (8, 1.7))
    for panel, switch in zip(row, ("off", "on")):
        panels.field(panel, data.leaves(f"odd_even_{switch}").image("density"), "density",
                     vmin=1, vmax=9)
        panel.set(title=f"shock switch {switch}", xlim=(540, 680))
    return figure


def kelvin_helmholtz(data: Data) -> Figure:
    figure, row = panels.grid(2, 2, (4.2, 3.5))
    for panel, (time, solver) in zip(row, [(t, s) for t in (0.6, 2) for s in SOLVERS]):
        leaves = data.leaves(f"kelvin_helmholtz_512_{solver}_{time}")
        panels.field(panel, leaves.image("density"), "density", vmin=0.9, vmax=2.1)
        panel.set_title(f"{solver}, 512², t = {time}")
    return figure


def shear_energy(data: Data) -> Figure:
    figure, (growth, spectra) = panels.grid(1, 2, (4.5, 3.2))
    for cells, dashes in ((256, "--"), (512, "-")):
        for solver, colour in zip(SOLVERS, ("C0", "C1")):
            file = f"kelvin_helmholtz_{cells}_{solver}"
            style = {"ls": dashes, "c": colour, "lw": 1, "label": f"{solver}, {cells}²"}
            rows = data.rows(file)
            growth.semilogy([float(r["time"]) for r in rows],
                            [float(r["kinetic_y"]) for r in rows], **style)
            samples = [panels.energy_spectrum(data.leaves(f"{file}_{t}")) for t in (1.9, 2, 2.1)]
            wavenumbers, energy = np.mean(samples, axis=0)
            spectra.loglog(wavenumbers[1:], energy[1:], **style)
            print(f"{file}: the spectrum falls below 1e-9 at k = "
                  f"{wavenumbers[np.argmax(energy < 1e-9)]:.0f}")
    growth.set(xlabel="time", ylabel="kinetic energy along y")
    spectra.set(xlabel="wavenumber", ylabel="kinetic energy spectrum, t = 2", ylim=(1e-11, 1e-1))
    growth.legend()
    return figure


def rayleigh_taylor(data: Data) -> Figure:
    figure, (panel,) = panels.grid(1, 1, (5, 5))
    image = data.leaves("rayleigh_taylor").image("density")
    left, right, bottom, top = image.extent
    two_periods = replace(image, values=np.tile(image.values, 2), levels=np.tile(image.levels, 2),
                          extent=(left, 2 * right - left, bottom, top))
    panels.field(panel, two_periods, "density")
    panel.set(title="two periods, t = 8.5", ylim=(-0.55, 0.55))
    return figure


def adaptive(data: Data) -> Figure:
    figure, row = panels.grid(2, 3, (3.5, 2.9))
    pictures = [*(("implosion", time, 0.1, 1.1) for time in (0.01, 0.05, 0.1)),
                *(("kelvin_helmholtz", time, 0.9, 2.1) for time in (0.4, 0.8, 1.2))]
    for panel, (case, time, low, high) in zip(row, pictures):
        panels.field(panel, data.leaves(f"{case}_adaptive_{time}").image("density"), "density",
                     vmin=low, vmax=high)
        panel.set_title(f"{case}, t = {time}")
    return figure


def save_small(figure: Figure, path: Path) -> None:
    panels.save(figure, path)
    # A palette makes the files about a third of the size.
    PIL.Image.open(path).convert("RGB").quantize(256).save(path, optimize=True)


def draw_gallery(directory: Path, output: Path) -> None:
    output.mkdir(parents=True, exist_ok=True)
    for draw in (convergence, shock_tubes, sedov_profiles, sedov_levels, implosion, odd_even,
                 kelvin_helmholtz, shear_energy, rayleigh_taylor, adaptive):
        save_small(draw(Data(directory)), output / f"{draw.__name__}.png")
    for picture in standard.PICTURES:
        save_small(picture(Data(directory).leaves), output / f"{picture.__name__}.png")
    data = Data(directory)
    for drawing in gravity.PICTURES:
        save_small(drawing(data.leaves, data.peaks), output / f"{drawing.__name__}.png")
    for figure in mhd.PICTURES:
        save_small(figure(data.leaves, data.rows), output / f"{figure.__name__}.png")
