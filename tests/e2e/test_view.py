"""The viewer's page, in headless Chromium."""

import json
import math
import signal
from xml.etree import ElementTree

import pytest
from support import BUILD
from viewer import END, HOME, LEFT, RIGHT, UP, serve
from watching import GRID, IMAGE, MEETING, SCRIPT, events, record, record_odd_names, start_observed

pytest_plugins = ["viewer_fixtures"]


def test_stepping_through_a_served_record(page, result, start):
    record(result, *MEETING)
    page.open(serve(start, "run.rec"))
    assert page.text("h1") == "dfs on path:6"
    assert page.text("#outcome") == "dispersed in 12 rounds"
    assert (page.round(), page.text("#settled")) == (0, "0 of 6")
    assert page.save().texts("count") == ["3", "3"]

    page.click("#forward")
    page.press(RIGHT)
    assert (page.round(), page.text("#settled")) == (2, "4 of 6")
    assert page.text(".groups") == "CID 1 (3) 4 (3)"
    picture = page.save()
    assert picture.node_numbers("settled") == [0, 1, 2, 3]
    assert picture.tree() == {(1, 0), (2, 3)}
    colours = [group.get("fill") for _, group in picture.parts("settled")]
    assert colours[0] == colours[1] != colours[2] == colours[3]
    on_screen = [page.colour_at("picture", (x, y + 12)) for x, y in picture.points("settled")]
    assert on_screen == colours

    page.press("]")
    assert (page.round(), page.text("#messages"), page.text("#broadcasts")) == (
        3,
        "20",
        "2 on the bus",
    )
    assert page.save().node_numbers("collision") == [1]
    page.press(LEFT)
    assert page.save().node_numbers("collision") == []
    page.press(END)
    assert (page.round(), page.text("#settled")) == (12, "6 of 6")
    assert page.text(".bound") == "Rounds 30% of 8·min(m, kΔ) = 40"
    page.click(".mark")
    assert page.round() == 3


def test_playing_and_pausing(page, result, show):
    rounds = record(result, *GRID)["rounds"]
    show()
    page.press(" ")
    page.wait(lambda: page.round() > 0)
    page.click("#play")
    assert page.find("#play").get_attribute("aria-label") == "Play"
    assert page.round() < rounds
    page.press(UP * 9 + " ")
    page.wait(lambda: page.round() == rounds)
    assert page.find("#speed").get_attribute("value") == "2500"
    page.press(HOME)
    assert page.round() == 0


def test_scrubbing_shows_what_the_export_says(page, disperse, result, show):
    run = record(result, "--graph", "grid:20x20", "--place", "clusters:4", "--algorithm", "bfs")
    header, *rounds, _ = map(json.loads, disperse("export", "run.rec").stdout.splitlines())
    show()
    width = page.find("#timeline").size["width"]
    for share in [0.9, 0.2, 0.55]:
        page.drag("#timeline", (width / 3, 10), (round((share - 1 / 3) * width), 0))
        now = page.round()
        assert now / run["rounds"] == pytest.approx(share, abs=0.03)
        where = list(header["start"])
        for robot, port in (
            move for each in rounds if each["round"] <= now for move in each["moves"]
        ):
            where[robot - 1] = header["ports"][where[robot - 1]][port - 1]
        for robot in [7, 205, 400]:
            page.browser.execute_script(f"location.hash = 'robot={robot}'")
            page.wait_for_text(".whereabouts", f"Robot {robot} is")
            assert f"on node {where[robot - 1]}," in page.text(".whereabouts") + ","


