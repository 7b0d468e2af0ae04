"""The viewer's page in headless Chromium, as a user sees and works it."""

import math
import os
import re
import shutil
from functools import partial
from xml.etree import ElementTree

import pytest
from support import PATIENCE

SVG = "{http://www.w3.org/2000/svg}"
DOWNLOADS = {".svg", ".png", ".tex", ".mp4", ".rec"}
LEFT, RIGHT, UP, HOME, END = "\ue012", "\ue014", "\ue013", "\ue011", "\ue010"
ENTER, CONTROL, RELEASE = "\ue007", "\ue009", "\ue000"


def missing(what):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"the browser tests need {what}")


def open_browser():
    if not (shutil.which("chromium") and shutil.which("chromedriver")):
        missing("the packages chromium and chromium-driver")
    try:
        from selenium import webdriver
        from selenium.webdriver.chrome.service import Service
    except ImportError:
        missing("the package python3-selenium")
    options = webdriver.ChromeOptions()
    for argument in [
        "--headless=new",
        "--no-sandbox",  # It needs privileges that containers lack.
        "--disable-dev-shm-usage",
        "--disable-gpu",
        "--disable-background-networking",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
        "--window-size=1440,900",
    ]:
        options.add_argument(argument)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    browser = webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options)
    browser.set_script_timeout(PATIENCE)
    return browser


def url_of(viewer):
    return viewer.stderr.wait_for(r"the viewer is at (\S+)").group(1)


def serve(start, *source):
    return url_of(start("disperse", "view", *source, "--listen", "127.0.0.1:0"))


class Picture:
    """A saved SVG file. Its coordinates are the pixels of the picture on the page."""

    def __init__(self, text):
        self.root = ElementTree.fromstring(text)

    def parts(self, name):
        """Pairs of an element and its group, which has the colours."""
        return [
            (part, group) for group in self.root if group.get("class") == name for part in group
        ]

    def points(self, name):
        return [(float(part.get("cx")), float(part.get("cy"))) for part, _ in self.parts(name)]

    def texts(self, name):
        return [part.text for part, _ in self.parts(name)]

    def node_numbers(self, name):
        nodes = self.points("nodes")
        return sorted(nodes.index(point) for point in self.points(name))

    def edges(self, name):
        """Pairs of nodes: the lower first, but for a trail the one that it leaves."""
        nodes = self.points("nodes")
        curves = [re.split("[MQ ]", part.get("d"))[1:] for part, _ in self.parts(name)]
        ends = [[tuple(map(float, xy)) for xy in (curve[:2], curve[4:])] for curve in curves]
        return {(nodes.index(first), nodes.index(second)) for first, second in ends}

    def tree(self):
        """Pairs of child and parent."""
        return self.edges("tree")

    def nodes_near(self, name):
        """For marks that lie beside their nodes."""
        nodes = self.points("nodes")
        return sorted(
            nodes.index(min(nodes, key=partial(math.dist, point))) for point in self.points(name)
        )


