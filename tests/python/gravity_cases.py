"""Small self-gravitating flows that the tests share."""

from scratch import ScratchTest

FILES = {
    # A cold clump that flies over odd, periodic and mirrored levels, and needs the fallback.
    "plane.toml": """
time = { end = 1, max_steps = 6 }
hydro = { tracers = ["dye"], theta = 2 }
gravity.constant = 3
adapt = { max_level = 3, criterion = "jeans", jeans_cells = 3, buffer = 1 }
mesh = { cells = [21, 13], boundary = ["periodic", "reflecting"] }
[problem]
name = "regions"
[[problem.region]]
density = 1e-5
pressure = 1e-5
velocity = [9, 1]
[[problem.region]]
where = "(x - 0.9)^2 + (y - 0.3)^2 < 0.01"
density = 4
pressure = 0.01
velocity = [9, 1]
tracers = [1]
""",
    # A lump beside a wall, in empty space.
    "space.toml": """
time = { end = 1, max_steps = 4 }
gravity.constant = 1
adapt = { max_level = 2, criterion = "density", density = 1, density_ratio = 2, buffer = 1 }
mesh = { cells = [8, 12, 10], boundary = [["reflecting", "diode"], "outflow", "outflow"] }
[problem]
name = "regions"
[[problem.region]]
density = "1e-3 + 4*max(0, 1 - 25*((x - 0.1)^2 + (y - 0.45)^2 + (z - 0.55)^2))"
pressure = "1e-3 + 0.1*max(0, 1 - 25*((x - 0.1)^2 + (y - 0.45)^2 + (z - 0.55)^2))"
velocity = [0, 0.5, 0]
""",
}


def write_cases(directory):
    for name, text in FILES.items():
        (directory / name).write_text(text)


def checksums(report):
    return report["checksum"], report["gravity"]["checksum"]


class GravityTest(ScratchTest):
    def setUp(self):
        super().setUp()
        write_cases(self.directory)

    def flow(self, density, pressure=1, velocity=0):
        """Writes a case with these formulas."""
        (self.directory / "flow.toml").write_text(
            'gravity.constant = 1\ntime.end = 0\nmesh = { cells = [32], boundary = "periodic" }\n'
            f'problem.name = "regions"\nproblem.region = [{{ density = "{density}", '
            f'pressure = "{pressure}", velocity = ["{velocity}"] }}]\n')
        return "flow.toml"

    def leaves(self, *arguments, ranks=1):
        self.strata(*arguments, "--table", "leaves.csv", ranks=ranks)
        return [{key: float(row[key]) for key in row} for row in self.rows("leaves.csv")]
