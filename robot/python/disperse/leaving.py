"""Ctrl-C and SIGTERM in a robot process, which hands its robot over before it ends."""

import os
import signal

# A coordinator that is suspended, or of an earlier release, never lets a process go.
SECONDS_TO_LEAVE = 3


class Leaving:
    """Either signal makes `wakeup` readable, and ends the process SECONDS_TO_LEAVE later."""

    def __init__(self) -> None:
        self._caught = 0
        self.wakeup, written = os.pipe2(os.O_NONBLOCK | os.O_CLOEXEC)
        signal.set_wakeup_fd(written, warn_on_full_buffer=False)
        signal.signal(signal.SIGTERM, self._on_signal)
        if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:  # As it is in a background job.
            signal.signal(signal.SIGINT, self._on_signal)

    def _on_signal(self, number: int, _frame: object) -> None:
        if not self._caught:
            self._caught = number
            signal.signal(signal.SIGALRM, lambda *_: self.finish())
            signal.alarm(SECONDS_TO_LEAVE)

    def is_asked(self) -> bool:
        return self._caught != 0

    def drain_wakeup(self) -> None:
        os.read(self.wakeup, 4096)

    def finish(self) -> None:
        """If it is asked, ends the process by that signal, as its parent expects."""
        if self._caught:
            signal.signal(self._caught, signal.SIG_DFL)
            signal.raise_signal(self._caught)
