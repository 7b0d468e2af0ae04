"""Python's objects as what a Job can spell: copies, which later changes do not reach."""

import os
from collections.abc import Hashable, Iterable, Mapping, Set
from contextlib import suppress
from typing import Any

from disperse.lab.job import Packed, Repeated, Starts
from disperse.lab.network import Network, NetworkXGraph, Points, name_of
from disperse.model import Algorithm

GraphLike = str | os.PathLike[str] | NetworkXGraph | Network
AlgorithmLike = str | os.PathLike[str] | type[Algorithm]
PlaceLike = str | Iterable[Hashable] | Hashable


def graph_input(graph: object, pos: Points | None = None) -> object:
    if not isinstance(pos, Mapping | None):
        raise ValueError(f"pos is a dict from nodes to points, not of type {type(pos).__name__}")
    if isinstance(graph, NetworkXGraph) and not isinstance(graph, type):
        return Network.of(graph, pos)
    if pos is not None:
        raise ValueError("pos needs a NetworkX graph")
    if isinstance(graph, str | os.PathLike | Network | None):
        return graph
    raise ValueError(
        'a graph is a NetworkX graph, a path or a generator such as "grid:8x8", '
        f"not of type {type(graph).__name__}"
    )


def algorithm_input(algorithm: object) -> object:
    if isinstance(algorithm, type) and issubclass(algorithm, Algorithm):
        from disperse.lab.packing import pack  # Only a class needs cloudpickle.

        return Packed(algorithm.__name__, pack(algorithm))
    if isinstance(algorithm, str | os.PathLike | Packed | None):
        return algorithm
    raise ValueError(
        f"an algorithm is a name, a path or a subclass of Algorithm, not {algorithm!r}"
    )


def place_input(place: object, graphs: list[object]) -> object:
    def is_node(node: object) -> bool:
        with suppress(TypeError):  # It is not hashable.
            return any(isinstance(graph, Network) and node in graph.names for graph in graphs)
        return False

    if isinstance(place, str) and place.startswith("root:") and is_node(place[len("root:") :]):
        return "root:" + name_of(place[len("root:") :], graphs)
    if isinstance(place, str | None):
        return place
    if is_node(place) or not isinstance(place, Iterable):
        return "root:" + name_of(place, graphs)
    if isinstance(place, Mapping) and not isinstance(place, Set):  # graph.nodes is both.
        raise ValueError("place is text, a node, or a list of nodes; not a dict")
    return Starts([name_of(node, graphs) for node in place])


def several(given: Any) -> Repeated:
    """One value stands for a list of it."""
    single = isinstance(given, str | NetworkXGraph) or not isinstance(given, Iterable)
    return Repeated([] if given is None else [given] if single else given)


def inputs(options: dict[str, Any]) -> dict[str, Any]:
    graph = graph_input(options.get("graph"), options.get("pos"))
    return {
        **options,
        "pos": None,
        "graph": graph,
        "algorithm": algorithm_input(options.get("algorithm")),
        "place": place_input(options.get("place"), [graph]),
    }


def run_options(options: dict[str, Any]) -> dict[str, Any]:
    engine, interventions = options.get("engine") or "inproc", several(options.get("intervene"))
    given = {**inputs(options), "engine": engine, "intervene": interventions}
    return {keyword: value for keyword, value in given.items() if value is not None}
