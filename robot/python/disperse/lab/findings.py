"""What check() and worst() give."""

from collections.abc import Hashable
from typing import Any

from disperse.lab.inputs import AlgorithmLike, run_options
from disperse.lab.job import LONGEST_ARGUMENT, Job, check_keywords
from disperse.lab.network import Network, nodes_called
from disperse.lab.result import Figures, Result
from disperse.lab.table import counted

OF_A_CASE = ("seed", "wake", "lose", "scheduler", "changes")
OF_A_SEARCH = ("algorithm", "timeout", "max_rounds")


class Case(Figures):
    """A graph with its ports, a start, a seed and an adversary, which run() plays again.

    From worst(), each key of `disperse worst --json` is an attribute too.
    """

    graph: str | Network
    place: list[Hashable]
    """The nodes on which robots 1, 2, ... start."""
    ports: dict[Hashable, list[Hashable]]
    """Each node's neighbours, behind its ports 1, 2, ..."""
    seed: int
    fault: str | None
    traceback: str
    """Of an exception in your algorithm; or empty."""

    def __init__(self, job: Job, figures: dict[str, Any], options: dict[str, Any]) -> None:
        case, given = figures.pop("case"), options.get("graph")
        nodes = nodes_called(case["names"], given)
        figures["place"] = [nodes[node] for node in case["start"]]
        graph = figures["graph"]
        if given is not None or len(graph) > LONGEST_ARGUMENT:
            graph = Network.with_ports(case["ports"], case["names"], given)
        super().__init__(figures, graph=graph)
        self._as_json = {**self._as_json, "case": case}
        self.ports = {nodes[a]: [nodes[b] for b in row] for a, row in enumerate(case["ports"])}
        self.traceback = job.traceback_of(self.fault)
        self._options = {key: getattr(self, key) for key in ("graph", "place", *OF_A_CASE)}
        self._options |= {key: options.get(key) for key in OF_A_SEARCH}
        self._options["no_shortcuts"] = figures.get("no_shortcuts")

    def run(
        self, algorithm: AlgorithmLike | None = None, *, quiet: bool = False, **options: object
    ) -> Result:
        """Plays the case, with the algorithm as it was then or with another, such as its repair.

        An exception in the algorithm is not raised, so that the run can be watched up to there.
        """
        check_keywords("run", options)
        if algorithm is not None:
            options["algorithm"] = algorithm
        return Result(run_options({**self._options, **options}), quiet)

    def to_networkx(self) -> Any:
        """The graph, without its ports."""
        import networkx

        return networkx.Graph(self.ports)

    def __repr__(self) -> str:
        edges = sum(map(len, self.ports.values())) // 2
        size = f"n = {len(self.ports)}, m = {edges}, k = {len(self.place)}"
        outcome = (
            self.fault or f"{counted(self.rounds, 'round')}, {counted(self.memory_bits, 'bit')}"
        )
        return f"<{self.algorithm} on a case of {size}: {outcome}>"


class Verdict(Figures):
    """From check(): the keys of `disperse check --json`, as attributes. True if it passed."""

    algorithm: str
    passed: bool
    cases: int
    """How many passed."""
    fault: str | None
    case: Case | None
    """The one that failed, made as small as it could be."""

    def __init__(self, job: Job, options: dict[str, Any]) -> None:
        figures = job.answer()
        case = None if figures["passed"] else Case(job, dict(figures), options)
        super().__init__({**figures, "case": figures.get("case")}, case=case)

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        if not self.case:
            return f"{self.algorithm} passed {counted(self.cases, 'case')}"
        calm = {"wake": "needed", "lose": "none", "scheduler": "all", "changes": "none"}
        shown = {key: getattr(self.case, key) for key in ("graph", "place", *OF_A_CASE)}
        case = ", ".join(
            f"{key}={value!r}" for key, value in shown.items() if value != calm.get(key)
        )
        return (
            f"{self.algorithm} failed after {counted(self.cases, 'good case')}\n"
            f"  case   {case}\n  fault  {self.fault}\n\n{self.case.traceback}"
        ).rstrip()
