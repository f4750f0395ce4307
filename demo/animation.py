"""Draws the drive from the messages that the three nodes sent."""

import io
from pathlib import Path

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, Polygon
from PIL import Image
from shadow_planner.msg import ParetoSet, Track

from demo import drive, messages, simulator
from demo.drive import Moment
from demo.simulator import Simulator, State

# The colour of each second ahead, for a person's predicted shadow and for the robot's place on its path.
SECONDS = {1: "#d1495b", 2: "#8f5bb3", 3: "#3a7bd5"}
NAVY, AMBER, LASER = "#0a236e", "#f0a030", "#e02020"


def draw_truth(axes: Axes, world: Simulator, truth: State) -> None:
    """Draws the walls, the crates, the people, the laser's returns and the robot."""
    height, width = np.array(world.cells.shape) * world.resolution
    axes.imshow(world.cells, cmap="Greys", vmax=120, origin="lower", extent=(0, width, 0, height))
    for corners in world.things:
        axes.add_patch(Polygon(corners, color="#d9cdb8", linewidth=0))
    for person in truth.people:
        axes.add_patch(Circle(tuple(person), simulator.PERSON_RADIUS, color="#909090", linewidth=0))
    axes.plot(*truth.echoes.T, ".", color=LASER, markersize=1.5, zorder=4)
    x, y, yaw = truth.pose
    axes.add_patch(Circle((x, y), simulator.RADIUS, color=NAVY, zorder=7))
    nose = truth.pose[:2] + simulator.RADIUS * np.array([np.cos(yaw), np.sin(yaw)])
    axes.plot([x, nose[0]], [y, nose[1]], color="white", linewidth=1.5, zorder=8)
    axes.plot(*world.goal, "*", color="black", markersize=13, zorder=5)
    axes.set(xlim=(0, width), ylim=(0, height), aspect="equal", xticks=[], yticks=[])


def draw_track(axes: Axes, track: Track) -> None:
    """Draws a still track's outline, or a moving one's shadows of one standard deviation."""
    corners = np.array([(p.x, p.y) for p in track.footprint])
    if not track.velocity_covariance.any():
        axes.add_patch(Polygon(corners, facecolor=AMBER, edgecolor=AMBER, linewidth=3, alpha=0.7, joinstyle="round"))
        return
    velocity, middle = np.array([track.velocity.x, track.velocity.y]), corners.mean(0)
    variance = track.velocity_covariance[0] * drive.VELOCITY_SCALE**2 + drive.VELOCITY_SIGMA**2
    for second, colour in SECONDS.items():
        radius = track.margin + np.sqrt(track.covariance[0] + second**2 * variance)
        axes.add_patch(Circle(tuple(middle + second * velocity), radius, color=colour, alpha=0.16, linewidth=0))
    axes.arrow(*middle, *velocity, width=0.025, color="black", linewidth=0, length_includes_head=True, zorder=3)


def colours(front: ParetoSet) -> np.ndarray:
    """Returns a colour for each path, from short to safe."""
    return colormaps["viridis"](np.linspace(0, 0.8, len(front.paths)))


def draw_paths(axes: Axes, moment: Moment) -> None:
    """Draws the planner's routes, and the controller's trajectory with its place after each second."""
    for i, (path, colour) in enumerate(zip(moment.routes.paths, colours(moment.routes), strict=True)):
        selected = i == moment.routes.selected
        axes.plot(
            *messages.line(path.path).T, "--" if selected else "-", color=colour, linewidth=1.4 if selected else 0.5
        )
    way, times = messages.line(moment.trajectory.path), messages.times(moment.trajectory.path)
    axes.plot(*way.T, color=NAVY, linewidth=2.5, zorder=5)
    for second, colour in SECONDS.items():
        if second < times[-1]:
            at = [np.interp(second, times, axis) for axis in way.T]
            axes.plot(*at, "o", color=colour, markeredgecolor="white", markersize=8, zorder=6)


def draw_front(axes: Axes, front: ParetoSet) -> None:
    """Draws the trade-off in the colours of its paths."""
    lengths, risks = np.array([p.length for p in front.paths]), np.maximum([p.risk for p in front.paths], 1.3e-5)
    detours = lengths - lengths.min(initial=np.inf)
    axes.axhline(drive.MAX_RISK, color="grey", linestyle="--", linewidth=0.8)
    axes.text(1.45, 1.15 * drive.MAX_RISK, "max_risk", color="grey", ha="right", fontsize="small")
    axes.step(detours, risks, where="post", color="lightgrey", zorder=1)
    axes.scatter(detours, risks, c=colours(front), s=14)
    if front.selected >= 0:
        axes.scatter(detours[front.selected], risks[front.selected], s=130, facecolors="none", edgecolors=NAVY)
    axes.set(xlim=(-0.1, 1.5), ylim=(1e-5, 1.4), yscale="log", xlabel="detour (m)", ylabel="risk")
    axes.minorticks_off()
    axes.set_title("The routes' trade-off", fontsize="medium")


def legend() -> list[Line2D]:
    """Returns the entries of the legend."""
    dots = [("laser", LASER, 3), ("true person", "#909090", 9), ("tracked as still", AMBER, 9)]
    dots += [(f"in {second} s", colour, 9) for second, colour in SECONDS.items()]
    return [Line2D([], [], marker="o", linewidth=0, label=name, color=c, markersize=size) for name, c, size in dots]


def frame(figure: Figure, world: Simulator, moments: list[Moment]) -> Image.Image:
    """Returns the picture of the last of some moments."""
    moment, (hall, trade_off) = moments[-1], figure.axes
    hall.clear()
    trade_off.clear()
    draw_truth(hall, world, moment.truth)
    for track in moment.tracks.tracks:
        draw_track(hall, track)
    draw_paths(hall, moment)
    hall.plot(*np.array([m.truth.pose[:2] for m in moments]).T, ":", color="black", linewidth=1)
    seconds = moment.truth.log.seconds - drive.LOOKS_ROUND
    title = f"A robot with only a laser: {seconds:4.1f} s, risk {moment.trajectory.risk:.3f}"
    hall.set_title(title, fontsize="medium", loc="left")
    draw_front(trade_off, moment.routes)
    picture = io.BytesIO()
    figure.savefig(picture, format="png")
    return Image.open(picture).convert("RGB")


def save(path: Path, world: Simulator, moments: list[Moment]) -> None:
    """Saves a GIF that plays in real time."""
    figure = Figure(figsize=(9.6, 4.5), dpi=100)
    figure.add_axes((0.01, 0.09, 0.695, 0.84))
    figure.add_axes((0.785, 0.14, 0.205, 0.79))
    figure.legend(handles=legend(), loc="lower left", ncols=6, frameon=False, fontsize="small")
    frames = [frame(figure, world, moments[: i + 1]) for i in range(0, len(moments), 2)]
    palette = frames[len(frames) // 3].quantize(128, Image.Quantize.FASTOCTREE)
    first, *rest = (f.quantize(palette=palette, dither=Image.Dither.NONE) for f in frames)
    first.save(path, save_all=True, append_images=rest, duration=round(4000 * drive.PERIOD), loop=0, optimize=True)
