"""Setting up, steering and comparing runs in the page, in Chromium."""

import json
import os
import re
import shlex

import pytest
from desk import Desk
from viewer import END, ENTER, HOME, LEFT, RIGHT, serve

pytest_plugins = ["viewer_fixtures"]

TOWNS = "Ayr Bath\nBath Cork\nCork Derry\nDerry Ely\nEly Ayr\nCork <b>Fife</b>\n"


@pytest.fixture
def address(start, tmp_path):
    environment = {**os.environ, "TMPDIR": str(tmp_path)}
    program = start("disperse", "play", "--listen", "127.0.0.1:0", env=environment)
    return program.stderr.wait_for(r"the page is at (\S+)").group(1)


@pytest.fixture
def play(page, address):
    page.open(address)
    settle(page)
    return page


def settle(page):
    """Waits until the server has tried what the form holds."""
    page.wait(lambda: page.find("#setup").get_attribute("aria-busy") == "false", "the preview")
    page.rendered()


def choose(page, selector, label):
    page.choose(selector, label)
    settle(page)


def fill(page, selector, text):
    page.replace(selector, str(text))
    settle(page)


def set_up_path(page, nodes, robots):
    choose(page, "#graph-choice select", "path")
    fill(page, "#graph-choice input", nodes)
    choose(page, "#place-choice select", "on one node")
    fill(page, "#robots", robots)


def run(page):
    page.click("#run")
    page.wait(lambda: not page.texts(".editing, .stale"), "the new run")


def state_of(page):
    """What the server says, which the page's own picture cannot vouch for."""
    return Desk(page.browser.current_url).call("/state")["runs"][0]


def wait_for_swarm(page, phase, standing):
    page.wait(lambda: state_of(page)["phase"] == phase, f"a swarm that is {phase}")
    page.wait_for_text("#standing", standing)


def wait_for_round(page, number):
    page.wait(lambda: (page.round(), page.text("#last-round")) == (number, str(number)))


@pytest.fixture
def repeat(disperse, tmp_path):
    """repeat(page) is the result of the command shown, which must match the record offered."""

    def run_command(page, lane=0):
        name, record = page.download(f".command:nth-child({lane + 1}) a")
        (tmp_path / name).write_bytes(record)
        recorded = json.loads(disperse("export", name).stdout.splitlines()[-1])
        program, *arguments = shlex.split(page.texts(".command code")[lane])
        result = json.loads(disperse(*arguments, "--json", program=program).stdout)
        assert result["digest"] == recorded["digest"]
        return result

    return run_command


def test_it_opens_on_a_running_example_which_the_controls_steer(play, repeat):
    page = play
    assert "token" not in page.browser.current_url
    wait_for_swarm(page, "running", "The swarm is running")
    page.wait(lambda: page.round() > 1)
    page.click("#play")
    wait_for_swarm(page, "paused", "The swarm is paused")
    assert page.text("#outcome") == "live"
    page.choose("#speed", "0.5 / s")
    page.wait(lambda: state_of(page)["delay"] == 2000)

    page.type("#play", " ")
    wait_for_swarm(page, "running", "The swarm is running")
    page.press(HOME)
    wait_for_swarm(page, "paused", "Looking back")
    assert page.round() == 0

    page.choose("#speed", "2,500 / s")
    page.click("#play")
    wait_for_swarm(page, "dispersed", "The swarm is at rest")
    assert page.text("#outcome") == f"dispersed in {repeat(page)['rounds']} rounds"


def test_the_speed_menu_outlasts_a_pace_that_someone_else_sets(play, address):
    page, usual = play, play.texts("#speed option")
    slowest = page.find("#speed option")
    wait_for_swarm(page, "running", "The swarm is running")
    for delay, speed in (250, "4 / s"), (3_600_000, "0.00028 / s"), (1000, "1 / s"):
        Desk(address).steer("pace", delay=delay)
        page.wait_for_text("#speed :checked", f"^{speed}$")
        in_order = sorted({*usual, speed}, key=lambda text: float(text[:-4].replace(",", "")))
        assert page.texts("#speed option") == in_order
    assert slowest.text == "0.5 / s"


