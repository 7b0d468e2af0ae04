"""Runs steps again for `disperse check`. tools/check/witness_process.h specifies the frames."""

import ctypes
import os
import signal
import sys
import threading
from collections.abc import Iterator
from typing import Any

import disperse.wire_pb2 as wire
from disperse.layout import Fault
from disperse.stepper import Stepper
from disperse.worker import SIZE, Line

PR_SET_PDEATHSIG = 1


def _steps_in(batch: bytes) -> Iterator[Any]:
    end = 0
    while end < len(batch):
        start = end + SIZE.size
        end = start + SIZE.unpack_from(batch, end)[0]
        yield wire.Step.FromString(batch[start:end])


def _serve(line: Line, stepper: Stepper) -> bool:
    """True when asked to make way for a process that has run no step."""
    line.send(b"D")
    for kind, body in line.frames():
        if kind == b"N":
            return True
        # One answer to a frame, so that it is plain which step crashes or hangs.
        for step in _steps_in(body):
            try:
                action = stepper.step_warily(step).SerializeToString()
                line.send(b"S", SIZE.pack(len(action)) + action)
            except Fault as fault:
                line.send(b"F", str(fault).encode())
    return False


def main(path: str, descriptor: str) -> int:
    line = Line(descriptor)
    if not (stepper := line.load(path)):
        return 1
    if threading.active_count() > 1:  # A fork would lack the threads that the file has started.
        if not _serve(line, stepper):
            os._exit(1)
        os.set_inheritable(int(descriptor), True)
        os.execv(sys.executable, sys.orig_argv)
    while fork := os.fork():
        if os.waitpid(fork, 0)[1] != 0:
            return 1
    ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGKILL)
    os._exit(0 if _serve(line, stepper) else 1)
