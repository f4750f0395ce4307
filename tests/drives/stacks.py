"""Starts real Nav2 by its own launch files, with this package or without it."""

import contextlib
import os
import signal
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import yaml

from demo.session import installed
from tests.drives import trips

PURE_PURSUIT = {"plugin": "nav2_regulated_pure_pursuit_controller::RegulatedPurePursuitController"}
STEERING = {"use_rotate_to_heading": False, "allow_reversing": True}


def write_map(world, folder):
    height, width = world.cells.shape
    shades = np.where(world.cells[::-1] == 100, 0, 254).astype(np.uint8)
    (folder / "map.pgm").write_bytes(f"P5 {width} {height} 255\n".encode() + shades.tobytes())
    keys = {"image": "map.pgm", "resolution": world.resolution, "origin": [float(v) for v in world.origin]}
    (folder / "map.yaml").write_text(yaml.safe_dump(keys | {"negate": 0, "occupied_thresh": 0.65, "free_thresh": 0.2}))
    return folder / "map.yaml"


def nav2_parameters(o):
    """Returns the stock parameters, with the robot, the controller and the trees that were asked for."""
    stock = yaml.safe_load(installed("share/nav2_bringup/params/nav2_params.yaml").read_text())
    server, navigator = stock["controller_server"]["ros__parameters"], stock["bt_navigator"]["ros__parameters"]
    if o.among == "doors":
        for name in ("local_costmap", "global_costmap"):
            stock[name][name]["ros__parameters"]["footprint"] = str(trips.CART)
    if o.controller == "pursuit":
        server["FollowPath"] = PURE_PURSUIT | (STEERING if o.turning_radius else {})
    elif o.turning_radius:
        server["FollowPath"] |= {
            "motion_model": "Ackermann",
            "AckermannConstraints": {"min_turning_r": o.turning_radius},
        }
    if o.controller != "shadow":
        navigator |= {"wait_for_service_timeout": 30000, "default_server_timeout": o.server_timeout}
    if o.controller != "shadow" and o.planner == "shadow":
        for name in ("to_pose", "through_poses"):
            tree = installed(f"share/shadow_planner/params/navigate_{name}.xml")
            navigator[f"default_nav_{name}_bt_xml"] = str(tree)
    return stock


def planner_parameters(o):
    """Returns those of the planner under one of Nav2's controllers."""
    own = yaml.safe_load((o.params or installed("share/shadow_planner/params/nav2.yaml")).read_text())
    if o.among == "doors":
        cart = {"type": "polygon", "footprint": str(trips.CART), "min_turning_radius": 1.25 * o.turning_radius}
        own["/**"]["ros__parameters"]["robot"] |= cart | {"forward_only": not o.turning_radius}
    return own


def launches(o, world, folder):
    """Returns the arguments of each ros2 launch."""
    (folder / "nav2.yaml").write_text(yaml.safe_dump(nav2_parameters(o)))
    nav2 = [f"params_file:={folder / 'nav2.yaml'}", f"map:={write_map(world, folder)}"]
    if o.controller == "shadow":
        own = [f"shadow_params:={o.params}"] if o.params else []
        return [["shadow_planner", "bringup.launch.py", *nav2, *own, f"rviz:={o.rviz}"]]
    if o.planner == "navfn":
        return [["nav2_bringup", "bringup_launch.py", *nav2]]
    (folder / "planner.yaml").write_text(yaml.safe_dump(planner_parameters(o)))
    own = [f"params_file:={folder / 'planner.yaml'}", f"tracker:={o.sensor == 'laser'}", f"rviz:={o.rviz}"]
    return [["nav2_bringup", "bringup_launch.py", *nav2], ["shadow_planner", "nav2.launch.py", *own]]


@contextlib.contextmanager
def stack(o, world, domain, log):
    with tempfile.TemporaryDirectory() as folder, log.open("w") as output:
        env = os.environ | {"ROS_DOMAIN_ID": str(domain), "ROS_HOME": folder, "TMPDIR": folder}
        running = [
            subprocess.Popen(["ros2", "launch", *words], env=env, stdout=output, stderr=output, start_new_session=True)
            for words in launches(o, world, Path(folder))
        ]
        try:
            yield
        finally:
            for process in running:
                os.killpg(process.pid, signal.SIGKILL)
                process.wait()
