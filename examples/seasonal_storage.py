"""Sizes wind, solar, gas and a seasonal store on typical days, and runs those sizes on the whole year.

    python3 examples/seasonal_storage.py year.csv --count 16 --segments 8

year.csv has the hourly columns time, load (MW), and wind and solar (MW per MW built). It needs NumPy and SciPy, and
fantree on the PATH.

The store's level is split in two (Kotzur, Markewitz, Robinius and Stolten, 2018). Each typical day has a *change* since
its own start, for each step. Each day of the year has a *start* level, which grows by the change of its typical day.
"""
import argparse
import json
import subprocess

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

YEARLY_COSTS = {"wind": 130_000, "solar": 60_000, "gas": 80_000, "charger": 50_000, "turbine": 60_000, "store": 150}
FUEL = 250
LOST_LOAD = 5000
CHARGING, DISCHARGING = 0.7, 0.55


class Program:
    """A linear program whose variables and constraints are added as whole arrays."""

    def __init__(self):
        self.costs, self.bounds = [], []
        self.rows = {"<=": [], "==": []}

    def variables(self, shape=(), cost=0, low=0, high=None):
        columns = len(self.costs) + np.arange(np.prod(shape, dtype=int)).reshape(shape)
        self.costs += np.broadcast_to(cost, shape).ravel().tolist()
        self.bounds += [(low, high)] * columns.size
        return columns

    def require(self, terms, sense, limit=0):
        """`terms` is a list of (factor, variables). All are broadcast to one shape, with a constraint for each entry."""
        limits, *parts = (part.ravel() for part in np.broadcast_arrays(limit, *(part for term in terms for part in term)))
        self.rows[sense].append((np.array(parts[0::2], dtype=float), np.array(parts[1::2]), limits))

    def matrix(self, sense):
        blocks = []
        for factors, columns, limits in self.rows[sense]:
            rows = np.tile(np.arange(limits.size), len(factors))
            blocks.append(sparse.coo_matrix((factors.ravel(), (rows, columns.ravel())), (limits.size, len(self.costs))))
        return sparse.vstack(blocks), np.concatenate([limits for _, _, limits in self.rows[sense]])

    def solve(self):
        solved = linprog(self.costs, *self.matrix("<="), *self.matrix("=="), bounds=self.bounds)
        if not solved.success:
            raise RuntimeError(solved.message)
        return solved


def plan(days, hours, sequence, linked=True, fixed=None):
    """Returns the yearly cost and the sizes.

    `days` is typical day x step x (load, wind, solar), `hours` has each step's duration, and `sequence` the typical day
    of each day of the year. Unless `linked`, the store must end each day as it began. `fixed` gives the sizes.
    """
    program = Program()
    size = {
        name: program.variables(cost=cost, low=fixed[name] if fixed else 0, high=fixed[name] if fixed else None)
        for name, cost in YEARLY_COSTS.items()
    }
    hours_a_year = hours * np.bincount(sequence)[:, None] * 8760 / hours[sequence].sum()
    gas, lost, into, out = (program.variables(hours.shape, price * hours_a_year) for price in (FUEL, LOST_LOAD, 0, 0))
    load, wind, solar = np.moveaxis(days, -1, 0)
    supply = [(-wind, size["wind"]), (-solar, size["solar"]), (-1, gas), (-1, lost), (-1, out), (1, into)]
    program.require(supply, "<=", -load)
    for flow, plant in ((gas, "gas"), (into, "charger"), (out, "turbine")):
        program.require([(1, flow), (-1, size[plant])], "<=")

    # Within a typical day: the change since its start, and the highest and the lowest change.
    change = program.variables((len(days), hours.shape[1] + 1), low=None)
    program.require([(1, change[:, 0] if linked else change[:, [0, -1]])], "==")
    steps = [(1, change[:, 1:]), (-1, change[:, :-1]), (-CHARGING * hours, into), (hours / DISCHARGING, out)]
    program.require(steps, "==")
    highest, lowest = (program.variables(len(days), low=None) for _ in range(2))
    program.require([(1, change), (-1, highest[:, None])], "<=")
    program.require([(-1, change), (1, lowest[:, None])], "<=")

    # Through the year, which ends as it began: each day starts where the last one ended, and stays within the store.
    start = program.variables(len(sequence))
    program.require([(1, np.roll(start, -1)), (-1, start), (-1, change[sequence, -1])], "==")
    program.require([(1, start), (1, highest[sequence]), (-1, size["store"])], "<=")
    program.require([(-1, start), (-1, lowest[sequence])], "<=")

    solved = program.solve()
    return solved.fun, {name: float(solved.x[column]) for name, column in size.items()}


def typical_days(path, year, count, segments):
    """The arguments of `plan`, with the peak of net load kept. As a guess, wind and solar each give 40% of the energy."""
    load, wind, solar = year.mean(axis=(0, 1))
    net_load = f"load - {0.4 * load / wind} * wind - {0.4 * load / solar} * solar"
    command = ["fantree", "reduce", path, "--columns", "load,wind,solar", "--period", "day", "--scale", "std", "--json"]
    flags = ["--count", count, "--segments", segments, "--keep-max", net_load, "--refine", "swap", "--match-duration"]
    done = subprocess.run([*command, *map(str, flags)], capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise RuntimeError(done.stderr)
    result = json.loads(done.stdout)
    days = np.reshape(result["scenarios"]["values"], (count, segments, 3))
    sequence = np.array([result["indices"].index(kept) for kept in result["assignment"]])
    return days, np.reshape(result["durations"], (count, segments)), sequence


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("year")
    parser.add_argument("--count", type=int, default=16, help="days to keep")
    parser.add_argument("--segments", type=int, default=8, help="steps a day")
    parser.add_argument("--optimum", action="store_true", help="also plan on all hours, which can take a minute")
    options = parser.parse_args()

    table = np.genfromtxt(options.year, delimiter=",", names=True)
    year = np.stack([table[name] for name in ("load", "wind", "solar")], axis=-1).reshape(-1, 24, 3)
    # In the whole year, each day is its own typical day.
    whole = (year, np.ones(year.shape[:2]), np.arange(len(year)))
    typical = typical_days(options.year, year, options.count, options.segments)

    ways = {"linked days": plan(*typical)[1], "unlinked days": plan(*typical, linked=False)[1]}
    if options.optimum:
        ways["all hours"] = plan(*whole)[1]
    for name, sizes in ways.items():
        cost, _ = plan(*whole, fixed=sizes)
        print(f"{name}: a store of {sizes['store'] / 1000:.0f} GWh, and a cost of {cost:,.0f} on the whole year")


if __name__ == "__main__":
    main()
