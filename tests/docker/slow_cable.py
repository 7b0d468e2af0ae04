"""A link that holds every frame for a while, for kernels that lack netem. It needs root."""

import collections
import contextlib
import fcntl
import os
import select
import struct
import threading
import time

TUNSETIFF, IFF_TAP, IFF_NO_PI = 0x400454CA, 0x0002, 0x1000


def open_tap(name):
    tap = os.open("/dev/net/tun", os.O_RDWR)
    fcntl.ioctl(tap, TUNSETIFF, struct.pack("16sH22x", name.encode(), IFF_TAP | IFF_NO_PI))
    return tap


class SlowCable:
    """Two interfaces on the calling thread's network. What enters one leaves the other later."""

    def __init__(self, one_name, other_name, seconds):
        one, other = open_tap(one_name), open_tap(other_name)
        self._far_end = {one: other, other: one}
        self._seconds = seconds
        self._is_cut = threading.Event()
        self._thread = threading.Thread(target=self._carry, daemon=True)
        self._thread.start()

    def _carry(self):
        under_way = collections.deque()
        while not self._is_cut.is_set():
            wait = max(0, under_way[0][0] - time.monotonic()) if under_way else 0.1
            for end in select.select(list(self._far_end), [], [], wait)[0]:
                frame = os.read(end, 1 << 16)
                under_way.append((time.monotonic() + self._seconds, self._far_end[end], frame))
            while under_way and under_way[0][0] <= time.monotonic():
                _, end, frame = under_way.popleft()
                with contextlib.suppress(OSError):  # That interface is down.
                    os.write(end, frame)

    def cut(self):
        self._is_cut.set()
        self._thread.join()
        for end in self._far_end:
            os.close(end)
