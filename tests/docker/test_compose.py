"""`docker compose up` and its settings."""

import json

from desk import Desk
from project import DISPERSED, ROOT, digest_in_process, exit_status, inspect
from viewer import Page, open_browser


def inject_by_a_click(address, node, downloads):
    with open_browser() as browser:
        page = Page(browser, downloads)
        page.open(address.replace("localhost", "127.0.0.1"))  # This browser resolves no name.
        page.take_tool("Inject")
        page.click_node(node)
        page.wait_for_text("#settled", "of 33")


def test_the_default_swarm_is_steered_from_its_page_and_then_ends(project, tmp_path):
    log = project.up_and_wait(linger=8)
    robots = project.containers("robot")
    assert len(robots) == 4
    address = project.log(project.container("viewer")).wait_for(r"http://\S+").group()
    desk = Desk(address)
    desk.runs_once(lambda run: run["phase"] != "starting")
    desk.steer("pause")
    assert project.steer("step:3")["round"] >= 3
    desk.steer("pace", delay=0)
    desk.steer("resume")
    desk.runs_once(lambda run: run["phase"] == "dispersed")
    desk.steer("pause")  # A paused swarm waits for the browser, however slowly that starts.
    dispersed = log.wait_for(DISPERSED)
    assert dispersed.group(1) == "32"

    inject_by_a_click(address, 9, tmp_path)
    desk.steer("resume")
    log.wait_for("dispersed 33 robots")
    digest = digest_in_process(intervene=f"inject:9@{int(dispersed.group(2)) + 1}")
    assert log.digest() == digest
    ended = [*map(project.container, ["coordinator", "spare"]), *robots]
    assert [exit_status(each) for each in ended] == [0] * 6
    assert [inspect(robot)["RestartCount"] for robot in robots] == [0] * 4
    assert project.export("run-1.rec")[-1]["digest"] == digest


def test_scale_chooses_the_size_and_each_up_keeps_the_older_records(project):
    settings = {"robots_per_container": 3, "delay": 0, "algorithm": "bfs-rooted"}
    digests = []
    for containers in (3, 2):
        log = project.up_and_wait("--scale", f"robot={containers}", **settings)
        log.wait_for(f"dispersed {3 * containers} robots")
        digests.append(log.digest())
        for service in ("coordinator", "robot"):
            assert set(map(exit_status, project.containers(service))) == {0}

    assert digests == [
        digest_in_process(robots=robots, place="root", algorithm="bfs-rooted") for robots in (9, 6)
    ]
    assert [project.export(f"run-{run}.rec")[-1]["digest"] for run in (1, 2)] == digests


def test_a_mounted_graph_file_with_robots_to_spare(project, tmp_path):
    # The encoding needs one of iconv's modules, which no program names as a library.
    towns = (ROOT / "tests/samples/graphs/towns.csv").read_text(encoding="utf-8")
    graph = tmp_path / "my towns.csv"
    graph.write_text(towns, encoding="utf-16")
    graph.chmod(0o644)
    tmp_path.chmod(0o755)
    common = {"place": "random", "seed": 5, "algorithm": "bfs"}

    # Without the viewer, a plain `up` ends with the run.
    settings = {"data": tmp_path, "graph": graph.name, "options": "--ports random", "delay": 0}
    printed = project.up_to_the_end("--scale=robot=1", "--scale=viewer=0", **settings, **common)
    assert digest_in_process(graph, "all", ports="random", **common) in printed


def test_bad_settings_end_every_container_once_and_can_be_put_right(project):
    log = project.up("--scale=robot=1", graph="missing.csv", patience=1)
    log.wait_for("missing.csv.*No such file")
    assert exit_status(project.container("coordinator")) == 2
    robot = project.container("robot")
    project.log(robot).wait_for("giving up|the run ended before this container started")
    assert exit_status(robot) == 0
    assert inspect(robot)["RestartCount"] == 0

    project.up("--scale=robot=1", robots_per_container="many").wait_for("takes a count from 1")
    assert exit_status(project.container("coordinator")) == 2
    assert exit_status(project.container("robot")) == 0

    assert project.up("--scale=robot=1", robots=8, delay=0).digest() == digest_in_process(robots=8)
    assert project.in_records("ls") == "run-1.rec"


def test_the_traffic_in_a_terminal_and_the_exit_status(project):
    no_viewer = ["--scale=robot=1", "--scale=viewer=0"]  # It would be the awaited observer.
    project.up(*no_viewer, robots=8, delay=0, options="--await-observer")
    traffic = project.compose("run", "--rm", "-T", "watch", "--kind=settled", "--json").stdout
    events = [json.loads(line) for line in traffic.splitlines()]
    assert sum(event.get("kind") == "settled" for event in events) == 8
    coordinator = project.compose("ps", "--all", "--quiet", "coordinator").stdout.strip()
    assert exit_status(coordinator) == 0
