"""The figures and videos that the page saves, as pdflatex and a video player see them."""

import base64
import html
import json
import re
import shutil
import subprocess

import pytest
from support import PATIENCE
from viewer import END, Picture, missing
from watching import MEETING, record

pytest_plugins = ["viewer_fixtures"]

# The PDF is left uncompressed, so that its text and colours can be read.
PAPER = r"""\documentclass[twocolumn]{article} \usepackage{tikz}
\pdfcompresslevel=0 \pdfobjcompresslevel=0 \pagestyle{empty}
\begin{document} \begin{figure} \input{figure} \end{figure} \end{document}"""

# The size of a picture or of a video's frame, and its colours at shares of its width and height.
LOOK = """const look = (source, width, height, points) => {
  const context = new OffscreenCanvas(width, height).getContext('2d', {willReadFrequently: true});
  context.drawImage(source, 0, 0);
  return points.map(([x, y]) => [...context.getImageData(x * width, y * height, 1, 1).data]);
};"""

SEE_IMAGE = """const [src, points, done] = arguments, image = Object.assign(new Image(), {src});
image.decode().then(() =>
  done([image.width, image.height, look(image, image.width, image.height, points)]));"""

# A busy browser may skip requestVideoFrameCallback after a seek, so the frame itself is awaited.
PLAY_VIDEO = """const [src, points, done] = arguments, video = document.createElement('video');
const event = name => new Promise(resolve => video.addEventListener(name, resolve, {once: true}));
async function frameAfter(timestamp) {
  for (;;) {
    const frame = new VideoFrame(video);
    if (frame.timestamp > timestamp) return frame;
    frame.close();
    await new Promise(requestAnimationFrame);
  }
}
(async () => {
  document.body.append(video);
  video.src = src;
  await event('loadeddata');
  const frames = [];
  for (let time = 1 / 60; time < video.duration; time += 1 / 30) {
    video.currentTime = time;
    await event('seeked');
    const frame = await frameAfter(frames.at(-1)?.[0] ?? -1);
    frames.push([frame.timestamp, look(frame, video.videoWidth, video.videoHeight, points)]);
    frame.close();
  }
  done([video.duration, video.videoWidth, video.videoHeight, frames]);
})();"""


def decode(page, script, kind, content, points):
    page.browser.get("about:blank")
    source = f"data:{kind};base64,{base64.b64encode(content).decode()}"
    return page.browser.execute_async_script(LOOK + script, source, points)


def channels(colour):
    return list(bytes.fromhex(colour[1:]))


def fill(page, **fields):
    for name, value in fields.items():
        page.find(f"#video-{name}").clear()
        page.type(f"#video-{name}", str(value))


class Typeset:
    def __init__(self, folder, tikz):
        if not shutil.which("pdflatex"):
            missing("the packages texlive-latex-base and texlive-pictures")
        folder = folder / "paper"
        folder.mkdir()
        (folder / "figure.tex").write_bytes(tikz)
        (folder / "paper.tex").write_text(PAPER)
        command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper"]
        subprocess.run(
            command, cwd=folder, stdout=subprocess.DEVNULL, timeout=PATIENCE, check=False
        )
        log = (folder / "paper.log").read_text("latin-1")
        assert not re.findall(r"^!.*|Overfull.*|Missing character.*|.*Warning.*", log, re.M)
        pdf = (folder / "paper.pdf").read_text("latin-1")
        self.drawing = re.search(r"stream\n(.*?)endstream", pdf, re.S).group(1)

    def labels(self):
        """In the fonts' own encoding, which is ASCII for most characters."""
        pieces = re.compile(r"\(((?:\\.|[^\\)])*)\)")
        return [
            "".join(pieces.findall(label)).encode().decode("unicode_escape")
            for label in re.findall(r"^BT$(.*?)^ET$", self.drawing, re.S | re.M)
        ]

    def colours(self):
        found = re.findall(r"([\d.]+) ([\d.]+) ([\d.]+) rg", self.drawing)
        return [[round(255 * float(share)) for share in colour] for colour in found]


def test_png_and_tikz_show_what_svg_does(page, result, show, tmp_path):
    record(result, *MEETING)
    show()
    page.go_to(2)
    page.click("#save-picture")
    files = dict(page.download(f"#save-{ending}") for ending in ["svg", "png", "tex"])
    assert list(files) == ["round-2.svg", "round-2.png", "round-2.tex"]
    svg = Picture(files["round-2.svg"])
    colours = [channels(group.get("fill")) for _, group in svg.parts("settled")]
    assert colours[0] == colours[1] != colours[2] == colours[3]

    left, top, width, height = map(float, svg.root.get("viewBox").split())
    assert height < width / 5  # The blank above and below the path is cut away.
    points = [((x - left) / width, (y + 12 - top) / height) for x, y in svg.points("settled")]
    across, down, seen = decode(page, SEE_IMAGE, "image/png", files["round-2.png"], points)
    assert (across, down) == (4000, pytest.approx(4000 * height / width, abs=1))
    assert [pixel[:3] for pixel in seen] == colours

    tikz = files["round-2.tex"]
    assert b"\\path[tree 1] (n1) -- (n0);" in tikz
    assert b"settled 2/.style={fill=group 4, radius=17}" in tikz
    paper = Typeset(tmp_path, tikz)
    assert paper.labels() == [part.text for group in svg.root for part in group if part.text]
    assert all(colour in paper.colours() for colour in colours)


