"""The picture, as RViz keeps it."""

import time

import numpy as np
from nav2_msgs.action import ComputePathToPose
from shadow_planner.msg import Obstacle, Shadow
from visualization_msgs.msg import Marker, MarkerArray

from demo import messages
from demo.messages import obstacles, pose, rings, transform
from demo.session import LATCHED
from tests.conftest import OPEN
from tests.helpers import GOAL, POST, START, connect, outcome, set_parameter, show

PATHS = {"paths", "labels", "selected"}
TRIP = {"shadows", "robot", "start", "goal"}


def check_rviz_rules(array):
    assert len({(m.ns, m.id) for m in array.markers}) == len(array.markers)
    for m in array.markers:
        numbers = [(v.x, v.y, v.z) for v in [m.pose.position, m.scale, *m.points]]
        assert np.isfinite(numbers).all()
        assert (m.header.frame_id, m.pose.orientation.w) == ("map", 1)
        assert (messages.seconds(m.header.stamp), m.frame_locked) == (0, True)  # for a fixed frame that moves
        assert min(m.scale.x, m.scale.y, m.scale.z) > 0
        assert len(m.colors) in (0, len(m.points))
        if m.action == Marker.ADD:
            assert m.color.a > 0
            n = len(m.points)
            rules = {
                Marker.LINE_STRIP: n >= 2,
                Marker.LINE_LIST: n > 0 and n % 2 == 0,
                Marker.TRIANGLE_LIST: n > 0 and n % 3 == 0,
                Marker.TEXT_VIEW_FACING: bool(m.text.strip()) and m.text.isascii(),
            }
            assert rules[m.type]


class Display:
    """Keeps each marker until it is replaced or deleted. DELETEALL with a namespace deletes only that one."""

    def __init__(self, client, topic):
        self.client, self.kept = client, {}
        client.node.create_subscription(MarkerArray, topic, self.take, LATCHED)

    def take(self, array):
        check_rviz_rules(array)
        for m in array.markers:
            if m.action == Marker.DELETEALL:
                self.kept = {key: kept for key, kept in self.kept.items() if m.ns and key[0] != m.ns}
            else:
                self.kept[m.ns, m.id] = m

    def text(self, namespace):
        return " ".join(m.text.replace("\n", " ") for m in self.kept.values() if m.ns == namespace)

    def shows(self, namespaces, status=""):
        def there():
            return {ns for ns, _ in self.kept} == namespaces and status in self.text("status")

        self.client.wait(there, f"{namespaces} with {status!r}")


def test_only_what_exists_stays_drawn(start, client):
    start()
    display = Display(client, "markers")
    display.shows({"status"}, "no obstacles")
    bend = messages.polygon([(2, 6), (4, 6), (4, 7), (3.8, 7), (3.8, 6.2), (2, 6.2)])
    odd = [
        Obstacle(id="bend", footprint=bend, covariance=[0.01, 0.01, 0.01, 0.01]),
        Obstacle(id="line", shadows=[Shadow(polygon=bend[:2], risk=0.5), Shadow(polygon=bend[:1], risk=0.6)]),
        rings("harmless", 9, 1, [(1, 0)]),
    ]
    answer = show(client, POST, *odd)
    client.publish("/tf", transform("base_link", pose(1, 4, stamp=1)))
    client.publish("goal_pose", GOAL)
    display.shows(TRIP | PATHS)
    assert f"{answer.paths[answer.selected].length:.1f} m risk 0.04" in display.text("labels")
    assert display.kept["selected", 0].scale.x > 2 * display.kept["paths", 0].scale.x

    show(client, rings("tür", 6, 4, [(5, 1)]))
    display.shows(TRIP | {"status"}, "occupied")
    show(client, rings("gate", 6, 4, [(4.2, 1)]))
    display.shows(TRIP | {"status"}, '"gate" shuts')
    show(client, rings("gate", 6, 4, [(4.2, 0.3)]))
    display.shows(TRIP | {"status", "paths", "labels"}, "within the risk limit")
    show(client, POST)
    client.publish("goal_pose", START)
    display.shows(TRIP)
    client.publish("goal_pose", GOAL)
    client.publish("obstacles", obstacles([POST], stamp=time.time()))
    assert set_parameter(client, "obstacles.max_age", 0.5).successful
    display.shows(TRIP | {"status"}, "max_age")


def test_an_actions_path_is_drawn_until_nav2_stops_asking(start, client):
    start()
    display = Display(client, "markers")
    show(client, POST)
    action = connect(client, ComputePathToPose, "compute_path_to_pose")
    outcome(client, action, ComputePathToPose.Goal(start=START, use_start=True, goal=GOAL))
    display.shows(TRIP - {"robot"} | PATHS)
    display.shows({"shadows"})


def test_cores_lie_on_top_and_walls_show_through(start, client):
    start()
    display = Display(client, "markers")
    levels = [(0.3, 1), (0.6, 0.3), (2, 0.001)]
    show(client, rings("a", 5, 4, levels), rings("b", 6, 4, levels))
    display.shows({"shadows"})
    (marker,) = display.kept.values()  # RViz would order several by the camera
    corners = np.array([(p.x, p.y) for p in marker.points]) + (marker.pose.position.x, marker.pose.position.y)
    triangles, colours = corners.reshape(-1, 3, 2), marker.colors[::3]

    def layers_at(point):
        sides, to_point = np.roll(triangles, -1, 1) - triangles, point - triangles
        inside = (sides[..., 0] * to_point[..., 1] - sides[..., 1] * to_point[..., 0] > 0).all(1)
        return [colours[i] for i in np.flatnonzero(inside)]

    for core in [(5.01, 4.02), (6.01, 4.02)]:
        assert layers_at(core)[-1] == colours[-1] != colours[0]
    assert np.prod([1 - c.a for c in layers_at((5.51, 4.02))]) > 0.25


def test_the_roadmap_comes_and_goes(start, client):
    start({**OPEN, "markers.roadmap": True})
    display = Display(client, "roadmap_markers")
    display.shows({"roadmap"})
    assert len(display.kept["roadmap", 0].points) > 10000
    assert set_parameter(client, "markers.roadmap", False).successful
    display.shows(set())