def test_a_new_run_keeps_even_the_slowest_pace(play, address):
    page = play
    Desk(address).steer("pace", delay=3_600_000)
    page.wait_for_text("#speed :checked", "0.00028")
    set_up_path(page, 3, 3)
    run(page)
    assert state_of(page)["delay"] == pytest.approx(3_600_000, rel=0.01)


def test_a_file_and_clicks_set_up_a_run(play, repeat, tmp_path):
    page = play
    towns = tmp_path / "<i>it's towns.txt"
    towns.write_text(TOWNS)
    page.find("#graph-file").send_keys(str(towns))
    page.wait_for_text("h1", "dfs on <i>it's towns.txt")
    choose(page, "#place-choice select", "where I click")
    assert page.text("#place-field .refusal") == "click a node to put a robot on it"

    for node in 0, 0, 3, 2:
        page.click_node(node)
        settle(page)
    page.type("#tool-target", f"<b>Fife</b>{ENTER}")
    settle(page)
    page.take_tool("Take off")
    page.click_node(3)
    settle(page)
    assert page.text("#hand-count") == "4 robots"
    assert page.save().texts("count") == ["2"]
    assert "list:Ayr,Ayr,Cork,<b>Fife</b>" in page.text(".command code")
    page.type("#tool-target", f"<u>York{ENTER}")
    assert page.text("#tool-refusal") == "there is no node “<u>York”"
    assert page.texts("h1 i, #setup i, #commands b, #tools u") == []

    run(page)
    page.wait_for_text("#settled", "4 of 4")
    page.wait_for_text("#outcome", "dispersed")
    result = repeat(page)
    assert (result["nodes"], result["robots"]) == (6, 4)
    assert page.text("#outcome").startswith(f"dispersed in {result['rounds']} round")

    page.open(page.browser.current_url)  # A reload keeps the token and the set-up.
    settle(page)
    assert page.text("#hand-count") == "4 robots"


def test_a_choice_that_cannot_run_says_why_in_place(play, disperse, tmp_path):
    page = play
    before = page.text("h1")
    choose(page, "#algorithm-0", "dfs-rooted")
    described = json.loads(disperse("algorithms", "--json").stdout)
    rooted = next(each for each in described if each["name"] == "dfs-rooted")
    assert rooted["summary"] in page.text("#algorithm-0-about")
    assert rooted["round_formula"] in page.text("#algorithm-0-about")
    cause, _, advice = page.text("#algorithm-field .refusal").partition("; ")
    assert cause in disperse(*shlex.split(page.text(".command code"))[1:], status=2).stderr
    assert advice == "start them “on one node”, or choose dfs"
    choose(page, "#algorithm-0", "tree")
    assert page.text("#algorithm-field .refusal").endswith("edges); choose bfs")
    choose(page, "#algorithm-0", "dfs-rooted")
    fill(page, "#robots", 3)
    assert page.text("#place-field .refusal").startswith("the number of clusters")
    assert page.text("#facts").startswith("n = 96")

    choose(page, "#place-choice select", "on one node")
    assert page.text("#setup .refusal").strip() == ""
    fill(page, "#robots", -3)
    assert re.fullmatch("this takes .* not '-3'", page.text("#place-field .refusal"))
    fill(page, "#robots", 97)
    assert "97" in page.text("#place-field .refusal")
    fill(page, "#seed", "<b>")
    assert "<b>" in page.text(".launch .refusal")
    fill(page, "#seed", 1)

    (tmp_path / "apart.txt").write_text("a b\nb c\nd e\n")
    page.find("#graph-file").send_keys(str(tmp_path / "apart.txt"))
    page.wait_for_text("#graph-field .refusal", "disconnected.*tick “only its largest")
    page.click("#largest")
    page.wait_for_text("#facts", "n = 3")

    page.click("#discard")
    page.wait_for_text("h1", before)
    wait_for_swarm(page, "paused", "The swarm is paused")