def test_tikz_compiles_whatever_the_nodes_are_named(page, result, show, tmp_path):
    labels = {
        r"\input{x}": r"\input{x}",
        "#$%&~^{<|>": "#$%&~^{<|>",
        "}a_b;]": "}ab;]",  # LaTeX draws an underscore as a rule.
        'x--y?`"^^M': 'x--y?`"^^M',
        "Zoë Straße": "Zo\x7feStra\x19e",
        "東😀": "[U+6771][U+1F600]",
        "αΩ": "\x0b\x0a",
        "a\n\\stop": r"a\x0a\stop",
    }
    names = list(labels)
    links = [{"source": name, "target": names[i - 1]} for i, name in enumerate(names)]
    graph = tmp_path / "%\\ü\n\\stop.json"
    graph.write_text(json.dumps({"nodes": [{"id": name} for name in names], "links": links}))
    record(result, "--graph", graph.name, "--robots", 1)
    show()
    page.click("#save-picture")
    text = "".join(Typeset(tmp_path, page.download("#save-tex")[1]).labels())
    assert [label for label in labels.values() if label not in text] == []


def test_tikz_refuses_a_huge_picture_but_takes_a_close_look_at_it(page, result, show, tmp_path):
    record(result, "--graph", "torus:70x60", "--robots", 1)
    show()
    page.click("#save-picture")
    page.click("#save-tex")
    assert re.match(r"This picture is too much .* 12,60\d .* Zoom in", page.text("#export-status"))
    page.click("#close-export")
    page.press("+" * 12)  # The edges that wrap round are now far longer than TeX's numbers.
    names = page.save().texts("name")
    page.click("#save-picture")
    labels = Typeset(tmp_path, page.download("#save-tex")[1]).labels()
    assert {label for label in labels if len(label) > 1} & set(names)


def test_a_video_has_every_frame_of_its_rounds(page, result, show):
    record(result, "--graph", "path:6")
    show()
    page.press(END)
    picture, stage = page.save(), page.find(".picture").size
    settled = pytest.approx(channels(picture.parts("settled")[0][1].get("fill")), abs=12)
    caption = 30
    points = [
        (x / stage["width"], (y + 13) / (stage["height"] + caption))
        for x, y in picture.points("nodes")
    ]
    page.click("#save-picture")
    page.wait(page.find("#save-video").is_enabled)
    fill(page, first=2, last=5, seconds=1)
    name, video = page.download("#save-video")
    assert (name, page.text("#export-status")) == ("rounds-2-5.mp4", "Saved rounds-2-5.mp4.")
    assert page.round() == 6

    seconds, width, height, frames = decode(page, PLAY_VIDEO, "video/mp4", video, points)
    assert seconds == 1
    assert width == 1920 or height == 1080
    assert [round(time * 30 / 1e6) for time, _ in frames] == list(range(30))
    held = [sum(pixel[:3] == settled for pixel in pixels) for _, pixels in frames]
    assert held == [2] + [3] * 7 + [4] * 7 + [5] * 15


def test_a_video_shows_progress_and_can_be_cancelled(page, result, show):
    record(result, *MEETING)
    show()
    page.click("#save-picture")
    page.wait(page.find("#save-video").is_enabled)
    for fields, complaint in [
        ({"first": 9, "last": 3}, "Choose two rounds from 0 to 12, the earlier first."),
        ({"last": 13}, "Choose two rounds from 0 to 12, the earlier first."),
        ({"last": 12, "seconds": 601}, "A video lasts from 1 to 600 seconds."),
    ]:
        fill(page, **fields)
        page.click("#save-video")
        assert page.text("#export-status") == complaint
    fill(page, seconds=600)
    page.click("#save-video")
    page.wait(lambda: page.find("progress").get_property("value") > 0, "progress")
    page.click("#cancel-video")
    page.wait_for_text("#export-status", "Cancelled")
    assert not list(page.downloads.iterdir())

    page.click("#close-export")
    page.wait(lambda: not page.texts("#export"))
    page.browser.execute_script("delete window.VideoEncoder")
    page.click("#save-picture")
    page.wait_for_text("#export", "This browser has no H.264 encoder")
    assert not page.find("#save-video").is_enabled()


def test_saving_works_in_a_notebooks_sandbox(page, disperse, result, tmp_path):
    record(result, *MEETING)
    disperse("view", "run.rec", "--output", "run.html")
    notebook = tmp_path / "notebook.html"
    notebook.write_text(
        '<meta charset="utf-8"><iframe sandbox="allow-scripts allow-downloads" width="900" '
        f'height="600" srcdoc="{html.escape((tmp_path / "run.html").read_text())}"></iframe>'
    )
    page.browser.get(notebook.as_uri())
    page.browser.switch_to.frame(0)
    page.wait_for_text("#round", "0")
    page.click("#save-picture")
    assert page.download("#save-png")[1].startswith(b"\x89PNG")
    page.wait(page.find("#save-video").is_enabled)
    fill(page, last=1)
    assert page.download("#save-video")[1][4:8] == b"ftyp"
