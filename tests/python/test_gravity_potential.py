"""The potential against exact solutions, and the inputs for which there is none."""

import json
import math
import os
import random
import subprocess
import unittest

from gravity_cases import GravityTest

RAGGED = 'mesh.refine=[{level=2,where="sin(37*x)*sin(29*y + 3*x + 1)*cos(31*z) > 0.6"}]'


class Solver(GravityTest):
    def plan(self, *case):
        subprocess.run([os.environ["STRATA"], "plan", *case, *self.overrides, "--ranks", "5",
                        "--report", "plan.json"], cwd=self.directory, check=True,
                       capture_output=True)
        return json.loads((self.directory / "plan.json").read_text())["gravity"]

    def test_it_solves_the_discrete_equation_exactly(self):
        # Each wave is an eigenvector of the Laplacian, between periodic sides or mirrors alike.
        waves = [(0.5, (1, 0, 0)), (0.3, (2, 3, 1)), (0.1, (5, 1, 2))]
        for cells in ((16, 16, 16), (13, 7, 22), (30, 11), (101,)):
            for side, turn in (("periodic", 2 * math.pi), ("reflecting", math.pi)):
                def term(size, counts):
                    factors = (f"cos({turn * n}*{x})" for n, x, _ in zip(counts, "xyz", cells))
                    return "*".join([str(size), *factors])

                def exact(leaf, size, counts):
                    along = list(zip(counts, "xyz", cells))
                    eigenvalue = sum((2 * m * math.sin(turn * n / m / 2))**2 for n, _, m in along)
                    shape = math.prod(math.cos(turn * n * leaf[x]) for n, x, _ in along)
                    return -4 * math.pi * size * shape / eigenvalue

                case = self.flow("1 + " + " + ".join(term(*wave) for wave in waves))
                leaves = self.leaves(case, f"mesh.cells={list(cells)}", f"mesh.boundary={side}",
                                     "gravity.tolerance=1e-12", ranks=3)
                error = max(abs(leaf["potential"] - sum(exact(leaf, *wave) for wave in waves))
                            for leaf in leaves)
                self.assertLess(error, 1e-11, (cells, side))

    def test_it_is_second_order_on_ragged_periodic_levels(self):
        def error(cells):
            leaves = self.leaves(self.flow("2 + cos(2*pi*x)*sin(4*pi*y)"), RAGGED,
                                 f"mesh.cells=[{cells},{cells}]")
            return max(abs(leaf["potential"] + (leaf["density"] - 2) / (5 * math.pi))
                       for leaf in leaves)
        self.assertGreater(error(50) / error(100), 3.5)

    def test_a_wall_is_a_mirror_image(self):
        lump = self.flow("1e-9 + exp(-90*((abs(x) - 0.2)^2 + (y - 0.1)^2 + z^2))")
        common = [lump, "mesh.upper=1", "gravity.tolerance=1e-12",
                  "mesh.refine=[{level=1,shape=sphere,center=[0,0.1,0],radius=0.3}]"]
        whole = self.leaves(*common, "mesh.cells=[20,20,20]", "mesh.lower=-1",
                            "mesh.boundary=outflow")
        half = self.leaves(*common, "mesh.cells=[10,20,20]", "mesh.lower=[0,-1,-1]",
                           "mesh.boundary=[[reflecting,outflow],outflow,outflow]")

        def by_place(leaves):
            return {tuple(round(leaf[x], 6) for x in "xyz"): leaf["potential"]
                    for leaf in leaves if leaf["x"] > 0}
        whole, half = by_place(whole), by_place(half)
        self.assertEqual(whole.keys(), half.keys())
        self.assertLess(max(abs(half[place] / whole[place] - 1) for place in whole), 1e-9)

    def test_far_from_two_lumps_the_potential_is_that_of_their_masses(self):
        places = ((0.4, 0.45, 0.5), (0.62, 0.55, 0.42))
        lumps = " + ".join(f"exp(-300*((x - {x})^2 + (y - {y})^2 + (z - {z})^2))"
                           for x, y, z in places)
        leaves = self.leaves(self.flow(f"1e-12 + {lumps}"), "mesh.cells=[32,32,32]",
                             "mesh.boundary=outflow")
        for leaf in (leaf for leaf in leaves if leaf["x"] < 0.05):
            exact = -sum((math.pi / 300)**1.5 / math.dist(place, [leaf[x] for x in "xyz"])
                         for place in places)
            self.assertAlmostEqual(leaf["potential"] / exact, 1, delta=1e-3)

    def test_each_cycle_cuts_the_residual_by_eight_on_any_mesh(self):
        draw = random.Random(16)
        for _ in range(24):
            cells = [draw.randint(3, 24) for _ in range(draw.randint(1, 3))]
            sides = draw.choice(["periodic", "reflecting", *["outflow"] * (len(cells) == 3) * 2])
            keys = [f"mesh.cells={cells}", f"mesh.upper={[n / max(cells) for n in cells]}",
                    f"mesh.boundary={sides}", *[RAGGED] * draw.randint(0, 1)]
            residuals = self.strata(self.flow("2 + sin(9*x + 5*y*y + 7*z)"), *keys)[
                "gravity"]["first_residuals"]
            self.assertLess(residuals[-1], 1e-9, keys)
            for before, after in zip(residuals, residuals[1:]):
                self.assertLess(8 * after, before, keys)

    def test_the_round_off_of_deep_levels_does_not_end_a_solve(self):
        def at_the_side(level):
            radius = 2**-(level + 4)
            patch = f"mesh.refine=[{{level={level},shape=sphere,center=0.5,radius={radius}}}]"
            return min(self.leaves("jeans", "time.end=0", patch), key=lambda leaf: leaf["x"])
        self.assertAlmostEqual(at_the_side(20)["potential"] / at_the_side(10)["potential"], 1, 6)

    def test_a_long_box_in_space_takes_few_sweeps(self):
        plan = self.plan(self.flow(1), "mesh.cells=[13,16,11]", "mesh.upper=[1,1e-6,1e6]",
                         "mesh.boundary=outflow")
        self.assertLess(max(grid["sweeps"] for grid in plan["grids"]), 20)

    def test_a_plan_counts_the_messages_of_a_step(self):
        for mesh in (["mesh.cells=[16,16,16]", "mesh.radii=[0.3,0.2]"],
                     ["mesh.cells=[24,20,18]", "mesh.boundary=periodic", "mesh.radii=[0.3]"],
                     ["mesh.cells=[21,17,19]", "mesh.radii=[]"]):
            case = ["ball", *mesh, "time.end=1", "time.max_steps=2", "time.warmup_steps=1",
                    "gravity.constant=1e-3", "gravity.interval=2"]
            real = self.strata(*case, ranks=5)["gravity"]
            plan = self.plan(*case)
            for grid in real["grids"]:
                self.assertGreater(grid.pop("seconds")["max"], 0)
            self.assertEqual(plan, {key: real[key] for key in ("solves", "cycles", "grids")})
            self.assertEqual([grid["ranks"] for grid in real["grids"]][:2], [1, 1])


