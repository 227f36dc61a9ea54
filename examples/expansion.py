"""Sizes wind, solar, gas and a battery on a few days that fantree fits to the model.

    python3 examples/expansion.py year.csv --count 8 --rounds 10

year.csv has the hourly columns time, load (MW), and wind and solar (MW per MW built). It needs NumPy and SciPy, and
fantree on the PATH. Only `operate` knows the model, so that is the part to replace with your own.
"""
import argparse
import json
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

PLANTS = ["wind", "solar", "gas", "battery"]
YEARLY_COSTS = np.array([130_000, 60_000, 80_000, 100_000])
LOST_LOAD = 5000
EFFICIENCY = 0.95
BATTERY_HOURS = 4


def operate(days, weights, fuel, capacities=None):
    """Builds the plants, unless their capacities are given, and runs them on each day.

    Returns the capacities, each day's cost as if all days were like it, and the gradients of those costs.
    """
    count, hours, _ = days.shape
    one = sparse.identity(hours)
    change = one - np.roll(np.identity(hours), -1, axis=1)
    # A day's columns are gas, lost load, discharging, charging and the battery's level, each for every hour.
    running = sparse.bmat([
        [-one, -one, -one, one, None],  # the load is met
        [one, None, None, None, None],  # the other rows keep within the capacities
        [None, None, one, None, None],
        [None, None, None, one, None],
        [None, None, None, None, one],
    ])
    storing = sparse.hstack([0 * one, 0 * one, one / EFFICIENCY, -EFFICIENCY * one, change])
    links = np.zeros((count, 5, hours, len(PLANTS)))
    links[:, 0, :, :2] = -days[:, :, 1:]
    links[:, 1, :, 2] = -1
    links[:, 2:4, :, 3] = -1
    links[:, 4, :, 3] = -BATTERY_HOURS
    links = links.reshape(count, -1, len(PLANTS))
    limits = np.zeros((count, 5 * hours))
    limits[:, :hours] = -days[:, :, 0]
    running_costs = 365 * np.repeat([fuel, LOST_LOAD, 0, 0, 0], hours)

    each_day = sparse.identity(count)
    own_bounds = [(0, None)] * len(PLANTS) if capacities is None else [(size, size) for size in capacities]
    solved = linprog(
        np.concatenate([YEARLY_COSTS, np.kron(weights, running_costs)]),
        A_ub=sparse.hstack([links.reshape(-1, len(PLANTS)), sparse.kron(each_day, running)]),
        b_ub=limits.ravel(),
        A_eq=sparse.hstack([np.zeros((count * hours, len(PLANTS))), sparse.kron(each_day, storing)]),
        b_eq=np.zeros(count * hours),
        bounds=own_bounds + [(0, None)] * (count * 5 * hours),
    )
    if not solved.success:
        raise RuntimeError(solved.message)
    built = solved.x[: len(PLANTS)]
    costs = YEARLY_COSTS @ built + solved.x[len(PLANTS) :].reshape(count, -1) @ running_costs
    # Building more moves the limits of the rows, and the duals say what that is worth.
    duals = solved.ineqlin.marginals.reshape(count, -1) / weights[:, None]
    gradients = YEARLY_COSTS - np.einsum("dr,drp->dp", duals, links)
    return built, costs, gradients


def reduce(year, *flags):
    """Returns the kept days as day × hour × (load, wind, solar), their weights, and their labels."""
    command = ["fantree", "reduce", year, "--columns", "load,wind,solar", "--period", "day", "--scale", "std", "--json"]
    done = subprocess.run([*command, *map(str, flags)], capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise RuntimeError(done.stderr)
    kept = json.loads(done.stdout)["scenarios"]
    days = np.reshape(kept["values"], (kept["count"], kept["periods"], kept["dimension"]))
    return days, np.array(kept["probabilities"]), kept["labels"]


def all_days(year):
    table = np.genfromtxt(year, delimiter=",", names=True)
    return np.stack([table[name] for name in ("load", "wind", "solar")], axis=-1).reshape(-1, 24, 3)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("year")
    parser.add_argument("--count", type=int, default=8, help="days to keep")
    parser.add_argument("--rounds", type=int, default=10)
    parser.add_argument("--fuel", type=float, default=70, help="the price of a MWh from gas")
    options = parser.parse_args()

    year = all_days(options.year)
    rounds = []
    with tempfile.TemporaryDirectory() as trials:
        for number in range(1, options.rounds + 1):
            method = ["--trials", trials] if rounds else ["--method", "energy", "--match-marginals"]
            days, weights, labels = reduce(options.year, "--count", options.count, *method)
            decision, _, _ = operate(days, weights, options.fuel)
            _, costs, gradients = operate(year, np.ones(len(year)), options.fuel, decision)
            trial = {"decision": decision.tolist(), "costs": costs.tolist(), "gradients": gradients.tolist()}
            Path(trials, f"round-{number}.json").write_text(json.dumps(trial))
            print(f"Round {number}: {costs.mean():,.0f} a year on all days")
            rounds.append((costs.mean(), list(decision), labels, list(weights)))

    cost, decision, labels, weights = min(rounds)
    print(f"Best: {cost:,.0f} a year, with", ", ".join(f"{size:.0f} MW of {name}" for name, size in zip(PLANTS, decision)))
    print("Days:", ", ".join(f"{label} ({weight * len(year):.1f})" for label, weight in zip(labels, weights)))


if __name__ == "__main__":
    main()