class Page:
    def __init__(self, browser, downloads):
        self.browser = browser
        self.downloads = downloads
        browser.execute_cdp_cmd(
            "Browser.setDownloadBehavior", {"behavior": "allow", "downloadPath": str(downloads)}
        )

    def wait(self, condition, what="the page"):
        from selenium.common import JavascriptException
        from selenium.webdriver.support.wait import WebDriverWait

        # A script fails if the page reloads under it.
        waiting = WebDriverWait(self.browser, PATIENCE, 0.02, [JavascriptException])
        return waiting.until(lambda _: condition(), what)

    def open(self, url):
        self.browser.get(url)
        self.wait(lambda: self.text("#round"), "the first frame")

    def rendered(self):
        """The page renders in the animation frame after a change."""
        self.browser.execute_async_script("requestAnimationFrame(arguments[0])")

    def texts(self, selector):
        script = "return [...document.querySelectorAll(arguments[0])].map(e => e.innerText)"
        return [" ".join(text.split()) for text in self.browser.execute_script(script, selector)]

    def text(self, selector):
        return " ".join(self.texts(selector))

    def wait_for_text(self, selector, pattern):
        self.wait(lambda: re.search(pattern, self.text(selector)), f"{pattern!r} in {selector}")

    def round(self):
        return int(self.text("#round").replace(",", ""))

    def find(self, selector):
        return self.browser.find_element("css selector", selector)

    def work(self, selector, action):
        """Does something to a control, which the server's next word may show or replace."""
        from selenium.common import ElementNotInteractableException, StaleElementReferenceException

        def worked():
            try:
                action(self.find(selector))
            except (ElementNotInteractableException, StaleElementReferenceException):
                return False
            return True

        self.wait(worked, f"{selector} to be usable")
        self.rendered()

    def click(self, selector):
        self.work(selector, lambda control: control.click())

    def click_button(self, holder, name):
        self.work(holder, lambda found: found.find_element("xpath", f"button[.='{name}']").click())

    def click_kind(self, name):
        self.click_button("#kinds", name)

    def type(self, selector, text):
        self.work(selector, lambda control: control.send_keys(text))

    def replace(self, selector, text):
        self.type(selector, f"{CONTROL}a{RELEASE}{text}")

    def choose(self, selector, label):
        from selenium.webdriver.support.select import Select

        self.work(selector, lambda menu: Select(menu).select_by_visible_text(label))

    def actions(self):
        from selenium.webdriver import ActionChains

        return ActionChains(self.browser, duration=0)

    def press(self, keys):
        self.actions().send_keys(keys).perform()
        self.rendered()

    def point(self, selector, place, gesture=lambda pointer: pointer):
        """The place is in pixels from the element's top left corner."""

        def perform(element):
            size, (x, y) = element.size, place
            offset = round(x - size["width"] / 2), round(y - size["height"] / 2)
            gesture(self.actions().move_to_element_with_offset(element, *offset)).perform()

        self.work(selector, perform)

    def click_picture(self, place):
        self.point(".picture", place, lambda pointer: pointer.click())

    def click_node(self, node):
        self.click_picture(self.save().points("nodes")[node])

    def take_tool(self, name):
        """Inject, Lose, Place and the like: what a click in the picture does."""
        self.click_button("#tool-choice", name)

    def drag(self, selector, start, shift):
        self.point(
            selector,
            start,
            lambda pointer: pointer.click_and_hold().move_by_offset(*shift).release(),
        )

    def go_to(self, round_number):
        self.browser.execute_script(f"location.hash = 'round={round_number}'")
        self.wait(lambda: self.round() == round_number, f"round {round_number}")

    def memory(self):
        return dict(zip(self.texts(".memory dt"), self.texts(".memory dd"), strict=True))

    def download(self, button):
        """The name and bytes of the file that a click saves."""

        def finished():
            return [path for path in self.downloads.iterdir() if is_whole(path)]

        def is_whole(path):
            return path.suffix in DOWNLOADS and path.stat().st_size

        self.click(button)
        (path,) = self.wait(finished, f"a file from {button}")
        content = path.read_bytes()
        path.unlink()
        return path.name, content

    def save(self, button="#save-picture"):
        if button == "#save-sequence":
            return Picture(self.download(button)[1])
        self.click(button)
        picture = Picture(self.download("#save-svg")[1])
        self.click("#close-export")
        self.wait(lambda: not self.texts("#export"), "the dialog to close")
        return picture

    def colour_at(self, canvas, point):
        script = """const [id, [x, y]] = arguments;
            const context = document.querySelector(`canvas.${id}`).getContext('2d');
            return [...context.getImageData(x, y, 1, 1).data]"""
        return "#{:02x}{:02x}{:02x}".format(*self.browser.execute_script(script, canvas, point))

    def console(self):
        """Errors since the last call."""
        log = self.browser.get_log("browser")
        return [entry["message"][-400:] for entry in log if entry["level"] == "SEVERE"]
