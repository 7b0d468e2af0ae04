"""The commands as functions. Each starts the C program, so no crash can take a notebook with it.

commands    run, sweep, check and worst
inputs      Python's objects as values of options
job         one start of the program: its options, files, messages and end
network     a NetworkX graph as a file, and its nodes as names
packing     a class as a file
result      a run, with its record and its page
findings    what check and worst give
table       rows
progress    a bar, in a terminal or in Jupyter
"""

from disperse.lab.commands import check, run, sweep, worst
from disperse.lab.findings import Case, Verdict
from disperse.lab.result import AlgorithmError, Result
from disperse.lab.table import Sweep, Table

__all__ = [
    "AlgorithmError",
    "Case",
    "Result",
    "Sweep",
    "Table",
    "Verdict",
    "check",
    "run",
    "sweep",
    "worst",
]
