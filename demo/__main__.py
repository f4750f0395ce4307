"""Drives a simulated robot with a laser through a hall of people and crates, and saves an animation."""

import argparse
from pathlib import Path

import numpy as np
from shadow_planner.msg import ParetoSet

from demo import animation, drive, messages
from demo.session import session
from demo.simulator import Simulator


def print_front(front: ParetoSet) -> None:
    """Prints a set as a table."""
    verdict = "complete" if front.complete else "not proved complete"
    print(f"\nplan_pareto: {len(front.paths)} paths in {1e3 * messages.seconds(front.planning_time):.0f} ms, {verdict}")
    print("  arrival (s)  length (m)        risk")
    for i, path in enumerate(front.paths):
        row = f"  {messages.times(path.path)[-1]:11.1f}  {path.length:10.2f}  {path.risk:10.3g}"
        print(row + ("  <- selected" if i == front.selected else ""))


def main() -> None:
    """Runs the demo."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=Path(), help="the folder for demo.gif")
    parser.add_argument("--seed", type=int, default=1, help="of the world")
    arguments = parser.parse_args()
    print("Driving: scans go to tracker_node, and its tracks to planner_node ...", flush=True)
    with session(drive.PARAMETERS, with_tracker=True) as client, Simulator() as world:
        world.begin(drive.SPEED, seed=arguments.seed)
        trip = drive.drive(client, world)
    log = world.state.log
    print_front(trip.moments[0].front)
    median = np.median([messages.seconds(m.front.planning_time) for m in trip.moments])
    print(
        f"\n{'Arrived' if trip.arrived else 'Gave up'} after {log.seconds:.1f} s, with "
        f"{'a' if min(log.to_people, log.to_things, log.to_walls) <= 0 else 'no'} collision. "
        f"The nearest person was {log.to_people:.2f} m away. {len(trip.moments)} plans, median {1e3 * median:.0f} ms.",
        flush=True,
    )
    arguments.out.mkdir(parents=True, exist_ok=True)
    animation.save(arguments.out / "demo.gif", world, trip.moments)
    print(f"Saved {arguments.out / 'demo.gif'}")


if __name__ == "__main__":
    main()
