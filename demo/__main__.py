"""Drives a simulated robot with a laser through a hall of people and crates, and saves an animation."""

import argparse
from pathlib import Path

from shadow_planner.msg import ParetoSet

from demo import animation, drive, messages
from demo.session import installed, session
from demo.simulator import Simulator


def print_routes(routes: ParetoSet) -> None:
    """Prints a set as a table."""
    verdict = "complete" if routes.complete else "not proved complete"
    print(
        f"\nThe first routes: {len(routes.paths)} in {1e3 * messages.seconds(routes.planning_time):.0f} ms, {verdict}"
    )
    print("  length (m)        risk")
    for i, path in enumerate(routes.paths):
        print(f"  {path.length:10.2f}  {path.risk:10.3g}" + ("  <- selected" if i == routes.selected else ""))


def main() -> None:
    """Runs the demo."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=Path(), help="the folder for demo.gif")
    parser.add_argument("--seed", type=int, default=3, help="of the world")
    parser.add_argument("--rviz", action="store_true", help="show it in RViz, in real time")
    arguments = parser.parse_args()
    print("Driving: tracker_node reads the laser, planner_node routes, and controller_node steers ...", flush=True)
    view = installed("share/shadow_planner/launch/planner.rviz")
    viewer = ["rviz2", "-d", str(view), "--ros-args", "-p", "use_sim_time:=true"] if arguments.rviz else []
    shipped = drive.arguments({"robot.speed": drive.SPEED})
    with session({}, drive.commands(), shipped, viewer) as client, Simulator() as world:
        world.begin(drive.SPEED, seed=arguments.seed)
        trip = drive.Drive(client, world)
        trip.real_time = arguments.rviz
        moments = list(trip.navigate())
    log = world.state.log
    print_routes(moments[0].routes)
    print(
        f"\n{'Arrived' if trip.has_arrived else 'Gave up'} after {log.seconds - drive.LOOKS_ROUND:.1f} s, with "
        f"{'a' if min(log.to_people, log.to_things, log.to_walls) <= 0 else 'no'} collision. "
        f"The nearest person was {log.to_people:.2f} m away. The controller sent {len(trip.robot.commands)} commands.",
        flush=True,
    )
    arguments.out.mkdir(parents=True, exist_ok=True)
    animation.save(arguments.out / "demo.gif", world, moments)
    print(f"Saved {arguments.out / 'demo.gif'}")


if __name__ == "__main__":
    main()