def drop(page, name, text, times=1):
    script = """const [name, text, times] = arguments, dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([text.repeat(times)], name));
        return ['dragover', 'drop'].map(type => document.querySelector('.picture').dispatchEvent(
            new DragEvent(type, { dataTransfer, bubbles: true, cancelable: true })))"""
    left_to_the_browser = page.browser.execute_script(script, name, text, times)
    assert left_to_the_browser == [False, False]


def test_a_dropped_file_is_drawn_or_refused_in_sight(play):
    page = play
    page.click("#setup-toggle")
    drop(page, "big.txt", "0 1\n", 2**20 + 1)
    page.wait_for_text("#graph-field .refusal", "big.txt is larger than the limit of 4 MiB")
    assert page.find("#graph-field .refusal").is_displayed()
    drop(page, "matrix.txt", "0 1 1\n1 0 1\n1 1 0\n")
    page.wait_for_text("h1", "dfs on matrix.txt")
    page.wait_for_text("#notices", "--columns.*`disperse graph FILE")


def test_steps_injections_and_losses_are_repeated_by_the_command(play, repeat):
    page = play
    page.choose("#speed", "0.5 / s")
    set_up_path(page, 40, 30)
    run(page)
    page.click("#play")
    wait_for_swarm(page, "paused", "The swarm is paused")
    page.open(page.browser.current_url)  # Now no round is still on its way to the page.
    first = page.round()
    page.click("#forward")
    wait_for_round(page, first + 1)
    page.press(RIGHT + RIGHT)
    wait_for_round(page, first + 3)
    assert page.text("#settled") == f"{first + 3} of 30"
    page.press(LEFT)
    assert page.text("#advice") == f"The swarm waits for you at round {first + 3}."

    page.take_tool("Inject")
    page.click_node(39)
    page.wait_for_text("#settled", "of 31")
    page.choose("#speed", "2,500 / s")
    page.click("#play")
    wait_for_swarm(page, "dispersed", "The swarm is at rest")
    assert page.save().node_numbers("settled") == [*range(30), 39]

    page.take_tool("Lose")
    page.click_node(4)
    page.wait_for_text(".tally", "1 lost")
    page.wait_for_text("#outcome", "with 1 lost")
    assert 4 not in page.save().node_numbers("settled")
    page.wait(lambda: page.text(".command code").count("--intervene") == 2)
    result = repeat(page)
    assert (result["robots"], result["lost"]) == (31, 1)

    page.type("#tool-target", f"99{ENTER}")
    page.wait_for_text("#tool-refusal", "99")
    (refused,) = page.console()
    assert "/steer" in refused


def test_two_algorithms_share_a_timeline(play, repeat):
    page = play
    set_up_path(page, 6, 6)
    choose(page, "#algorithm-1", "bfs")
    run(page)
    assert page.text("h1") == "dfs vs bfs on path:6"
    page.wait_for_text(".lane .outcome", "dispersed.*dispersed")
    dfs, bfs = repeat(page, 0), repeat(page, 1)
    assert (dfs["algorithm"], bfs["algorithm"]) == ("dfs", "bfs")
    assert page.texts(".lane .outcome") == [
        f"dispersed in {result['rounds']} rounds" for result in (dfs, bfs)
    ]
    assert int(page.text("#last-round")) == bfs["rounds"] > dfs["rounds"]

    page.go_to(dfs["rounds"])
    done, going = map(int, page.texts(".score b"))
    assert going < done == 6
    assert len(page.save().points("settled")) == done
    page.click(".lane:nth-child(2) .name")
    assert len(page.save().points("placed")) == going
    page.click("#details-toggle")
    assert page.text("#details-of") == "bfs"
    assert "Grow" in page.texts("#kinds .chip")
    page.click("#sequence-tab")
    page.click(".lane:nth-child(1) .name")
    assert (page.text("#details-of"), page.find("#sequence-panel").is_displayed()) == ("dfs", True)
    page.press(END)
    assert page.texts(".score b") == ["6", "6"]