def test_a_click_shows_a_robots_memory(page, result, show):
    record(result, *MEETING)
    show()
    page.go_to(3)
    page.click_picture(page.save().points("nodes")[2])
    assert page.text(".whereabouts") == "Robot 5 is settled, on node 2"
    memory = page.memory()
    assert [memory[name] for name in ["state", "CID", "CID_old", "parent"]] == [
        "settled",
        "1",
        "4",
        "2",
    ]
    assert page.texts(".memory .fresh dt") == ["CID", "TID_Collect", "collect_child"]
    page.press(LEFT)
    assert page.memory()["CID"] == "4"

    page.press(HOME)
    token = page.save().parts("count")[1][0]
    page.click_picture((float(token.get("x")), float(token.get("y"))))
    assert page.text(".whereabouts") == "Robot 4 is roaming, on node 3"
    assert page.texts(".company button") == ["5", "6"]
    assert page.memory()["state"] == "start"

    page.point(".company button", (5, 5), lambda pointer: pointer.click_and_hold())
    page.go_to(1)  # The buttons are made anew before the release.
    page.actions().release().perform()
    assert page.text(".whereabouts").startswith("Robot 5 ")

    page.press(HOME)
    finger = "new PointerEvent('pointerdown', { pointerType: 'touch' })"
    page.browser.execute_script(
        f"document.querySelector('.company button').dispatchEvent({finger})"
    )
    page.rendered()
    page.click(".company button")  # A finger's click goes to whatever is there when it lifts.
    assert page.text(".whereabouts").startswith("Robot 4 ")


def test_the_log_is_filtered_by_kind_and_robot(page, result, show):
    record(result, *MEETING)
    show()
    page.go_to(3)
    assert page.texts(".row.present") == [
        "3 1 → all Subsume(1, 4) 12 B",
        "3 4 → all Subsume(4, 1) 12 B",
        "3 4 collision of groups 1 and 4 on node 1",
    ]
    page.type("#log-robots", "4")
    for kind in ["collision", "Subsume", "action"]:
        page.click_kind(kind)
    assert page.texts(".row.present .said") == [
        "Action(superseded in this round)",
        "Action(stay, sleep; state=subsumed CID=1)",
    ]
    assert set(page.texts(".row .route")) == {"4 → coord", "4"}
    page.point("#log", (5, 5))
    page.wait(lambda: page.texts(".row .when")[-1] == "11", "the rows that are out of sight")
    page.click(".row:last-child")
    assert page.round() == 11
    page.type("#log-robots", "x")
    assert page.find("#log-robots").get_attribute("aria-invalid") == "true"


def test_a_sequence_diagram_of_chosen_robots_and_rounds(page, result, show):
    record(result, *MEETING)
    show()
    page.click("#sequence-tab")
    page.type("#sequence-robots", "1,3")
    page.type("#sequence-rounds", "2-3")
    diagram = page.save("#save-sequence")
    assert diagram.texts("lane") == ["coordinator", "1", "3", "others"]
    assert diagram.texts("round") == ["round 2", "round 3"]
    assert diagram.texts("said")[:2] == [
        "View(degree 2, entered by 1, 2 robots) on node 1",
        "Action(port 2)",
    ]
    page.click("#sequence-steps")
    assert page.save("#save-sequence").texts("said") == ["Subsume(1, 4)", "4: Subsume(4, 1)"]


def test_a_close_look_shows_ports(page, result, show):
    record(result, "--graph", "grid:21x21")
    show()
    far = page.save()
    assert not far.texts("port")
    page.press("++++")
    near = page.save()
    assert set(near.texts("port")) == {"1", "2", "3", "4"}
    assert "220" in near.texts("name")
    page.press("0")
    page.drag(".picture", (200, 200), (10, 5))
    x, y = far.points("nodes")[0]
    assert page.save().points("nodes")[0] == pytest.approx((x + 10, y + 5), abs=0.02)


def test_tree_edges_stay_while_their_robots_run_errands(page, disperse, result, show):
    record(result, "--graph", "ring:5", "--algorithm", "bfs-rooted")
    placed = events(disperse, "--kind", "placed")
    assert [event["node"] for event in placed[:3]] == ["0", "1", "4"]
    show()
    page.go_to(placed[2]["round"])
    errands = 0
    for _ in range(6):
        picture = page.save()
        assert picture.tree() == {(1, 0), (4, 0)}
        assert picture.node_numbers("placed") == [0, 1, 4]
        errands += len(picture.texts("holder")) < 3
        page.go_to(page.round() + 1)
    assert errands


