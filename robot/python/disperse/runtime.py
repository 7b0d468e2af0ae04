"""The life of one robot process: it joins a swarm, and answers steps until it is dismissed."""

import contextlib
import copy
import json
import os
import secrets
import sys
import time
from dataclasses import dataclass
from datetime import datetime, timezone
from typing import Any

import zmq

import disperse.wire_pb2 as wire
from disperse.layout import Fault
from disperse.leaving import Leaving
from disperse.link import Bus, Channel, Control, Endpoint, Refused, Socket, parse
from disperse.stepper import Stepper

TOKEN_BYTES = 16
EXIT_NOT_DISPERSED, EXIT_BAD_INPUT = 1, 2
FIRST_PROBE_WAIT, LONGEST_PROBE_WAIT = 0.005, 0.5
SECONDS_OF_A_BLOCKED_BUS, SECONDS_BETWEEN_LOOKS = 4, 0.25


def log(text: str, failure: bool = False) -> None:
    """One line, which a terminal shows and never obeys. common/log.h gives the JSON's keys."""
    inert = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)
    line = f"disperse-robot: {inert}"
    if os.environ.get("DISPERSE_LOG") == "json":
        now = datetime.now(timezone.utc).isoformat(timespec="milliseconds").replace("+00:00", "Z")
        kind, level = ("failure", "error") if failure else ("note", "info")
        line = json.dumps(
            {"type": kind, "text": inert, "time": now, "level": level, "program": "disperse-robot"}
        )
    sys.stderr.write(line + "\n")


@dataclass(frozen=True)
class Options:
    patience: float
    quiet: bool
    stay: bool
    hello: Any  # with what disperse-robot knows: the host, the process and the ticket