def test_new_runs_are_not_shown_before_the_page_knows_how_many_they_are(play):
    page = play
    set_up_path(page, 6, 6)
    choose(page, "#algorithm-1", "bfs")
    slow_state_and_note_headings = """const quickly = fetch, h1 = document.querySelector('h1');
        window.fetch = async (path, options) => {
          if (path === 'state') await new Promise(resolve => setTimeout(resolve, 1500));
          return quickly(path, options);
        };
        window.headings = [];
        new MutationObserver(() => headings.push(h1.innerText))
          .observe(h1, { subtree: true, childList: true })"""
    page.browser.execute_script(slow_state_and_note_headings)
    run(page)
    assert (page.text("h1"), page.browser.execute_script("return headings")) == (
        "dfs vs bfs on path:6",
        [],
    )


def test_an_edit_just_after_run_is_kept_unless_it_is_discarded(play):
    page = play
    page.choose("#speed", "0.5 / s")
    set_up_path(page, 40, 30)
    page.browser.execute_script("""run.click();
        seed.value = 77;
        seed.dispatchEvent(new Event('input', { bubbles: true }))""")
    page.wait(lambda: "path:40" in state_of(page)["command"] and state_of(page)["paused"])
    assert (page.find("#seed").get_attribute("value"), page.text("#outcome")) == (
        "77",
        "not run yet",
    )
    page.click("#discard")
    wait_for_swarm(page, "paused", "The swarm is paused")
    assert page.text("h1") == "dfs on path:40"

    fill(page, "#seed", 2)
    page.browser.execute_script("""run.click();
        seed.dispatchEvent(new Event('input', { bubbles: true }));
        discard.click()""")
    page.wait_for_text(".command code", "--seed 2")
    assert page.find("#seed").get_attribute("value") == "2"


def test_without_the_token_the_page_only_watches(page, address):
    page.open(address.partition("?")[0])
    assert page.text("#standing") == "Watching only"
    assert "token" in page.text("#advice")
    assert page.text(".command code").startswith("disperse run")
    assert not any(page.find(part).is_displayed() for part in ("#setup", "#setup-toggle", "#tools"))
    assert not page.find("#share").is_displayed()


def test_the_viewer_steers_a_coordinator(page, start, coordinator):
    _, address = coordinator("--graph", "path:5", "--robots", 3, "--open")
    start("disperse-robot", "--connect", address, "--count", 4)
    page.open(serve(start, "--connect", address))
    wait_for_swarm(page, "dispersed", "The swarm is at rest")
    assert not page.find("#setup").is_displayed()
    page.take_tool("Inject")
    page.click_node(4)
    page.wait_for_text("#settled", "4 of 4")
    assert page.save().node_numbers("settled") == [0, 1, 2, 4]
    page.wait_for_text(".command code", "^disperse run --graph path:5 .* --intervene inject:4@")
    name, content = page.download(".command a")
    assert (name, content[:8]) == ("run.rec", b"DISPERSE")

    page.click("#share")
    assert page.text("#sharing code") == page.browser.current_url
    page.click("#sharing .copy")
    assert page.text("#sharing .copy") == "Copied"


def test_a_saved_page_has_no_controls_that_need_a_server(page, result, show):
    result("--graph", "path:3", "--engine", "inproc", "--record", "run.rec")
    show()
    parts = "#setup", "#setup-toggle", "#tools", "#status", "#draft", "#commands"
    assert [part for part in parts if page.find(part).is_displayed()] == []
    width = page.find(".picture").size["width"]
    page.click("#details-toggle")
    assert page.find(".picture").size["width"] > width + 300
