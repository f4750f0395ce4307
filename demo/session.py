"""Runs the nodes, and talks to them through rclpy."""

import contextlib
import os
import signal
import socket
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar

import rclpy
from geometry_msgs.msg import PoseStamped
from rclpy.action.client import ActionClient
from rclpy.context import Context
from rclpy.executors import SingleThreadedExecutor
from rclpy.qos import DurabilityPolicy, QoSProfile
from shadow_planner.msg import ParetoSet
from shadow_planner.srv import PlanPareto

T = TypeVar("T")

RELIABLE = QoSProfile(depth=100)
LATCHED = QoSProfile(depth=100, durability=DurabilityPolicy.TRANSIENT_LOCAL)
PATIENCE = 30.0  # seconds; only a failure waits this long


def installed(relative: str) -> Path:
    """Returns a file of the package from the sourced prefixes."""
    for prefix in os.environ.get("AMENT_PREFIX_PATH", "").split(":"):
        if (path := Path(prefix, relative)).exists():
            return path
    raise FileNotFoundError(f"{relative} is in no prefix; run `make build` and source .build/setup.sh")


@contextlib.contextmanager
def private_domain() -> Iterator[int]:
    """Holds a ROS domain that no other run of this code is using, on this machine only."""
    os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
    if os.environ.get("ROS_DISTRO") == "humble":  # which does not know that
        os.environ["ROS_LOCALHOST_ONLY"] = "1"
    os.environ.pop("ROS_STATIC_PEERS", None)
    first = time.time_ns() // 1000
    for domain in (20 + (first + i) % 80 for i in range(80)):
        with socket.socket(socket.AF_UNIX) as lock:
            try:
                lock.bind(f"\0shadowplan-domain-{domain}")
            except OSError:
                continue
            yield domain
            return
    raise RuntimeError("every ROS domain is taken")


class Planner:
    """The node's process, started with the launch file's own parameter file."""

    def __init__(
        self,
        domain: int,
        parameters: Mapping[str, object],
        arguments: Sequence[str] = (),
        command: Sequence[str] = (),
    ) -> None:
        """Starts the node. command, if given, takes the place of the installed program."""
        program = command or command_of("planner")
        defaults = installed("share/shadow_planner/params/planner.yaml")
        overrides = [word for name, value in parameters.items() for word in ("-p", f"{name}:={value}")]
        self._log = tempfile.NamedTemporaryFile(suffix=".log")  # noqa: SIM115 - it lives as long as the node
        environment = {**os.environ, "ROS_DOMAIN_ID": str(domain)}
        if middleware := environment.get("NODE_RMW_IMPLEMENTATION"):  # if it is to differ from the client's
            environment["RMW_IMPLEMENTATION"] = middleware
        self.process = subprocess.Popen(
            [*program, "--ros-args", "--params-file", str(defaults), *overrides, *arguments],
            env=environment,
            stdout=self._log,
            stderr=subprocess.STDOUT,
        )

    def log(self) -> str:
        """Returns all that the node has printed."""
        return Path(self._log.name).read_text(errors="replace")

    def stop(self) -> int:
        """Stops the node and returns its exit code."""
        self.process.send_signal(signal.SIGINT)
        try:
            return self.process.wait(PATIENCE)
        finally:
            self.process.kill()


