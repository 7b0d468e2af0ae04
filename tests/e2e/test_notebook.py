"""Notebooks, run by Jupyter, and what they show in a browser."""

import json
import re
import sys

import pytest
from api_fixtures import api, nothing_is_left_behind  # noqa: F401
from support import PATIENCE, ROOT, needed
from viewer_fixtures import browser, page  # noqa: F401

nx, nbformat, nbclient = map(needed, ["networkx", "nbformat", "nbclient"])
for module in "ipykernel", "matplotlib", "pandas", "cloudpickle":
    needed(module)


@pytest.fixture
def execute(tmp_path, monkeypatch):
    """execute(notebook) gives the outputs of each code cell."""
    kernel = tmp_path / "jupyter/kernels/this"
    kernel.mkdir(parents=True)
    words = [sys.executable, "-B", "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    (kernel / "kernel.json").write_text(json.dumps({"argv": words, "language": "python"}))
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path / "jupyter"))
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))

    def outputs_of(notebook, **options):
        patience = {"timeout": 5 * PATIENCE, "startup_timeout": PATIENCE, "iopub_timeout": PATIENCE}
        nbclient.NotebookClient(notebook, kernel_name="this", **patience, **options).execute()
        return [cell.outputs for cell in notebook.cells if cell.cell_type == "code"]

    return outputs_of


def shown(outputs, form):
    return [o.data[form] for cell in outputs for o in cell if o.get("data", {}).get(form)]


def test_the_tour_tells_its_story(execute):
    notebook = nbformat.read(ROOT / "examples/tour.ipynb", 4)
    assert not any(cell.get("outputs") for cell in notebook.cells)
    outputs = execute(notebook)
    story = "\n".join(shown(outputs, "text/plain"))
    steps = [
        "dfs dispersed 77",
        "True",
        "Wall failed",
        "Wall did not",
        "Rotor passed",
        "Rotor disp",
    ]
    assert re.search(".*".join(steps), story, re.DOTALL), story
    assert len(shown(outputs, "image/png")) == 1
    assert sum(html.startswith("<iframe") for html in shown(outputs, "text/html")) == 3


CELLS = [
    "import disperse\nSTEP = 0\ndef share(n):\n    return n // STEP",
    """class Mine(disperse.Algorithm):
    def act(self, view):
        print("hello from", self.id)
        share(view.degree)
        self.settle()""",
    "disperse.run('path:1', Mine)",
    "STEP = 1\ndisperse.run('path:1', Mine, engine='processes').dispersed",
    """class Mine(Mine, name="again"):
    def act(self, view):
        import time
        time.sleep(0.6)
        self.settle()
disperse.sweep(['path:1'], [Mine], seeds=4, jobs=1, timeout=0)["algorithm"]""",
]


def test_cells_give_their_lines_to_tracebacks_and_get_prints_and_progress(execute):
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, CELLS)))
    _, _, failed, mended, swept = execute(notebook, allow_errors=True)
    assert failed[-1].ename == "AlgorithmError"
    assert failed[-1].evalue.startswith("round 1: robot 1: Cell In[1]:4: in share: ZeroDivision")
    assert 'Cell In[2]", line 4, in act\n    share(view.degree)' in failed[-1].evalue
    assert "".join(o.text for o in mended if o.get("name") == "stdout") == "hello from 1\n"
    assert shown([mended, swept], "text/plain") == ["True", str(["again"] * 4)]
    assert [output.output_type for output in swept] == ["display_data", "execute_result"]


def test_two_results_in_a_page_keep_apart_and_names_stay_text(page, tmp_path):  # noqa: F811
    hostile = '"></iframe></script><script>document.title = top.broken = "x"</script>'
    star = nx.star_graph(["<script>", hostile, "b", "c"])
    star.name = hostile
    pos = {"<script>": (0, 0), hostile: (0, 1), "b": (1, 0), "c": (-1, 0)}
    runs = api.run(star, place=["<script>"] * 4, pos=pos), api.run("ring:12")
    frames = "".join(run._repr_html_() for run in runs)
    (tmp_path / "two.html").write_text(
        f"<!doctype html><meta charset=utf-8><title>two</title>{frames}"
    )
    page.browser.get((tmp_path / "two.html").as_uri())

    def enter(number):
        page.browser.switch_to.default_content()
        frame = page.browser.find_elements("tag name", "iframe")[number]
        page.browser.execute_script("arguments[0].scrollIntoView()", frame)
        page.browser.switch_to.frame(frame)
        page.wait(lambda: page.text("#round"), "the first frame")

    enter(1)
    page.click("#to-end")
    page.wait(lambda: page.round() == runs[1].rounds)
    enter(0)
    assert page.round() == 0
    picture = page.save()
    centre, north, east, west = picture.points("nodes")
    assert north[0] == centre[0] == pytest.approx((east[0] + west[0]) / 2, abs=1)
    assert north[1] < centre[1] == east[1]
    assert "<script>" in picture.root.itertext()
    assert "<script>" in page.text("body")
    assert page.browser.execute_script("return [origin, document.title == 'x']") == ["null", False]
    enter(1)
    assert page.round() == runs[1].rounds
    page.browser.switch_to.default_content()
    assert page.browser.execute_script("return [document.scripts.length, document.title]") == [
        0,
        "two",
    ]
