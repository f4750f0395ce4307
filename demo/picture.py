"""Draws the demo's picture from the messages that the node sent, as RViz would."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Polygon
from shadow_planner.msg import ParetoSet
from std_msgs.msg import ColorRGBA
from visualization_msgs.msg import Marker, MarkerArray

from demo import world
from demo.messages import Array


@dataclass
class Moment:
    """The robot's trail so far, and what the node published there."""

    trail: Array
    front: ParetoSet
    markers: MarkerArray


def rgb(colour: ColorRGBA) -> tuple[float, float, float]:
    """Returns a colour for matplotlib."""
    return colour.r, colour.g, colour.b


def corners_of(marker: Marker) -> Array:
    """Returns a marker's points on the ground, a row each."""
    return np.array([(p.x + marker.pose.position.x, p.y + marker.pose.position.y) for p in marker.points])


def draw_markers(axes: Axes, markers: MarkerArray) -> None:
    """Draws the shadows, lowest first, and the paths."""
    triangles = []
    for m in markers.markers:
        points = corners_of(m)
        if m.ns == "shadows":
            triangles += [(m.points[i].z, points[i : i + 3], rgb(m.colors[i])) for i in range(0, len(points), 3)]
        elif (m.ns, m.id) == ("selected", 0):
            axes.plot(*points.T, color=rgb(m.color), linewidth=3, label="selected path", zorder=4)
        elif m.ns == "paths":
            axes.plot(*points.T, color=rgb(m.color), linewidth=0.9, zorder=3)
    triangles.sort(key=lambda triangle: triangle[0])
    axes.add_collection(PolyCollection([t[1] for t in triangles], color=[t[2] for t in triangles], linewidth=0.3))


def draw_world(axes: Axes, scene: world.World, moment: Moment) -> None:
    """Draws one moment of the drive."""
    draw_markers(axes, moment.markers)
    walls = np.where(world.hall() > 0, 1.0, np.nan)
    axes.imshow(
        walls, origin="lower", extent=(0, world.WIDTH, 0, world.HEIGHT), cmap="Greys", vmin=0, vmax=1.3, zorder=2
    )
    for i, (centre, size) in enumerate(zip(scene.centres, scene.sizes, strict=True)):
        label = "" if i else "true crates"
        axes.add_patch(Polygon(world.corners(centre, size), fill=False, linewidth=0.8, label=label, zorder=2))
    axes.plot(*moment.trail.T, ":", color="black", label="driven", zorder=4)
    axes.add_patch(Circle(tuple(moment.trail[-1]), world.RADIUS, color="black", zorder=5))
    axes.plot(*world.GOAL, "^", color="black", zorder=5)
    axes.set(xlim=(0, world.WIDTH), ylim=(0, world.HEIGHT), xlabel="x (m)", ylabel="y (m)")


def draw_front(axes: Axes, moment: Moment) -> None:
    """Draws the trade-off in the colours of its paths."""
    lengths, risks = [p.length for p in moment.front.paths], [p.risk for p in moment.front.paths]
    colours = [rgb(m.color) for m in moment.markers.markers if m.ns == "paths"]
    axes.step(lengths, risks, where="post", color="lightgrey", zorder=1)
    axes.scatter(lengths, risks, c=colours, s=18)
    if (i := moment.front.selected) >= 0:
        axes.scatter(lengths[i], risks[i], s=120, facecolors="none", edgecolors="black", label="selected")
    axes.axhline(0.05, color="grey", linestyle="--", linewidth=0.8, label="max_risk")
    axes.set_yscale("symlog", linthresh=1e-4)
    axes.set(ylim=(-2e-5, 1.5), xlabel="length to go (m)", ylabel="risk", title=f"pareto_set: {len(risks)} paths")
    axes.legend(fontsize="small")


def save(path: Path, scene: world.World, moments: dict[str, Moment]) -> None:
    """Saves a row for each moment: the world beside its front."""
    figure = Figure(figsize=(11.5, 4 * len(moments)), layout="constrained")
    rows = figure.subplots(len(moments), 2, width_ratios=[2.3, 1], squeeze=False)
    for (left, right), (title, moment) in zip(rows, moments.items(), strict=True):
        draw_world(left, scene, moment)
        left.set_title(title)
        left.legend(loc="lower left", fontsize="small")
        draw_front(right, moment)
    figure.savefig(path, dpi=100)