def test_a_users_algorithm_is_shown_by_its_own_names(page, result, show):
    record(result, "--graph", "ports:1/0,2/1", "--algorithm", BUILD / "examples/rotor.so")
    show()
    assert page.text("h1") == "rotor on ports:1/0,2/1"
    page.press(END)
    page.click_picture(page.save().points("nodes")[1])
    assert page.memory() == {"settled": "yes", "last_port": "2"}
    assert "2mD + 1" in page.text(".bound")


def test_names_stay_text(page, result, show, tmp_path):
    record_odd_names(result, tmp_path)
    show()
    page.press(END)
    assert page.texts(".row .said") == [
        f"settled on node {name}" for name in [SCRIPT, IMAGE, r"\x1b[2J\x1b]0;title\x07\xc2\x9b31m"]
    ]
    picture = page.save()
    assert picture.texts("name")[0].startswith("<script>")
    page.click_picture(picture.points("nodes")[1])
    assert IMAGE in page.text(".whereabouts")
    page.click("#sequence-tab")
    assert page.browser.title == "dfs on <b>odd.json · Disperse"
    assert page.texts("img, h1 b, body script:not([type])") == []


def test_a_grid_in_a_file_is_drawn_as_a_grid(page, disperse, result, show, tmp_path):
    edges = [(n, n + 1) for n in range(35) if n % 7 < 6] + [(n, n + 7) for n in range(28)]
    (tmp_path / "grid.txt").write_text("".join(f"{a} {b}\n" for a, b in edges))
    record(result, "--graph", "grid.txt")
    show()
    nodes = page.save().points("nodes")
    for a, b in edges:
        across, down = (abs(p - q) for p, q in zip(nodes[a], nodes[b], strict=True))
        assert min(across, down) < 0.2 * math.hypot(across, down)


def test_the_page_says_what_it_leaves_out(page, result, show):
    record(result, *MEETING)
    show("--max-steps", 8)
    assert "leaves out views, actions and memories after round 2" in page.text("#notices")
    page.go_to(2)
    page.click_picture(page.save().points("nodes")[0])
    assert page.memory()["CID"] == "1"
    page.press(END)
    assert "Memories after round 2 are left out" in page.text("#robot")
    assert len(page.save().points("settled")) == 6

    record(result, "--graph", "path:100001", "--robots", 3)
    show()
    assert "leaves out the picture" in page.text("#notices")
    page.press(END)
    assert page.text("#settled") == "3 of 3"
    page.click("#robot-tab")
    page.type("#robot-id", "1")
    assert (page.text(".whereabouts"), page.memory()["parent"]) == ("Robot 1 is settled", "1")


def test_a_live_run(page, disperse, result, start):
    run, address = start_observed(start, *GRID, "--round-delay", 30, "--paused")
    run.stderr.wait_for("waiting for an observer")
    run.signal(signal.SIGSTOP)
    page.browser.get(serve(start, "--connect", address))
    page.wait_for_text("#outcome", "waiting for the run")
    run.signal(signal.SIGCONT)
    page.wait_for_text("#outcome", "live")
    disperse("steer", "resume", "--connect", address)
    page.wait_for_text("#settled", "30 of 30")
    outcome = run.result()
    assert outcome["digest"] == result(*GRID)["digest"]
    page.wait_for_text("#outcome", f"dispersed in {outcome['rounds']} rounds")

    page.open(page.browser.current_url)  # The viewer outlives the run.
    assert page.round() == outcome["rounds"]
    page.press(HOME + RIGHT)
    assert (page.round(), page.text("#settled")) == (1, "3 of 30")