class BadInput(GravityTest):
    def expect_error(self, status, cause, *arguments):
        run = self.attempt(*arguments, ranks=2)
        self.assertEqual((run.returncode, run.stderr.count("strata: error:")), (status, 1),
                         run.stderr)
        self.assertRegex(run.stderr, cause)

    def test_what_makes_no_sense_is_refused_by_name(self):
        for cause, *arguments in (
                ("mesh.boundary.* fewer than 3 dimensions", "sod", "gravity.constant=1"),
                ("periodic sides along y", "ball", "mesh.boundary=[outflow,periodic,outflow]"),
                ("reflecting sides along z", "ball", "mesh.boundary=[diode,diode,reflecting]"),
                ("mesh.cells.* longest side", "ball", "mesh.cells=[40,8,8]"),
                ("mesh.patch.* partly a wall", "ball",
                 'mesh.patch=[{side=x_lower,kind=reflecting,where="y<0.5"}]'),
                ("gravity.constant", "jeans", "gravity.constant=-1"),
                ("needs a gravity.constant", "jeans", "gravity.constant=0"),
                ("gravity.constant", "sod", "gravity.tolerance=1e-3"),
                ("no Jeans length", "sod", "adapt.max_level=1", "adapt.criterion=jeans"),
                ("potential", "jeans", "hydro.tracers=[potential]"),
                ("needs eos.kind=hybrid", "core_collapse", "eos.kind=ideal")):
            with self.subTest(arguments):
                self.expect_error(2, cause, *arguments)

    def test_a_solve_that_does_not_converge_stops_with_its_residual(self):
        cause = r"max_cycles=2 .* residual is \d"
        self.expect_error(2, cause, "ball", "gravity.max_cycles=2")
        # A uniform density takes no cycle, so this fails only after a step.
        self.expect_error(1, cause, self.flow(1, velocity="sin(2*pi*x)"), "time.end=1",
                          "gravity.max_cycles=2", "gravity.step_tolerance=0")

    def test_mass_near_an_open_side_is_warned_of(self):
        self.assertEqual(self.strata("ball")["warnings"], [])
        (warning,) = self.strata("ball", "problem.center=[0.15,0.5,0.5]")["warnings"]
        self.assertIn("nearest open side", warning)


if __name__ == "__main__":
    unittest.main()
