"""Plots the tables, snapshots and reports that `strata run` writes, and expands snapshots."""

from __future__ import annotations

import argparse
import json
import sys
from pathlib import Path

from matplotlib.figure import Figure

from strata_snapshots.files import AXES, SnapshotError

from . import panels
from .expand import expand
from .gallery import draw_gallery
from .leaves import BadInput, choose, read_leaves, read_text


def draw_profiles(options: argparse.Namespace) -> Figure:
    results = {str(path): read_leaves(path) for path in options.files}
    exact = read_leaves(options.exact) if options.exact else None
    first = next(iter(results.values()))
    names = options.field or first.usual_names(f"velocity_{AXES[first.varying_axis()]}")
    figure, row = panels.grid(1, len(names))
    for panel, name in zip(row, names):
        panels.profile(panel, results, name, exact)
    row[0].legend()
    return figure


def draw_radial(options: argparse.Namespace) -> Figure:
    leaves = read_leaves(options.file)
    exact = read_leaves(options.exact) if options.exact else None
    names = options.field or leaves.usual_names("speed")
    figure, row = panels.grid(1, len(names))
    for panel, name in zip(row, names):
        panels.radial(panel, leaves, name, exact, (options.center + [0, 0])[:3])
    row[0].legend(markerscale=4)
    return figure


def draw_fields(options: argparse.Namespace) -> Figure:
    leaves = read_leaves(options.file)
    names = [leaves.spelled(name) for name in options.field or list(leaves.stored)[:1]]
    figure, row = panels.grid(1, len(names), (6, 5))
    for panel, name in zip(row, names):
        panels.field(panel, leaves.image(name, AXES.index(options.normal), options.at), name)
    return figure


def read_errors(path: Path, names: list[str] | None) -> tuple[int, dict[str, float]]:
    """A report's cells along its longest axis, and its errors by label."""
    try:
        report = json.loads(read_text(path))
        given, errors = report["input"], dict(report["errors"])
        if not errors:
            raise BadInput(f"{path} is not a report with errors: its run had no exact solution")
        hydro = dict(given["hydro"])
        is_gas = hydro.get("equations", "euler") == "euler"
        title = given["problem"]["name"] + (f", {hydro['riemann']}" if "riemann" in hydro else "")
        chosen = [choose(name, errors, f"the list of errors in {path}")
                  for name in names or (["density"] if is_gas else errors)]
        return max(given["mesh"]["cells"]), {f"{title}: {name}": errors[name] for name in chosen}
    except (ValueError, KeyError, TypeError) as error:
        raise BadInput(f"{path} is not a report with errors") from error


def draw_convergence(options: argparse.Namespace) -> Figure:
    errors: dict[str, dict[int, float]] = {}
    for path in options.files:
        cells, measured = read_errors(path, options.field)
        for label, error in measured.items():
            errors.setdefault(label, {})[cells] = error
    figure, (panel,) = panels.grid(1, 1, (5, 4))
    panels.convergence(panel, errors, options.order)
    return figure


def draw_levels(options: argparse.Namespace) -> Figure:
    try:
        history = json.loads(read_text(options.file))["mesh_history"]
        times, cells = ([sample[key] for sample in history] for key in ("time", "cells"))
    except (ValueError, KeyError, TypeError) as error:
        raise BadInput(f"{options.file} is not the report of an adaptive run") from error
    figure, (panel,) = panels.grid(1, 1, (5, 4))
    for level in range(max(map(len, cells))):
        panel.plot(times, [counts[level] if level < len(counts) else 0 for counts in cells],
                   label=f"level {level}")
    panel.set(xlabel="time", ylabel="cells")
    panel.legend()
    return figure


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="strata-plot", description=__doc__)
    kinds = parser.add_subparsers(dest="kind", required=True)
    profile = kinds.add_parser("profile", help="1-D results, against the exact solution")
    radial = kinds.add_parser("radial", help="every leaf against its radius")
    field = kinds.add_parser("field", help="a 2-D result or a 3-D slice, with the levels outlined")
    convergence = kinds.add_parser("convergence", help="the errors in several reports")
    levels = kinds.add_parser("levels", help="the cells on each level of an adaptive run")
    gallery = kinds.add_parser("gallery", help="the pictures of docs/verification.md")
    expansion = kinds.add_parser("expand", help="compact snapshots as full ones, for viewers")

    for kind, draw in ((profile, draw_profiles), (radial, draw_radial), (field, draw_fields),
                       (convergence, draw_convergence), (levels, draw_levels)):
        kind.set_defaults(draw=draw)
        if kind is not levels:
            kind.add_argument("--field", action="append", metavar="NAME",
                              help="a field or tracer of the file, speed, magnetic_pressure or "
                                   "level; may be repeated")
        kind.add_argument("-o", "--output", type=Path, default=Path("plot.png"),
                          help="the picture (default: plot.png)")
    profile.add_argument("files", nargs="+", type=Path, metavar="TABLE")
    convergence.add_argument("files", nargs="+", type=Path, metavar="REPORT")
    levels.add_argument("file", type=Path, metavar="REPORT")
    for kind in (radial, field):
        kind.add_argument("file", type=Path, metavar="TABLE")
    for kind in (profile, radial):
        kind.add_argument("--exact", type=Path, metavar="TABLE", help="from strata run --exact")
    radial.add_argument("--center", nargs="+", type=float, default=[0.0], help="default: 0")
    field.add_argument("--normal", choices=list(AXES), default="z", help="of a 3-D slice")
    field.add_argument("--at", type=float, help="where to slice (default: the middle)")
    convergence.add_argument("--order", type=int, default=2, help="of the guide line")
    gallery.add_argument("data", type=Path, help="from strata verify --full --keep")
    expansion.add_argument("files", nargs="+", type=Path, metavar="SNAPSHOT",
                           help="or a directory of them")
    expansion.add_argument("--overwrite", action="store_true", help="replace files in OUTPUT")
    for kind in (gallery, expansion):
        kind.add_argument("-o", "--output", type=Path, required=True, help="a directory")
    return parser


def main() -> int:
    options = make_parser().parse_args()
    try:
        if options.kind == "gallery":
            draw_gallery(options.data, options.output)
        elif options.kind == "expand":
            expand(options.files, options.output, options.overwrite)
        else:
            panels.save(options.draw(options), options.output)
    except (BadInput, SnapshotError) as error:
        print(f"plot: error: {error}", file=sys.stderr)
        return 2
    print(f"wrote {options.output}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