def test_a_late_viewer_says_what_it_missed_and_shows_a_newcomer(page, start):
    swarm = ["--graph", "path:9", "--robots", 8, "--backlog", 1, "--open"]
    coordinator = start("disperse-coordinator", "--listen", "tcp://127.0.0.1:0", *swarm)
    address = coordinator.address()
    start("disperse-robot", "--connect", address, "--count", 8)
    rounds = coordinator.stderr.wait_for(r"dispersed.* in (\d+) rounds").group(1)
    page.open(serve(start, "--connect", address))
    page.wait_for_text("#settled", "8 of 8")
    assert f"Missed rounds 1 to {rounds}," in page.text("#notices")
    page.click_picture(page.save().points("nodes")[3])
    assert (page.memory()["state"], page.memory()["parent"]) == ("settled", "1")

    start("disperse", "inject", "--connect", address, "--at", 8)
    page.wait_for_text("#settled", "9 of 9")
    assert page.save().node_numbers("settled") == list(range(9))


def test_the_page_starts_again_when_the_coordinator_does(page, start):
    first = start(
        "disperse-coordinator", "--listen", "tcp://127.0.0.1:0", "--graph", "path:3", "--open"
    )
    address = first.address()
    robots = start("disperse-robot", "--connect", address, "--count", 3)
    page.open(serve(start, "--connect", address))
    page.wait_for_text("#settled", "3 of 3")
    first.stop()
    start("disperse-coordinator", "--listen", address, "--graph", "ring:3", "--await-observer")
    robots.finish()
    page.wait_for_text("#notices", "The coordinator has restarted")
    assert page.text("h1") == "dfs on ring:3"


def test_the_page_tells_of_a_missing_coordinator_and_follows_each_next_run(page, start):
    def coordinate(*options):
        return start("disperse-coordinator", "--listen", "ipc://swarm", *options)

    page.browser.get(serve(start, "--connect", "ipc://swarm"))
    page.wait_for_text("#outcome", "no coordinator")
    assert "nothing listens" in page.text("#notices")

    joined = ["--robots", "joined", "--gather", 2]
    misplaced = coordinate("--graph", "path:3", *joined, "--place", "root:Atlantis")
    start("disperse-robot", "--connect", "ipc://swarm")
    misplaced.finish(status=2)
    page.wait_for_text("#notices", "Atlantis")

    doomed = coordinate("--graph", "path:3")
    page.wait_for_text("#outcome", "^waiting$")
    doomed.stop()
    page.wait_for_text("#outcome", "no coordinator")

    for nodes in 4, 5:
        coordinate("--graph", f"path:{nodes}", "--await-observer")
        start("disperse-robot", "--connect", "ipc://swarm", "--count", nodes).finish()
        page.wait_for_text("#outcome", f"dispersed in {nodes} rounds")
    assert "restarted" not in page.text("#notices")


def test_a_crowd_is_painted_as_its_figure_is_drawn(page, result, show):
    """From 1,000 shapes on, the page plots the pixels itself."""
    run = record(result, "--graph", "torus:40x25", "--place", "clusters:6")
    show()
    page.press(RIGHT + END + "+")
    page.wait_for_text(".row.present .when", f"{run['rounds']:,}")  # The log catches up.
    page.drag(".picture", (200, 200), (31, 17))
    svg = ElementTree.tostring(page.save().root, encoding="unicode")
    script = """const [svg, done] = arguments, image = new Image();
        const shown = document.querySelector('.picture'), {width, height} = shown;
        const drawn = new OffscreenCanvas(width, height).getContext('2d');
        drawn.fillStyle = 'white';
        drawn.fillRect(0, 0, width, height);
        image.src = 'data:image/svg+xml,' + encodeURIComponent(svg);
        image.decode().then(() => {
          drawn.drawImage(image, ...svg.match(/viewBox="(\\d+) (\\d+)/).slice(1));
          const [a, b] = [drawn, shown.getContext('2d')]
            .map(context => context.getImageData(0, 0, width, height).data);
          done([a.filter(v => v < 150).length, a.filter((v, i) => Math.abs(v - b[i]) > 64).length]);
        });"""
    dark, different = page.browser.execute_async_script(script, svg)
    assert dark > 100_000
    assert different < dark / 200
