"""Compares planning on shadows with fixed margins, over the same seeded worlds."""

import argparse
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from demo import messages, world
from demo.drive import Trip, drive
from demo.session import LATCHED, session

RISKS = [0.9, 0.5, 0.2, 0.05, 0.01]
MARGINS = [0.0, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4]


def run(worlds: int, settings: list[float], inflated: bool) -> dict[float, list[Trip]]:
    """Drives through every world under each risk limit or margin."""
    trips = {}
    with session({"search.time_limit": 5}) as client:  # long, so that the result does not depend on the machine
        client.publish("map", messages.occupancy(world.hall(), world.RESOLUTION), LATCHED)
        for value in settings:
            print(f"{'margin' if inflated else 'max_risk'} {value}: {worlds} worlds ...", flush=True)
            scenes = map(world.World.seeded, range(worlds))
            trips[value] = [drive(client, s, margin=value) if inflated else drive(client, s, value) for s in scenes]
    return trips


def main() -> None:
    """Runs the comparison, prints it, and saves compare.png."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=Path(), help="the folder for compare.png")
    parser.add_argument("--worlds", type=int, default=20)
    arguments = parser.parse_args()
    methods = {
        "shadows, by max_risk": run(arguments.worlds, RISKS, inflated=False),
        "fixed margin, in m": run(arguments.worlds, MARGINS, inflated=True),
    }
    # Lengths are compared on the worlds that every setting crossed.
    shared = np.all([[t.arrived for t in trips] for runs in methods.values() for trips in runs.values()], axis=0)
    figure = Figure(figsize=(7.5, 4.2), layout="constrained")
    axes = figure.subplots()
    print(f"\nmethod                setting  collided  gave up  mean length over {shared.sum()} worlds")
    for (name, runs), (colour, side) in zip(methods.items(), [("#1470c0", -11), ("#d9622b", 5)], strict=True):
        points = []
        for value, trips in runs.items():
            collided, gave_up = sum(t.collided for t in trips), sum(not t.arrived for t in trips)
            length = float(np.mean([t.length for t, crossed in zip(trips, shared, strict=True) if crossed]))
            print(f"{name:22}{value:7}{collided:10}{gave_up:9}{length:13.2f} m")
            points.append((length, 100 * collided / len(trips)))
            note = f"{value:g}" + (f" ({gave_up} gave up)" if gave_up else "")
            axes.annotate(note, points[-1], xytext=(4, side), textcoords="offset points", color=colour, fontsize=8)
        axes.plot(*np.transpose(points), "o-", color=colour, label=name)
    axes.set(
        xlabel="mean length driven (m)", ylabel="drives with a collision (%)", title=f"{len(shared)} seeded worlds"
    )
    axes.margins(0.12)
    axes.legend()
    arguments.out.mkdir(parents=True, exist_ok=True)
    figure.savefig(arguments.out / "compare.png", dpi=100)
    print(f"Saved {arguments.out / 'compare.png'}")


if __name__ == "__main__":
    main()
