"""Python's objects as what a Job can spell: copies, which later changes do not reach."""

import os
from collections.abc import Hashable, Iterable
from typing import Any

from disperse.lab.job import Packed, Starts
from disperse.lab.network import Network, NetworkXGraph, Points, plain_name
from disperse.model import Algorithm

GraphLike = str | os.PathLike[str] | NetworkXGraph | Network
AlgorithmLike = str | os.PathLike[str] | type[Algorithm]
PlaceLike = str | Iterable[Hashable]


def graph_input(graph: object, pos: Points | None = None) -> object:
    if isinstance(graph, NetworkXGraph):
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
    if isinstance(place, str) and place.startswith("root:"):
        root = place.removeprefix("root:")
        named = any(isinstance(graph, Network) and root in graph.names for graph in graphs)
        return f"root:{plain_name(root)}" if named else place
    if isinstance(place, str | None):
        return place
    if isinstance(place, Iterable) and not isinstance(place, dict):
        return Starts.on(place, graphs)
    raise ValueError(f'place is text such as "root:NODE", or a list of nodes; not {place!r}')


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
    return {**inputs(options), "engine": options.get("engine") or "inproc"}
