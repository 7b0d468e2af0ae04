"""Hosts on the viewer's page, in Chromium."""

import json
import os
import re
import signal

import pytest
from support import PATIENCE
from test_view_figures import Typeset
from viewer import END, serve
from watching import MEETING, events, record

pytest_plugins = ["viewer_fixtures"]

# A name that would do harm if HTML, SVG or TeX obeyed it.
ODD = r"<b>&\input{x}%$"
WALKER = """
import os, time
from disperse import Algorithm

class Walker(Algorithm, name="walker"):
    def act(self, view):
        time.sleep(float(os.environ["LAG"]))
        if view.round >= self.id:
            self.settle()
        else:
            self.move(view.degree)
"""


def cards(page):
    """By host: what its card says."""
    return dict(zip(page.texts(".host h3"), page.texts(".host"), strict=True))


def card(page, name):
    return f".host:nth-child({page.texts('.host h3').index(name) + 1})"


@pytest.fixture
def hosts(coordinator, start, disperse, tmp_path):
    """Records run.rec, with two robots on lab1 and one on a slow host, and gives its roster."""
    (tmp_path / "walker.py").write_text(WALKER)
    walker = ["--algorithm", "walker.py"]
    hub, address = coordinator("--graph", "path:4", "--robots", 3, "--record", "run.rec", *walker)
    for name, count, lag in ("lab1", 2, "0"), (ODD, 1, "0.4"):
        joining = ["--connect", address, "--name", name, "--count", count, *walker]
        start("disperse-robot", *joining, env={**os.environ, "LAG": lag})
    hub.finish()
    roster = json.loads(disperse("hosts", "run.rec", "--json").stdout)["hosts"]
    return {host["name"]: host for host in roster}


def test_a_saved_page_names_the_slow_host_and_colours_robots_by_host(page, hosts, show, tmp_path):
    show()
    assert page.text("#slow-count") == "1"
    page.click("#hosts-tab")
    assert (page.texts(".host.slow h3"), page.text("#roster-sum")) == ([ODD], "2 hosts · 3 robots")
    for name, text in cards(page).items():
        assert f"Runs {len(hosts[name]['robots'])} robot" in text
        assert f"Traffic {hosts[name]['messages']} messages {hosts[name]['bytes']} B" in text
    assert not page.find(".host .drain").is_displayed()

    page.press(END)
    page.click("#by-host")
    assert set(page.texts(".group")) == {"lab1 (2)", f"{ODD} (1)"}
    picture = page.save()
    colours = [group.get("fill") for _, group in picture.parts("host-colour")]
    legend = dict(zip(picture.texts("host"), colours, strict=True))
    assert len(set(colours)) == 2
    nodes = picture.points("nodes")
    for (x, y), (_, group) in zip(picture.points("settled"), picture.parts("settled"), strict=True):
        robot = nodes.index((x, y)) + 1
        [name] = [name for name, host in hosts.items() if robot in host["robots"]]
        assert group.get("fill") == legend[name] == page.colour_at("picture", (x, y + 12))
    page.click("#save-picture")
    assert ODD in Typeset(tmp_path, page.download("#save-tex")[1]).labels()
    page.click("#close-export")

    page.click("#robot-tab")
    page.type("#robot-id", str(hosts[ODD]["robots"][0]))
    assert page.text(".its-host") == f"It runs on the host {ODD}."


def test_messages_have_their_host_and_time_and_are_filtered_by_host(page, hosts, show, disperse):
    def stamps(*arguments):
        return [f"{e['time']:.6f} s · {e['host']}" for e in events(disperse, "--times", *arguments)]

    show()
    page.click_kind("action")
    page.choose("#log-host", ODD)
    shown = ["--kind", "action,settled", "--host", ODD]
    assert page.texts(".row .stamp") == stamps(*shown) != []

    page.click("#sequence-tab")
    assert page.save("#save-sequence").texts("stamp") == stamps("--kind", "all")
    page.choose("#sequence-host", "lab1")
    diagram = page.save("#save-sequence")
    assert diagram.texts("stamp") == stamps("--kind", "all", "--host", "lab1")
    assert diagram.texts("lane") == ["coordinator", *map(str, hosts["lab1"]["robots"]), "others"]


def test_a_run_in_process_has_no_hosts(page, result, show):
    record(result, *MEETING)
    show()
    assert not any(page.find(part).is_displayed() for part in ("#hosts-tab", "#log-host"))
    assert set(page.texts(".row .stamp")) == {""}


