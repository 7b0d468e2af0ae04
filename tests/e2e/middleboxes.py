"""Things to put between robots and their coordinator, on ipc sockets in a test's folder.

Robots connect to `front`, and the coordinator listens on `back`.
"""

import contextlib
import os
import random
import selectors
import signal
import socket
import struct
import threading
from functools import partial

import zmq
from protocol import messages

CHANNELS = ["", ".publish", ".listen"]


class Middlebox:
    def __init__(self, folder, seed):
        # Short paths: a socket's holds 107 bytes, and pytest's folders can be long.
        self._folder = os.open(folder, os.O_RDONLY)
        self.front = f"/proc/{os.getpid()}/fd/{self._folder}/front{seed}"
        self.back = f"/proc/{os.getpid()}/fd/{self._folder}/back{seed}"
        self.random = random.Random(seed)
        self.stopping = threading.Event()
        self._thread = threading.Thread(target=self.relay, daemon=True)

    def __enter__(self):
        self._thread.start()
        return self

    def __exit__(self, *_):
        self.stopping.set()
        self._thread.join()
        os.close(self._folder)

    def relay(self):
        raise NotImplementedError


class FaultyBus(Middlebox):
    """Drops, doubles and delays a share of the bus's messages, both ways."""

    def __init__(self, folder, seed, share):
        super().__init__(folder, seed)
        self.share = share
        self.faults = {"drop": 0, "double": 0, "delay": 0}
        self.seen = {".publish": [], ".listen": []}
        self._held = {".publish": [], ".listen": []}
        self._context = zmq.Context()
        self._poller = zmq.Poller()
        self._handlers = {}

    def _on_message(self, source, handle):
        self._poller.register(source, zmq.POLLIN)
        self._handlers[source] = handle

    def _connect_control(self):
        os.symlink(self.back, self.front)

    def _forward(self, channel, message, sink):
        self.seen[channel].append(message[-1])
        fault = self.random.choice(list(self.faults)) if self.random.random() < self.share else None
        if fault:
            self.faults[fault] += 1
        if fault == "delay":
            self._held[channel].append(message)
        elif fault != "drop":
            # What was held back comes in a later round, before or after its own message.
            batch = [message] * (2 if fault else 1) + self._held[channel]
            self._held[channel] = []
            self.random.shuffle(batch)
            for each in batch:
                sink.send_multipart(each)

    def relay(self):
        self._connect_control()
        up_in, up_out, down_in, down_out = (
            self._context.socket(kind) for kind in (zmq.SUB, zmq.PUB, zmq.SUB, zmq.PUB)
        )
        up_in.bind(f"ipc://{self.front}.publish")
        up_out.connect(f"ipc://{self.back}.publish")
        down_in.connect(f"ipc://{self.back}.listen")
        down_out.bind(f"ipc://{self.front}.listen")
        for source, channel, sink in (up_in, ".publish", up_out), (down_in, ".listen", down_out):
            source.subscribe(b"")
            self._on_message(source, partial(self._forward, channel, sink=sink))
        while not self.stopping.is_set():
            for source, _ in self._poller.poll(50):
                self._handlers[source](source.recv_multipart())
        self._context.destroy(linger=0)


class SoleBus(FaultyBus):
    """A sound bus with no way round it: the direct steps that follow any delay are dropped."""

    def __init__(self, folder):
        super().__init__(folder, seed=1, share=0)
        self._lines = {}  # to the coordinator, by a robot's route

    def _connect_control(self):
        self._robots = self._context.socket(zmq.ROUTER)
        self._robots.bind(f"ipc://{self.front}")
        self._on_message(self._robots, self._from_robot)

    def _from_robot(self, message):
        route, body = message
        if route not in self._lines:
            self._lines[route] = self._context.socket(zmq.DEALER)
            self._lines[route].connect(f"ipc://{self.back}")
            self._on_message(self._lines[route], partial(self._to_robot, route))
        self._lines[route].send(body)

    def _to_robot(self, route, message):
        if not messages().ToRobot.FromString(message[0]).step.direct:
            self._robots.send_multipart([route, *message])


class Assassin(Middlebox):
    """Relays raw bytes, and at seeded messages kills the robot that sends or is to get them, just
    before or just after passing them on. So robots die at every point of a round."""

    def __init__(self, folder, seed, quota):
        super().__init__(folder, seed)
        self.quota = quota
        self.armed = threading.Event()
        self.killed = []
        self._safe_until = {}  # by process; five deaths in one step would count as a crash loop
        self._countdown = self.random.randint(1, 20)
        self._selector = selectors.DefaultSelector()
        for channel in CHANNELS:
            listener = socket.socket(socket.AF_UNIX)
            listener.bind(self.front + channel)
            listener.listen(256)
            self._selector.register(listener, selectors.EVENT_READ, (self._accept, channel))

    def _accept(self, listener, channel):
        robot, coordinator = listener.accept()[0], socket.socket(socket.AF_UNIX)
        coordinator.connect(self.back + channel)
        pid = struct.unpack("3i", robot.getsockopt(socket.SOL_SOCKET, socket.SO_PEERCRED, 12))[0]
        self._safe_until.setdefault(pid, len(self.killed) + 2 if self.killed else 0)
        self._selector.register(robot, selectors.EVENT_READ, (self._carry, (coordinator, pid)))
        self._selector.register(coordinator, selectors.EVENT_READ, (self._carry, (robot, pid)))

    def _is_doomed(self, pid):
        if not self.armed.is_set() or len(self.killed) == self.quota or pid in self.killed:
            return False
        self._countdown -= 1
        return self._countdown <= 0 and len(self.killed) >= self._safe_until[pid]

    def _carry(self, source, route):
        sink, pid = route
        data = b""
        with contextlib.suppress(OSError):
            data = source.recv(1 << 16)
            doomed = data and self._is_doomed(pid)
            if not doomed or self.random.random() < 0.5:
                sink.sendall(data)
            if doomed:
                os.kill(pid, signal.SIGKILL)
                self.killed.append(pid)
                self._countdown = self.random.randint(1, 20)
                data = b""
        if not data and source.fileno() >= 0:
            for end in (source, sink):
                self._selector.unregister(end)
                end.close()

    def relay(self):
        while not self.stopping.is_set():
            for key, _ in self._selector.select(0.05):
                handle, argument = key.data
                handle(key.fileobj, argument)
        for key in list(self._selector.get_map().values()):
            key.fileobj.close()
