"""The viewer's page, on runs with lost robots, a scheduler or a changing graph."""

import pytest
from viewer import END, LEFT, serve
from watching import AMBUSH, ROTOR, edges_of, history, record

pytest_plugins = ["viewer_fixtures"]


def test_a_lost_robot_leaves_a_mark(page, result, show):
    record(result, "--graph", "path:5", "--algorithm", "dfs-solo", "--lose", "5@4")
    show()
    assert page.text("#adversary") == "lose 5@4"
    assert page.text("#outcome") == "dispersed in 9 rounds, with 1 lost"
    page.press("]")
    assert (page.round(), page.text(".tally"), page.text("#settled")) == (4, "1 lost", "1 of 4")
    assert page.texts(".row.present") == ["4 5 lost on node 0"]
    picture = page.save()
    assert (picture.node_numbers("lost"), picture.texts("epitaph")) == ([0], ["#5"])
    assert picture.texts("holder") == ["4"]
    x, y = picture.points("lost")[0]
    assert page.colour_at("picture", (x, y + 9)) == picture.parts("lost")[0][1].get("fill")

    page.click_picture((x, y))
    assert page.text(".whereabouts") == "Robot 5 was lost before round 4, on node 0"
    page.press(LEFT)
    assert page.text(".whereabouts") == "Robot 5 is settled, on node 0"
    picture = page.save()
    assert (picture.points("lost"), picture.texts("holder")) == ([], ["4", "5"])
    page.click(".mark.loss")
    assert page.round() == 4


def test_losses_that_end_the_run_are_shown(page, result, show):
    record(result, "--graph", "path:3", "--algorithm", "dfs-solo", "--lose", "1@2,2@2")
    show()
    page.press(END)
    assert page.text("#outcome") == "dispersed in 1 round, with 2 lost"
    picture = page.save()
    assert (picture.texts("epitaph"), picture.parts("token")) == (["2 lost"], [])


def test_under_a_scheduler_time_is_in_epochs(page, result, show):
    run = record(result, "--graph", "path:4", "--algorithm", "dfs-solo", "--scheduler", "nasty")
    show()
    assert page.text("#outcome") == f"dispersed in {run['epochs']} epochs"
    page.go_to(5)
    assert (page.text("#epoch"), page.text(".tally")) == ("epoch 2", "1 active 3 inactive")
    page.press(END)
    share = round(100 * run["epochs"] / run["round_bound"])
    assert page.text(".bound").startswith(f"Epochs {share}% of ")


