"""The pictures of docs/gravity.md, from the data of the study `gravity`."""

from __future__ import annotations

from dataclasses import replace
from typing import Callable

import numpy as np
from matplotlib.figure import Figure

from strata_snapshots.files import Array

from . import panels
from .leaves import Image
from .standard import Reader

Peaks = Callable[[str], tuple[Array, Array]]  # a run's times, and its largest density at each

KM = 1e5


def ball_error(image_of: Callable[[str], Image]) -> Image:
    """In the plane through the ball's centre, in % of the central potential."""
    radius = 0.25
    s = image_of("distance").values / radius
    exact = np.where(s < 1, s**2 / 6 - s**4 / 10 + s**6 / 42 - 1 / 6, -8 / (105 * s))
    potential = image_of("potential")
    return replace(potential, values=600 * (potential.values / (4 * np.pi * radius**2) - exact))


def gravity_cases(read: Reader, peaks: Peaks) -> Figure:
    figure, (ball, wave, growth, dust, star, moving) = panels.grid(2, 3, (3.6, 2.8))
    leaves, centre = read("ball"), (0.58, 0.45, 0.53)
    distance = np.linalg.norm(leaves.centre - np.array(centre), axis=1)
    leaves = replace(leaves, stored={**leaves.stored, "distance": distance})
    panels.field(ball, ball_error(lambda name: leaves.image(name, at=centre[2])),
                 "error of the potential, %")
    ball.set_title("ball")

    panels.profile(wave, {"after a period": read("jeans")}, "velocity_x", read("jeans.exact"))
    wave.set_title("jeans")

    time, density = peaks("jeans_growing")
    growth.semilogy(time, 1e-6 * np.exp(2 * np.pi * np.sqrt(3) * time), c="black", lw=0.8,
                    label="exact")
    growth.semilogy(time, density - 1, ls="", marker=".", ms=3, label="64 cells")
    growth.set(title="jeans_growing", xlabel="time", ylabel="amplitude")

    panels.radial(dust, read("dust_collapse"), "density")
    dust.plot([0, 0.375, 0.375, 0.6], [8, 8, 0, 0], c="black", lw=0.8, label="exact")
    dust.set(title="dust_collapse, at half of its radius", xlim=(0, 0.6))

    time, density = peaks("polytrope")
    star.plot(time / 2, 100 * (density - 1), lw=0.8)
    star.set(title="polytrope", xlabel="sound crossings", ylabel="change of central density, %")

    panels.field(moving, read("polytrope_moving").image("density", at=0), "density")
    moving.set_title("polytrope_moving, from x = −1.25")
    for panel in (wave, growth, dust):
        panel.legend(fontsize=7, markerscale=2)
    return figure


def core_collapse(read: Reader, peaks: Peaks) -> Figure:
    figure, (rise, plane, infall) = panels.grid(1, 3, (3.8, 3.1))
    for name, gamma in (("core_collapse", "1.30"), ("core_collapse_1.31", "1.31")):
        time, density = peaks(name)
        rise.semilogy(1e3 * time, density, lw=1, label=f"gamma_1 = {gamma}")
    rise.plot([27.90, 34.67, 37.16, 38.17, 47.52], [1e11, 1e12, 1e13, 2e14, 2e14], "ko",
              mfc="none", ms=5, label="1-D reference")
    rise.set(title="collapse and bounce", xlabel="ms", ylabel="largest density, g/cm³")
    rise.legend(fontsize=7)

    star = read("core_collapse")
    star = replace(star, centre=star.centre / KM)
    image = star.image("density", at=0)
    panels.field(plane, replace(image, values=np.log10(image.values)), "log₁₀ density", vmin=9)
    plane.set(title="3 ms after the bounce", xlabel="km", ylabel="km", xlim=(0, 200), ylim=(0, 200))

    velocity = np.column_stack([star.field(name) for name in star.velocities()]) / KM
    outwards = (velocity * star.centre).sum(axis=1) / np.linalg.norm(star.centre, axis=1)
    panels.radial(infall, replace(star, stored={"radial velocity, km/s": outwards}),
                  "radial velocity, km/s")
    infall.set(title="the shock, in every leaf", xlabel="km", xscale="log", xlim=(2, 1600))
    infall.legend(fontsize=7, markerscale=4)
    return figure


PICTURES = (gravity_cases, core_collapse)
