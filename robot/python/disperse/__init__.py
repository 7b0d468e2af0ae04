"""Algorithms for Disperse in Python: subclass Algorithm, and give the file to --algorithm."""

from disperse.model import (
    Algorithm,
    Group,
    Known,
    Message,
    Neighbour,
    ParentPort,
    Size,
    Status,
    View,
    bits,
)

__all__ = [
    "Algorithm",
    "Group",
    "Known",
    "Message",
    "Neighbour",
    "ParentPort",
    "Size",
    "Status",
    "View",
    "bits",
]