@pytest.mark.parametrize("changes", ["cut", "rewire"])
def test_any_round_in_any_order_shows_what_the_export_says(page, disperse, result, show, changes):
    record(result, *ROTOR, "--lose", "random:3", "--scheduler", "coin", "--changes", changes)
    past = history(disperse)
    show()
    assert page.text(".bound") == "Epochs no bound, under an undeclared adversary"
    for number in [len(past) - 1, 2, len(past) // 2, len(past) // 2 - 1]:
        page.go_to(number)
        picture, truth = page.save(), past[number]
        edges, before = edges_of(truth.ports), edges_of(past[number - 1].ports)
        assert picture.edges("edges") == edges & before
        assert picture.edges("new-edges") == edges - before
        cut = edges_of(past[0].ports) - edges if changes == "cut" else set()
        assert picture.edges("cut-edges") == cut
        assert picture.edges("trail") == truth.walks
        assert picture.nodes_near("lost") == sorted(set(truth.graves.values()))

        holders = set(map(int, picture.texts("holder")))
        for name, robots in [
            ("active", holders & set(truth.active)),
            ("inactive-settled", holders - set(truth.active)),
        ]:
            assert picture.node_numbers(name) == sorted(truth.at[robot] for robot in robots)
        waiting = {truth.at[robot] for robot in truth.at.keys() - holders - set(truth.active)}
        assert len(picture.parts("inactive-token")) == len(waiting)
        counts = len(truth.graves), len(truth.active), len(truth.at) - len(truth.active)
        assert page.text(".tally").startswith("{} lost {} active {} inactive".format(*counts))


def test_ports_and_tree_edges_are_those_of_the_round(page, result, show):
    """Robot 3 holds node 1, with parent port 1. While 0-1 is cut, that port leads to node 2."""
    record(result, "--graph", "ring:4", "--algorithm", "dfs-restart", "--changes", "cut:0-1@6")
    show()
    for number, parent, ports in [(6, 2, "111212"), (5, 0, "12121212")]:
        page.go_to(number)
        picture = page.save()
        assert (1, parent) in picture.tree()
        assert "".join(picture.texts("port")) == ports


def test_the_log_the_diagram_and_the_inspector(page, result, show):
    record(result, *AMBUSH)
    show()
    assert page.texts("#adversary span") == [
        "lose 5@4",
        "scheduler skip:3@1,2@1-2",
        "changes cut:2-3@2-3",
    ]
    page.go_to(2)
    assert page.texts(".row.present") == ["2 coord graph drops 1 edge (2-3)"]
    page.click_kind("inactive")
    page.type("#log-robots", "3")
    assert page.texts(".row .said") == ["inactive in epoch 1: 2-3", "settled on node 2"]

    page.click("#sequence-tab")
    page.type("#sequence-robots", "2,5")
    page.type("#sequence-rounds", "2-7")
    page.click("#sequence-steps")
    diagram = page.save("#save-sequence")
    assert diagram.texts("round")[:2] == ["round 2, epoch 1", "round 4, epoch 2"]
    assert diagram.texts("said")[1:3] == ["lost on node 0", "graph adds 1 edge (2-3)"]
    lanes = [float(part.get("x")) for part, _ in diagram.parts("lane")]
    assert [x for x, _ in diagram.points("inactive")] == [lanes[1]]
    ends = [float(part.get("d").split()[-1]) for part, _ in diagram.parts("lifeline")]
    assert ends[2] < ends[0] == ends[1]

    page.click("#robot-tab")
    page.type("#robot-id", "2")
    assert page.text(".whereabouts") == "Robot 2 is roaming, on node 0, and inactive"


def test_sight_is_shown_and_names_stay_text(page, result, show, tmp_path):
    (tmp_path / "odd.txt").write_text("<b>a <i>b\n<i>b c\nc <b>a\n")
    record(result, "--graph", "odd.txt", "--algorithm", "slide", "--changes", "cut:<b>a-<i>b@1")
    show()
    page.go_to(1)
    page.click_kind("view")
    assert page.text("#adversary") == "changes cut:<b>a-<i>b@1"
    assert page.texts(".row.present .said")[:2] == [
        "graph drops 1 edge (<b>a-<i>b)",
        "View(degree 1, 3 robots, sees -) on node <b>a",
    ]
    assert page.texts("#adversary i, .said b") == []


def test_a_late_viewer_gets_the_adversarys_state(page, start, coordinator):
    run = ["--graph", "ring:6", "--robots", 5, "--algorithm", "dfs-solo", "--lose", "2@2"]
    run += ["--scheduler", "skip:5@3-999", "--changes", "cut:3-4@1-999"]
    hub, address = coordinator(*run, "--backlog", 1, "--open")
    start("disperse-robot", "--connect", address, "--count", 5)
    hub.stderr.wait_for("dispersed")
    page.open(serve(start, "--connect", address))
    page.wait_for_text("#settled", "4 of 4")
    assert page.text(".tally").startswith("1 lost 3 active 1 inactive 1 cut")
    assert page.text("#epoch") == "epoch 3"
    picture = page.save()
    assert picture.edges("cut-edges") == {(3, 4)}
    assert (picture.node_numbers("inactive-settled"), picture.points("lost")) == ([0], [])
    page.click("#robot-tab")
    page.type("#robot-id", "2")
    assert page.text(".whereabouts") == "Robot 2 was lost in a missed round"


def test_a_live_loss_of_a_process_ends_the_bound(page, start, coordinator):
    run = ["--graph", "path:3", "--algorithm", "dfs-solo", "--scheduler", "skip:3@1"]
    hub, address = coordinator(*run, "--lose-gone", "--timeout", 1, "--await-observer")
    doomed = start("disperse-robot", "--connect", address)
    hub.stderr.wait_for("have 1 of 3")
    start("disperse-robot", "--connect", address, "--count", 2)
    hub.stderr.wait_for("waiting for an observer")
    doomed.stop()
    page.open(serve(start, "--connect", address))
    page.wait_for_text("#outcome", "with 1 lost")
    page.go_to(1)
    assert page.text(".tally") == "1 lost 1 active 1 inactive"
    assert page.text(".bound") == "Epochs no bound, after unplanned losses"
    page.go_to(0)
    assert page.text(".bound").startswith("Epochs 0.0% of ")
