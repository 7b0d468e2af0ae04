"""A graph as node-link JSON for the program, and the way between its nodes and their names."""

import json
import re
import unicodedata
from collections.abc import Container, Hashable, Iterable, Mapping
from typing import Any, Protocol, runtime_checkable

# The attributes that docs/graphs.md gives a meaning.
COORDINATES = ("x", "y", "longitude", "lon", "lng", "long", "latitude", "lat")
PORTS = ("source_port", "target_port")
INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")

Points = Mapping[Any, Iterable[float]]


@runtime_checkable
class NetworkXGraph(Protocol):
    """A Graph, DiGraph, MultiGraph or MultiDiGraph, or a view of one."""

    @property
    def nodes(self) -> Any: ...
    @property
    def edges(self) -> Any: ...
    def is_multigraph(self) -> bool: ...


def unique(name: str, taken: Container[str], first_number: int = 2) -> str:
    candidate, number = name, first_number
    while candidate in taken:
        candidate, number = f"{name} #{number}", number + 1
    return candidate


def plain_name(node: Hashable) -> str:
    """str(), unless a reader would trim or normalise it, or it would not show."""
    text = str(node)
    composed = text.isascii() or unicodedata.is_normalized("NFC", text)
    return (
        text if text and text.isprintable() and composed and text == text.strip() else ascii(text)
    )


def _names_for(nodes: Iterable[Hashable]) -> dict[Hashable, str]:
    """Beside the node 1, the node "1" is called '1'."""
    names = {node: plain_name(node) for node in nodes}
    if len(set(names.values())) == len(names):
        return names
    taken: set[str] = set()
    for number, node in enumerate(sorted(names, key=lambda node: isinstance(node, str)), 1):
        if names[node] in taken and isinstance(node, str):
            names[node] = ascii(node)
        names[node] = unique(names[node], taken, number)
        taken.add(names[node])
    return names


def _drawing(attributes: Mapping[Any, Any], point: Any) -> dict[str, str]:
    if point is None:
        kept = (key for key in attributes if str(key).lower() in COORDINATES)
        return {key: str(attributes[key]) for key in kept}
    several = isinstance(point, Iterable) and not isinstance(point, str)
    return {"pos": ",".join(map(str, point)) if several else str(point)}


class Network:
    """A graph with its own node objects, as it was when it was given. run() takes it again."""

    def __init__(
        self,
        title: str,
        names: dict[Hashable, str],
        links: list[Any],
        drawing: dict[Hashable, dict[str, str]],
    ) -> None:
        self.title, self.names, self.drawing = title, names, drawing
        nodes = [{"id": name, **drawing[n]} if n in drawing else name for n, name in names.items()]
        # With the key "directed", y points up.
        whole = {"directed": False, "nodes": nodes, "links": links}
        self.file = json.dumps(whole, separators=(",", ":")).encode()

    @classmethod
    def of(cls, graph: NetworkXGraph, pos: Points | None = None) -> "Network":
        names = _names_for(graph.nodes)
        drawing = {}
        for node, attributes in graph.nodes(data=True):
            point = attributes.get("pos") if pos is None else pos.get(node)
            if (attributes or point is not None) and (found := _drawing(attributes, point)):
                drawing[node] = found
        links = [
            {
                "source": names[a],
                "target": names[b],
                **{p: str(more[p]) for p in PORTS if p in more},
            }
            if PORTS[0] in more
            else (names[a], names[b])
            for a, b, more in graph.edges(data=True)
        ]
        return cls(str(getattr(graph, "name", "")) or "graph", names, links, drawing)

    @classmethod
    def with_ports(cls, ports: list[list[int]], names: list[str], given: object) -> "Network":
        """A case that the program found, on the nodes of the graph that it was given."""
        port_to = [{other: port for port, other in enumerate(row, 1)} for row in ports]
        links = [
            {"source": names[a], "target": names[b], PORTS[0]: port, PORTS[1]: port_to[b][a]}
            for a, row in enumerate(port_to)
            for b, port in row.items()
            if a < b
        ]
        named = dict(zip(nodes_called(names, given), names, strict=True))
        if isinstance(given, Network):
            return cls(given.title, named, links, given.drawing)
        return cls("case", named, links, {})

    def __repr__(self) -> str:
        return f"<{self.title}: {len(self.names)} nodes>"


def nodes_called(names: list[str], graph: object) -> list[Hashable]:
    """The nodes of a file or a generator are ints if all their names are, and else the names."""
    if isinstance(graph, Network):
        by_name = {name: node for node, name in graph.names.items()}
        return [by_name[name] for name in names]
    return list(map(int, names) if all(map(INTEGER.fullmatch, names)) else names)


def name_of(node: Hashable, graphs: Iterable[object]) -> str:
    """In the first of these graphs that has it. The program refuses a name that none has."""
    networks = [graph for graph in graphs if isinstance(graph, Network)]
    try:
        return next(network.names[node] for network in networks if node in network.names)
    except TypeError:
        raise ValueError(f"place: {node!r} cannot be a node, as it is not hashable") from None
    except StopIteration:
        # It must not pass for another node that prints the same.
        if any(plain_name(node) in network.names.values() for network in networks):
            raise ValueError(
                f"place: unknown node {node!r}, of type {type(node).__name__}"
            ) from None
        return plain_name(node) if networks else str(node)
