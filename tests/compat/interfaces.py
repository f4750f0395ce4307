"""Lists the interfaces of the sourced build, as another program sees them: python -m tests.compat.interfaces.

Each is a name and a value. release/interfaces.json is this listing for the release.
"""

import contextlib
import json
import re
import subprocess

from rcl_interfaces import srv
from rclpy.parameter import parameter_value_to_python
from shadow_planner import msg as own_messages
from shadow_planner import srv as own_services

from demo.session import Client, Planner, installed, private_domain, tracker_command

NODE, TRACKER = "shadow_planner", "shadow_tracker"


def shadowplan(*arguments):
    examples = installed("share/shadow_planner/examples")
    return subprocess.run([installed("bin/shadowplan"), *arguments], cwd=examples, capture_output=True, text=True)


def flags():
    """Gives each flag's default, whether it takes a value, and the values that it offers."""
    found = {}
    commands = re.search(r"Available Commands:\n(.*?)\n\n", shadowplan("--help").stdout, re.S)[1]
    for command in [[], *([row.split()[0]] for row in commands.splitlines())]:
        name = " ".join(["flag", *command])
        for flag, value, text in re.findall(
            r"^ +(?:-\w, )?(--\S+)( \S+)? +(.*)$", shadowplan(*command, "--help").stdout, re.M
        ):
            default = re.search(r"\(default (.*)\)$", text)
            found[f"{name} {flag}"] = {"takes a value": bool(value), "default": default and default[1]}
            for choice in shadowplan("__complete", *command, flag, "").stdout.splitlines()[:-1] if value else []:
                found[f"{name} {flag} {choice}"] = "offered"
    return found


def flatten(name, value):
    """Yields the name and type of each field of a JSON value."""
    yield name, "number" if type(value) in (int, float) else type(value).__name__
    if isinstance(value, list):
        for item in value:
            yield from flatten(f"{name}[]", item)
    elif isinstance(value, dict):
        for key, item in value.items():
            yield from flatten(f"{name}.{'ID' if name.endswith('obstacle_risks') else key}", item)


RUNS = {
    "plan": "plan warehouse.yaml",
    "plan, stopped": "plan warehouse.yaml --time-limit 1ns",
    "plan, a cart": "plan cart.yaml",
    "plan, among people": "plan crossing.yaml",
    "graph": "graph ferry.gr --start 1 --goal 6",
    "graph, no path": "graph ferry.gr --start 6 --goal 1",
    "inspect": "inspect --vertices tank_vertex --edges tank_edge",
    "route": "route valley.osm --from 46,9 --to 46,9.04",
    "bad input": "plan absent.yaml",
}


def json_fields():
    found = {}
    for name, command in RUNS.items():
        run = shadowplan(*command.split(), "--json")
        found[f"exit code of {name}"] = run.returncode
        for row in run.stdout.splitlines():
            found.update(flatten(f"JSON of {name}: ", json.loads(row)))
    return found


def message_fields():
    """Gives each message's fields in order. A new one breaks its peers too, so the whole list is one value."""
    kinds = [kind for name, kind in vars(own_messages).items() if name[0].isupper()]
    for name, service in vars(own_services).items():
        if name[0].isupper() and "_" not in name:
            kinds += [service.Request, service.Response]

    def describe(kind, field, field_type):
        default = getattr(kind(), field)
        return f"{field_type} {field} {default}" if isinstance(default, int | float) else f"{field_type} {field}"

    return {
        f"message {kind.__name__}": [describe(kind, *field) for field in kind.get_fields_and_field_types().items()]
        for kind in kinds
    }


def launch_arguments():
    found = {}
    for file, kind in ("planner", "launch argument"), ("nav2", "Nav2's launch argument"):
        text = installed(f"share/shadow_planner/launch/{file}.launch.py").read_text()
        found |= {f"{kind} {name}": "declared" for name in re.findall(r'^    \("(\w+)",', text, re.M)}
    return found


def parameter_values(client, node=NODE):
    names = client.call(f"{node}/list_parameters", srv.ListParameters).result.names
    values = client.call(f"{node}/get_parameters", srv.GetParameters, names=names).values
    return {name: parameter_value_to_python(value) for name, value in zip(names, values, strict=True)}


def parameters(client, node=NODE):
    found, defaults = {}, parameter_values(client, node)
    for d in client.call(f"{node}/describe_parameters", srv.DescribeParameters, names=list(defaults)).descriptors:
        found[f"parameter {d.name}"] = {"type": d.type, "default": defaults[d.name]}
        for limits in [*d.floating_point_range, *d.integer_range]:
            found[f"range of {d.name}"] = [limits.from_value, limits.to_value]
    return found


def graph(client, name=NODE):
    """Gives the node's services, and its topics with each quality of service, as far as they are discovered."""
    node, found = client.node, {}
    client.wait(lambda: name in node.get_node_names(), "the node")
    for service, types in node.get_service_names_and_types_by_node(name, "/"):
        found[f"service {service}"] = types[0]
    for topic, _ in node.get_topic_names_and_types():
        ends = {"publishes": node.get_publishers_info_by_topic, "hears": node.get_subscriptions_info_by_topic}
        for role, ends_of in ends.items():
            for end in (end for end in ends_of(topic) if end.node_name == name):
                qos = end.qos_profile
                found[f"{role} {topic} {qos.reliability.name} {qos.durability.name}"] = end.topic_type
    return found


def of_the_nodes(client, listing):
    """Gives a listing, such as parameters or graph, for both nodes."""
    return listing(client) | {f"{name}, of the tracker": value for name, value in listing(client, TRACKER).items()}


def without_a_node():
    return flags() | json_fields() | message_fields() | launch_arguments()


def main():
    with private_domain() as domain, contextlib.closing(Client(domain)) as client:
        nodes = [Planner(domain, {}), Planner(domain, {}, command=tracker_command())]
        try:
            found = without_a_node() | of_the_nodes(client, parameters)
            client.idle(3)  # for discovery
            found |= of_the_nodes(client, graph)
        finally:
            for node in nodes:
                node.stop()
    print("{\n" + ",\n".join(f" {json.dumps(name)}: {json.dumps(found[name])}" for name in sorted(found)) + "\n}")


if __name__ == "__main__":
    main()
