"""Prints the table of docs/watching.md: /usr/bin/python3 tests/e2e/viewer_benchmark.py

DISPERSE_BUILD names another build to measure.
"""

import json
import os
import subprocess
import tempfile
import time
from pathlib import Path

from support import BIN, Background
from viewer import Page, open_browser, url_of

SWARM = ["--graph", "grid:100x50", "--place", "clusters:8", "--engine", "inproc", "--json"]

JUMPS = 100

# One jump across the timeline in each frame. The browser starts a frame only when those before it
# are on their way to the screen, so the time for them all includes painting and compositing.
SCRUB = """
const [jumps, done] = arguments, timeline = document.getElementById('timeline');
const shown = () => new Promise(resolve => requestAnimationFrame(() => setTimeout(resolve)));
(async () => {
  await shown();
  const start = performance.now();
  for (let jump = 1; jump <= jumps; jump++) {
    timeline.value = Math.round(timeline.max * (jump * 0.618 % 1));
    const round = timeline.value;
    timeline.dispatchEvent(new Event('input'));
    await shown();
    if (document.getElementById('round').textContent.replaceAll(',', '') !== round) return done(0);
  }
  await shown();
  done((performance.now() - start) / 1000);
})();
"""


def main_thread_seconds(page):
    metrics = page.browser.execute_cdp_cmd("Performance.getMetrics", {})["metrics"]
    return next(metric["value"] for metric in metrics if metric["name"] == "ThreadTime")


def processor_seconds(pid):
    """Of a process and its living descendants."""
    process = Path(f"/proc/{pid}")
    try:
        ticks = sum(map(int, (process / "stat").read_text().rpartition(")")[2].split()[11:15]))
        children = " ".join(path.read_text() for path in process.glob("task/*/children"))
    except OSError:  # It has just ended, and its parent has its time.
        return 0
    return ticks / os.sysconf("SC_CLK_TCK") + sum(map(processor_seconds, children.split()))


def scrub(page):
    """Seconds for a frame: by the clock, of the page's main thread, and of the whole browser."""
    page.browser.execute_cdp_cmd("Performance.enable", {})
    driver = page.browser.service.process.pid
    thread, browser = main_thread_seconds(page), processor_seconds(driver)
    elapsed = page.browser.execute_async_script(SCRUB, JUMPS)
    assert elapsed, "a frame did not show its jump"
    spent = elapsed, main_thread_seconds(page) - thread, processor_seconds(driver) - browser
    return [seconds / JUMPS for seconds in spent]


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
        frame, thread, browser = scrub(page)
        reading = processor_seconds(viewer.pid)
    finally:
        viewer.stop()
    cells = [
        f"`{algorithm}`",
        f"{run['steps']:,}",
        f"{record.stat().st_size / 1e6:.0f} MB",
        f"{first:.1f} s",
        f"{whole:.1f} s ({reading:.1f} s)",
        f"{1 / frame:.0f}",
        f"{1000 * thread:.0f} ms, {1000 * browser:.0f} ms",
    ]
    print("|", " | ".join(cells), "|")


def main():
    opening = "algorithm | steps | record | first picture | whole run (CPU)"
    print(f"| {opening} | frames a second | a frame's CPU |")
    print("| --- " * 7 + "|")
    with tempfile.TemporaryDirectory() as folder, open_browser() as browser:
        for algorithm in ["dfs", "bfs"]:
            measure(Page(browser, folder), Path(folder) / f"{algorithm}.rec", algorithm)


if __name__ == "__main__":
    main()
