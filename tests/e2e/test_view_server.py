"""`disperse view` as a command and a web server; test_view.py has the page."""

import http.client
import re
import signal
from urllib.parse import urlsplit

import pytest
from viewer import url_of
from watching import MEETING, record


@pytest.fixture(autouse=True)
def a_record(result):
    record(result, *MEETING)


def ask(url, path="/", method="GET", **headers):
    connection = http.client.HTTPConnection("127.0.0.1", urlsplit(url).port)
    connection.request(method, path, headers=headers)
    with connection.getresponse() as reply:
        return reply.status, reply.read(), reply.headers


def serve(start, *arguments):
    viewer = start("disperse", "view", "run.rec", *arguments)
    return viewer, url_of(viewer)


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_it_serves_until_a_signal(start, stop):
    viewer, url = serve(start, "--listen", "127.0.0.1:0")
    status, page, _ = ask(url)
    assert status == 200
    assert b"<title>Disperse" in page
    assert ask(url, "/../run.rec")[0] == 404
    assert ask(url, method="POST")[0] == 405
    viewer.signal(stop)
    viewer.finish()


def test_two_viewers_need_no_options(disperse, start):
    (_, first), (_, second) = serve(start), serve(start)
    assert first != second
    assert all(
        url.startswith("http://127.0.0.1:") and ask(url)[0] == 200 for url in (first, second)
    )
    taken = disperse("view", "run.rec", "--listen", urlsplit(first).netloc, status=2)
    assert "Address already in use" in taken.stderr


def test_a_strangers_name_for_this_machine_is_refused(start):
    _, url = serve(start, "--listen", "localhost:0")
    for host in ["localhost", "localhost:9", "127.0.0.1:8080", "[::1]:80"]:
        assert ask(url, "/tape", Host=host)[0] == 200
    for host in ["example.invalid", "localhost.invalid:80", "127.0.0.1.invalid", "[::1", ""]:
        assert ask(url, "/tape", Host=host)[0] == 403


def test_a_page_gets_the_part_of_the_tape_that_it_lacks(start):
    _, url = serve(start, "--listen", "127.0.0.1:0")
    _, tape, headers = ask(url, "/tape")
    edition = headers["Tape-Edition"]
    assert ask(url, f"/tape?edition={edition}&from=10")[1] == tape[10:]
    assert ask(url, f"/tape?edition={edition}&from={2**64 - 1}")[1] == b""
    assert ask(url, "/tape?edition=stale&from=10")[1] == tape


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--listen", "0.0.0.0:0"], "add --insecure"),
        (["--listen", "8080"], "--listen takes HOST:PORT"),
        (["--listen", "127.0.0.1:65536"], "--listen takes HOST:PORT"),
        (["--listen", "127.0.0.1:0", "--output", "run.html"], "not both"),
        (["--advertise", "http://lab1/"], "--advertise takes HOST or HOST:PORT"),
        (["--advertise", "0.0.0.0"], "--advertise takes HOST or HOST:PORT"),
        (["--advertise", "lab1", "--output", "run.html"], "not both"),
        (["--output", "./run.rec"], "would overwrite the record"),
        (["--output", "absent/run.html"], "cannot write absent/run.html: No such file"),
        (["--output", "a.gif"], "Name it a.html, open it, and press Save"),
        (["--output", "a.dot"], "Name it a.html"),
        (["--output", "a.PNG", "--force"], "would not be what its name says"),
        (["--output", "/dev/full"], "No space left"),
    ],
)
def test_bad_input_names_its_cause(disperse, tmp_path, arguments, cause):
    before = (tmp_path / "run.rec").read_bytes()
    assert cause in disperse("view", "run.rec", *arguments, status=2).stderr
    assert (tmp_path / "run.rec").read_bytes() == before


@pytest.mark.parametrize("arguments", [["--listen", "127.0.0.1:0"], ["--output", "run.html"]])
def test_a_damaged_record_is_reported(disperse, tmp_path, arguments):
    data = bytearray((tmp_path / "run.rec").read_bytes())
    data[len(data) // 2] ^= 1
    (tmp_path / "run.rec").write_bytes(data)
    done = disperse("view", "run.rec", *arguments, status=2)
    assert re.search(r"run.rec: at byte \d+: the record is damaged", done.stderr)
    assert not (tmp_path / "run.html").exists()
