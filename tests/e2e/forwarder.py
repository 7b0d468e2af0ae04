"""A swarm's four ports, passed on as `docker -p` and `ssh -L` do it."""

import contextlib
import random
import selectors
import socket
import threading

CONTROL, PUBLISH, LISTEN, OBSERVE = range(4)


def listen_on_four_ports():
    while True:
        first, listeners = random.SystemRandom().randrange(10_000, 19_000), []
        try:
            listeners.extend(socket.create_server(("127.0.0.1", first + i)) for i in range(4))
        except OSError:
            for listener in listeners:
                listener.close()
        else:
            return first, listeners


class Forwarder:
    """It accepts every connection, and hangs up if the port is blocked or has nothing behind it."""

    def __init__(self, target=None, blocked=()):
        self.target = target
        self.blocked = set(blocked)
        self.hang_ups = self.connections = 0
        self._changed = threading.Condition()
        self._stopping = threading.Event()
        self._selector = selectors.DefaultSelector()
        self.port, listeners = listen_on_four_ports()
        self.address = f"tcp://127.0.0.1:{self.port}"
        for channel, listener in enumerate(listeners):
            self._selector.register(listener, selectors.EVENT_READ, (channel, None))
        self._thread = threading.Thread(target=self._relay, daemon=True)

    def __enter__(self):
        self._thread.start()
        return self

    def __exit__(self, *_):
        self._stopping.set()
        self._thread.join()

    def wait_for_hang_ups(self, count, seconds):
        with self._changed:
            assert self._changed.wait_for(lambda: self.hang_ups >= count, seconds)

    def wait_for_connections(self, count, seconds):
        with self._changed:
            assert self._changed.wait_for(lambda: self.connections >= count, seconds)

    def _accept(self, listener, channel):
        near = listener.accept()[0]
        with contextlib.suppress(OSError):
            if self.target and channel not in self.blocked:
                port = int(self.target.rpartition(":")[2]) + channel
                far = socket.create_connection(("127.0.0.1", port))
                for end, other in (near, far), (far, near):
                    end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    self._selector.register(end, selectors.EVENT_READ, (channel, other))
                with self._changed:
                    self.connections += 1
                    self._changed.notify_all()
                return
        near.close()
        with self._changed:
            self.hang_ups += 1
            self._changed.notify_all()

    def _carry(self, source, channel, sink):
        with contextlib.suppress(OSError):
            if channel not in self.blocked and (data := source.recv(1 << 16)):
                sink.sendall(data)
                return
        for end in source, sink:
            self._selector.unregister(end)
            end.close()

    def _relay(self):
        while not self._stopping.is_set():
            for key, _ in self._selector.select(0.05):
                channel, sink = key.data
                if sink is None:
                    self._accept(key.fileobj, channel)
                elif key.fileobj.fileno() >= 0:
                    self._carry(key.fileobj, channel, sink)
        for key in list(self._selector.get_map().values()):
            key.fileobj.close()