class Robot:
    def __init__(self, stepper: Stepper, endpoint: Endpoint, options: Options) -> None:
        self._stepper = stepper
        self._endpoint = endpoint
        self._options = options
        self._leaving = Leaving()
        self._token = secrets.token_bytes(TOKEN_BYTES)
        self._control = Control(endpoint)
        self._exit_status: int | None = None
        self._last_note = ""

        self._enrolled = False  # the coordinator on this connection may know this process
        self._said_leave = False
        self._seated = False
        self._bus: Bus | None = None
        self._probing_since: float | None = None
        self._next_probe = 0.0
        self._step: Any = None  # the latest, until it is answered
        self._action: Any = None  # the latest, so that a slow algorithm is not run for each retry

    def run(self) -> int:
        while self._exit_status is None:
            seconds = self._run_timers()
            if self._leaving.is_asked():
                self._leave()
            if self._exit_status is None:
                self._wait_and_handle(seconds)
        self._leaving.finish()
        return self._exit_status

    def _wait_and_handle(self, seconds: float | None) -> None:
        control, bus = self._control, self._bus
        watched: list[Any] = [control.socket, control.monitor, self._leaving.wakeup]
        ready, _, _ = zmq.select(watched + ([bus.listen] if bus else []), [], [], seconds)
        if self._leaving.wakeup in ready:
            self._leaving.drain_wakeup()
        if bus and bus.listen in ready:
            self._on_bus(bus)
        if control.monitor in ready:
            self._on_connection_news()
        if control.socket in ready:
            self._on_message(parse(wire.ToRobot, control.socket.recv_multipart()[0]))
        if self._step is not None:
            self._answer(self._step)

    def _note(self, text: str, failure: bool = False) -> None:
        if text and text != self._last_note and not self._options.quiet:
            log(text, failure)
        self._last_note = text

    def _send(self, through: Socket, **body: Any) -> None:
        message = wire.FromRobot(token=self._token, **body)
        with contextlib.suppress(zmq.Again):  # The coordinator asks again for what is lost.
            through.send(message.SerializeToString(), zmq.NOBLOCK)

    # ---- Joining

    def _say_hello(self) -> None:
        description = self._stepper.description
        hello = wire.Hello(
            algorithm=description.name, hash=description.hash, description=description
        )
        hello.MergeFrom(self._options.hello)
        hello.version, hello.edition = self._stepper.protocol_version(), 0
        self._send(self._control.socket, hello=hello)
        self._enrolled, self._said_leave = True, False

    def _leave(self) -> None:
        """With nobody to hand its robot to, it ends at once."""
        if not self._control.connected or not self._enrolled:
            self._exit_status = EXIT_NOT_DISPERSED
        elif not self._said_leave:
            self._send(self._control.socket, leave=wire.Leave())
            self._said_leave = True

    def _say_ready(self) -> None:
        self._probing_since = None
        self._send(self._control.socket, ready=wire.Ready())

    def _leave_seat(self) -> None:
        if self._bus:
            self._bus.leave()
        self._seated = False
        self._bus = self._probing_since = self._step = self._action = None

    def _take_seat(self, welcome: Any) -> None:
        self._leave_seat()
        self._seated = True
        if not welcome.bus:
            self._say_ready()
            return
        self._bus = Bus(self._endpoint, welcome.robot)
        self._probing_since = time.monotonic()
        self._next_probe = self._probing_since + FIRST_PROBE_WAIT

    def _on_connection_news(self) -> None:
        self._control.update()
        if self._control.connected:
            self._last_note = ""
            self._say_hello()

    def _on_bus(self, bus: Bus) -> None:
        bus.drain()
        if self._probing_since is not None and bus.is_live():
            self._say_ready()

    def _on_message(self, message: Any) -> None:
        match message.WhichOneof("body"):
            case "step" if self._seated:
                self._step = message.step
            case "welcome":
                self._take_seat(message.welcome)
            case "wait":
                self._leave_seat()
                self._note(message.wait.reason)
            case "rejoin" if self._said_leave:
                self._enrolled = False
            case "rejoin" if self._enrolled:
                self._say_hello()
            case "bye":
                self._on_bye(message.bye)

    def _on_bye(self, bye: Any) -> None:
        if self._options.stay and not bye.for_good:
            self._leave_seat()
            self._enrolled = False
            self._note(f"{bye.reason or 'the run has ended'}; staying for the next run")
        elif bye.exit_status >= EXIT_BAD_INPUT:
            raise Refused(bye.reason)
        else:
            self._note(bye.reason, failure=bye.exit_status != 0)
            self._exit_status = bye.exit_status

    # ---- Stepping

    def _answer(self, step: Any) -> None:
        """Does nothing while the step must wait for the bus."""
        bus = None if step.direct else self._bus
        last = self._action
        if last is None or (last.round, last.wave) != (step.round, step.wave):
            heard = bus.hear(step) if bus else step.heard
            if heard is None:
                return
            self._action = self._stepper.step(step, heard)
        self._step = None

        action = self._action
        if bus and action.said:
            self._send(bus.publish, speech=wire.Speech(round=step.round, broadcasts=action.said))
            action = copy.deepcopy(action)
            action.ClearField("said")
        self._send(self._control.socket, action=action)

    # ---- Timers

    def _run_timers(self) -> float | None:
        """Returns how long to wait. A robot at work has no timer."""
        now = time.monotonic()
        if not self._control.connected:
            self._mind_absence(now - self._control.alone_since)
        if self._bus is None or self._probing_since is None:
            return None if self._control.connected else SECONDS_BETWEEN_LOOKS
        if now >= self._next_probe:
            self._probe(self._bus, now - self._probing_since)
        return max(self._next_probe - now, 0.001)

    def _probe(self, bus: Bus, so_far: float) -> None:
        self._send(bus.publish, speech=wire.Speech())
        self._next_probe = time.monotonic() + min(so_far, LONGEST_PROBE_WAIT)
        if so_far > SECONDS_OF_A_BLOCKED_BUS and self._control.connected:
            ends = map(self._endpoint.address, (Channel.PUBLISH, Channel.LISTEN))
            self._note(f"the bus does not answer; are {' and '.join(ends)} open?")

    def _mind_absence(self, alone: float) -> None:
        address = self._endpoint.address()
        patience = self._options.patience
        if patience and alone >= patience:
            log(
                f"no coordinator at {address} for {patience:g} s; giving up (--patience)",
                failure=True,
            )
            self._exit_status = EXIT_NOT_DISPERSED
        elif not self._options.quiet and (cause := self._control.inquire()):
            self._note(f"waiting for the coordinator at {address}: {cause}")


def main(
    path: str, address: str, family: str, patience: str, volume: str, runs: str, hello: str
) -> int:
    known = wire.Hello.FromString(bytes.fromhex(hello))
    options = Options(float(patience), volume == "quiet", runs == "stay", known)
    try:
        endpoint = Endpoint(address, family == "ipv6", os.environ.pop("DISPERSE_INVITE", ""))
        return Robot(Stepper(path), endpoint, options).run()
    except (Fault, Refused, OSError, zmq.ZMQError) as error:
        log(str(error), failure=True)
        return EXIT_BAD_INPUT
