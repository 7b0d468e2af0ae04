"""Prints the table of docs/watching.md: /usr/bin/python3 tests/e2e/viewer_benchmark.py"""

import json
import os
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

from support import BIN, Background
from viewer import Page, open_browser, url_of

SWARM = ["--graph", "grid:100x50", "--place", "clusters:8", "--engine", "inproc", "--json"]

# Jumps about the timeline, and times each jump until the frame that shows it has been painted.
SCRUB = """
const done = arguments[0], timeline = document.getElementById('timeline'), times = [];
const frame = () => new Promise(requestAnimationFrame);
(async () => {
  for (let jump = 1; jump <= 50; jump++) {
    await frame();
    const start = performance.now();
    timeline.value = Math.round(timeline.max * (jump * 0.618 % 1));
    timeline.dispatchEvent(new Event('input'));
    await frame();
    await new Promise(setTimeout);
    times.push(performance.now() - start);
  }
  done(times);
})();
"""


def busy_seconds(page):
    """Of the page's main thread, which here also paints."""
    metrics = page.browser.execute_cdp_cmd("Performance.getMetrics", {})["metrics"]
    return next(metric["value"] for metric in metrics if metric["name"] == "ThreadTime")


def measure(page, record, algorithm):
    command = [BIN / "disperse", "run", *SWARM, "--algorithm", algorithm, "--record", record]
    run = json.loads(subprocess.check_output(command, stderr=subprocess.DEVNULL))
    began = time.monotonic()
    viewer = Background([BIN / "disperse", "view", record, "--listen", "127.0.0.1:0"])
    try:
        page.open(url_of(viewer))
        first = time.monotonic() - began
        page.wait_for_text("#outcome", "dispersed")
        page.rendered()
        whole = time.monotonic() - began
        page.browser.execute_cdp_cmd("Performance.enable", {})
        before = busy_seconds(page)
        jumps = page.browser.execute_async_script(SCRUB)
        work = (busy_seconds(page) - before) / len(jumps)
        reading = sum(map(int, Path(f"/proc/{viewer.pid}/stat").read_text().split()[13:15]))
    finally:
        viewer.stop()
    cells = [
        f"`{algorithm}`",
        f"{run['steps']:,}",
        f"{record.stat().st_size / 1e6:.0f} MB",
        f"{first:.1f} s",
        f"{whole:.1f} s ({reading / os.sysconf('SC_CLK_TCK'):.1f} s)",
        f"{statistics.median(jumps):.0f} ms ({1000 * work:.0f} ms)",
    ]
    print("|", " | ".join(cells), "|")


def main():
    print("| algorithm | steps | record | first picture | whole run (CPU) | a jump (CPU) |")
    print("| --- " * 6 + "|")
    with tempfile.TemporaryDirectory() as folder, open_browser() as browser:
        for algorithm in ["dfs", "bfs"]:
            measure(Page(browser, folder), Path(folder) / f"{algorithm}.rec", algorithm)


if __name__ == "__main__":
    main()
