"""A program's progress, in Jupyter, on a terminal, or now and then in a log."""

import html
import sys
import time
from typing import Any

BAR_WIDTH = 20
SECONDS_BETWEEN_LINES = 5


def ipython() -> Any:
    """The shell that runs this code, or None. Asking imports nothing."""
    module = sys.modules.get("IPython")
    return module and module.get_ipython()


class Progress:
    def __init__(self) -> None:
        self._display: Any = None
        self._on_terminal = False
        self._next_line = time.monotonic() + SECONDS_BETWEEN_LINES

    def show(self, done: int, total: int, text: str) -> None:
        if hasattr(ipython(), "kernel"):
            bar = f'<progress value="{done}" max="{total}"></progress> {html.escape(text)}'
            self._display_in_jupyter({"text/html": bar, "text/plain": text})
        elif sys.stderr.isatty():
            filled = "#" * (BAR_WIDTH * done // max(total, 1))
            print(f"\r[{filled:.<{BAR_WIDTH}}] {text}\033[K", end="", file=sys.stderr, flush=True)
            self._on_terminal = True
        elif time.monotonic() >= self._next_line:
            print(f"disperse: {text}", file=sys.stderr)
            self._next_line = time.monotonic() + SECONDS_BETWEEN_LINES

    def _display_in_jupyter(self, forms: dict[str, str]) -> None:
        if self._display:
            self._display.update(forms, raw=True)
        else:
            self._display = sys.modules["IPython"].display.display(forms, raw=True, display_id=True)

    def make_way(self) -> None:
        """For other text on the terminal."""
        if self._on_terminal:
            print("\r\033[K", end="", file=sys.stderr, flush=True)
        self._on_terminal = False

    def close(self) -> None:
        self.make_way()
        if self._display:
            self._display_in_jupyter({"text/html": "", "text/plain": ""})