class Client:
    """An rclpy node that spins only while it waits."""

    def __init__(self, domain: int, namespace: str = "") -> None:
        """Joins the domain."""
        self._context = Context()
        self._context.init(domain_id=domain, initialize_logging=False)
        self.node = rclpy.create_node(f"client_{os.getpid()}", namespace=namespace, context=self._context)
        self._executor = SingleThreadedExecutor(context=self._context)
        self._executor.add_node(self.node)
        self._publishers: dict[str, Any] = {}
        self._services: dict[str, Any] = {}

    def close(self) -> None:
        """Leaves the domain."""
        self._executor.shutdown()
        # destroy_node leaves action clients, which would stay in the graph for the domain's next user.
        for waitable in list(self.node.waitables):
            if isinstance(waitable, ActionClient):
                waitable.destroy()
        self.node.destroy_node()
        self._context.try_shutdown()

    def wait(self, condition: Callable[[], T | None], what: str = "a condition", patience: float = PATIENCE) -> T:
        """Spins until the condition gives something true, and returns that."""
        deadline = time.monotonic() + patience
        while not (value := condition()):
            if time.monotonic() > deadline:
                raise TimeoutError(f"gave up waiting for {what}")
            self._executor.spin_once(timeout_sec=0.005)
        return value

    def idle(self, seconds: float) -> None:
        """Spins for a while."""
        end = time.monotonic() + seconds
        self.wait(lambda: time.monotonic() >= end, patience=seconds + 1)

    def publisher(self, topic: str, kind: type, qos: QoSProfile = RELIABLE) -> Any:  # noqa: ANN401 - rclpy is untyped
        """Returns the topic's publisher, making it without waiting for the planner."""
        if topic not in self._publishers:
            self._publishers[topic] = self.node.create_publisher(kind, topic, qos)
        return self._publishers[topic]

    def publish(self, topic: str, message: object, qos: QoSProfile = RELIABLE) -> None:
        """Publishes once the planner listens."""
        new = topic not in self._publishers
        publisher = self.publisher(topic, type(message), qos)
        self.wait(publisher.get_subscription_count, f"a subscriber of {topic}")
        if new:
            self.idle(0.1)  # the other side's discovery may lag ours
        publisher.publish(message)

    def listen(self, topic: str, kind: type, qos: QoSProfile = LATCHED) -> list[Any]:
        """Returns a list that fills with the topic's messages."""
        heard: list[Any] = []
        self.node.create_subscription(kind, topic, heard.append, qos)
        return heard

    def service(self, name: str, kind: type) -> Any:  # noqa: ANN401
        """Returns the client of a service, once that is there."""
        if name not in self._services:
            self._services[name] = self.node.create_client(kind, name, qos_profile=QoSProfile(depth=256))
            self.wait(self._services[name].service_is_ready, f"the service {name}")
        return self._services[name]

    def result(self, future: Any) -> Any:  # noqa: ANN401
        """Waits for a future."""
        self.wait(future.done, "an answer")
        return future.result()

    def call(self, name: str, kind: Any, **fields: object) -> Any:  # noqa: ANN401
        """Calls a service."""
        return self.result(self.service(name, kind).call_async(kind.Request(**fields)))

    def plan(self, start: PoseStamped | None, goal: PoseStamped, **settings: float) -> ParetoSet:
        """Calls plan_pareto, from the robot's pose if there is no start."""
        ends = {"start": start or PoseStamped(), "from_robot": start is None, "goal": goal}
        return self.call("plan_pareto", PlanPareto, **ends, **settings).result


def command_of(node: str) -> list[str]:
    """Returns the command that makes a Planner the process of the planner, the tracker or the controller."""
    return [str(installed(f"lib/shadow_planner/{node}_node"))]


def tracker_command() -> list[str]:
    """Returns the tracker's."""
    return command_of("tracker")


@contextlib.contextmanager
def session(
    parameters: Mapping[str, object],
    commands: Sequence[Sequence[str]] = ((),),
    arguments: Sequence[str] = (),
    viewer: Sequence[str] = (),
) -> Iterator[Client]:
    """Runs nodes, a client and perhaps a viewer in a domain of their own, and stops them whatever happens."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with private_domain() as domain, contextlib.closing(Client(domain)) as client, contextlib.ExitStack() as stack:
        nodes = []
        for command in commands:
            nodes.append(Planner(domain, parameters, arguments, command))
            stack.callback(nodes[-1].stop)
        if viewer:
            stack.callback(subprocess.Popen(viewer, env={**os.environ, "ROS_DOMAIN_ID": str(domain)}).terminate)
        try:
            yield client
        except Exception:
            print("The log:", *(node.log() for node in nodes), sep="\n")
            raise