def test_hosts_are_shown_while_they_gather_for_this_run_or_the_next(
    page, coordinator, start, result
):
    def gather(name, listen):
        hub, address = coordinator(
            "--graph", "path:4", "--robots", "joined", "--gather", PATIENCE, listen=listen
        )
        return (
            hub,
            address,
            start("disperse-robot", "--connect", address, "--name", name, "--count", 2),
        )

    def drain(host):
        page.click(".host .drain")
        host.finish()

    hub, address, lab1 = gather("lab1", "tcp://127.0.0.1:0")
    page.browser.get(serve(start, "--connect", address))
    page.wait_for_text("#gathering", "Waiting for robots: 2 so far.*lab1 Drain Runs 2 spares")
    drain(lab1)
    hub.signal(signal.SIGKILL)
    hub.finish(-signal.SIGKILL)

    result(*MEETING, "--engine", "inproc", "--observe", address, "--await-observer")
    page.wait_for_text("#standing", "The run is over")
    assert not any(page.find(part).is_displayed() for part in ("#gathering", "#hosts-tab"))

    *_, lab2 = gather("lab2", address)
    page.wait_for_text("#status", "The next run is waiting .*2 so far")
    page.click("#hosts-tab")
    assert list(cards(page)) == ["lab2"]
    drain(lab2)


def test_a_presenter_drains_and_revokes_hosts(page, coordinator, start, disperse, tmp_path):
    def join(name, count):
        invitation = disperse("invite", "--connect", address, "--keys", "keys", "--name", name)
        (tmp_path / name).write_text(invitation.stdout)
        return start("disperse-robot", "--invite", name, "--count", count)

    disperse("keys", "keys")
    _, address = coordinator("--graph", "path:5", "--robots", 4, "--open", "--keys", "keys")
    lab1 = join("lab1", 2)
    presenting = serve(start, "--connect", address, "--keys", "keys")
    page.open(presenting)
    page.wait_for_text("#status", "The swarm is waiting .*have 2 of 4")
    page.wait_for_text(".host", "lab1 .*Runs 2 robots IDs 1-2")
    assert page.find(".host").is_displayed()

    lab2 = join("lab2", 2)
    page.wait_for_text("#standing", "The swarm is at rest")
    page.click("#by-host")
    page.wait_for_text(".groups", r"lab1 \(2\) lab2 \(2\)")

    join("lab3", 2)
    page.wait_for_text("#roster-sum", "3 hosts · 4 robots · 2 spares")
    page.click(f"{card(page, 'lab1')} .drain")
    lab1.finish()
    page.wait_for_text(".groups", r"^host lab2 \(2\) lab3 \(2\)$")  # Though they took no step.
    page.wait_for_text(".host.gone h3", "^lab1$")

    page.click(f"{card(page, 'lab2')} .revoke")
    page.click(f"{card(page, 'lab2')} .cancel")
    assert not page.find(f"{card(page, 'lab2')} .confirm").is_displayed()
    assert "revoked" not in disperse("invite", "--keys", "keys", "--list").stdout
    page.click(f"{card(page, 'lab2')} .revoke")
    page.click(f"{card(page, 'lab2')} .confirm")
    lab2.finish(status=2)
    assert "revoked" in disperse("invite", "--keys", "keys", "--list").stdout

    page.browser.execute_script("sessionStorage.clear()")
    page.open(presenting.partition("?")[0])
    page.click("#hosts-tab")
    assert list(cards(page)) == ["lab1", "lab2", "lab3"]
    assert not page.find(f"{card(page, 'lab3')} .drain").is_displayed()


def test_the_page_says_what_a_run_waits_for(page, coordinator, start, disperse):
    def assert_says(state, cause):
        page.wait_for_text("#standing", f"The swarm is {state}")
        status = json.loads(disperse("steer", "--connect", address, "status", "--json").stdout)
        assert page.text("#outcome") == status["state"] == state
        assert re.search(cause, page.text("#advice"))
        assert re.search(cause, status["waiting_for"])

    _, address = coordinator("--graph", "path:400", "--robots", 2, "--paused", "--wake", "all")
    robots = [start("disperse-robot", "--connect", address, "--name", n) for n in ("a", "b")]
    page.open(serve(start, "--connect", address))
    page.wait_for_text("#standing", "The swarm is paused")
    disperse("steer", "--connect", address, "drain:a")
    robots[0].finish()
    page.click("#play")
    assert_says("waiting", r"robot \d")

    robots[1].signal(signal.SIGSTOP)
    start("disperse-robot", "--connect", address, "--name", "c")
    assert_says("stalled", r"process \d+ on b")
    robots[1].signal(signal.SIGCONT)
    page.wait_for_text("#outcome", "dispersed")
    page.click("#hosts-tab")
    page.wait(lambda: {"b", "c"} <= set(cards(page)), "the roster of the run that has ended")
