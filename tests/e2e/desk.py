"""The server of `disperse play` or `disperse view`, asked as its page asks it."""

import http.client
import json
import time
from urllib.parse import parse_qs, urlsplit

from support import PATIENCE


class Desk:
    def __init__(self, url):
        self.url = url
        self.port = urlsplit(url).port
        self.token = parse_qs(urlsplit(url).query).get("token", [None])[0]

    def ask(self, path, body=None, **headers):
        """A POST if there is a body. A header that is None is left out."""
        headers = {"Authorization": f"token {self.token}", **headers}
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE)
        connection.request(
            "GET" if body is None else "POST",
            path,
            json.dumps(body) if isinstance(body, dict) else body,
            {name: value for name, value in headers.items() if value is not None},
        )
        with connection.getresponse() as reply:
            content = reply.read()
        connection.close()
        is_json = reply.headers["Content-Type"] == "application/json"
        return reply.status, json.loads(content) if is_json else content, reply.headers

    def call(self, path, body=None, status=200, **headers):
        answered, content, _ = self.ask(path, body, **headers)
        assert answered == status, content
        return content

    def steer(self, do, status=200, **details):
        return self.call("/steer", {"do": do, **details}, status)

    def runs_once(self, holds, **headers):
        """The runs, as soon as this holds of each. The server can only be polled."""
        deadline = time.monotonic() + PATIENCE
        while not all(map(holds, runs := self.call("/state", **headers)["runs"])):
            assert time.monotonic() < deadline, runs
            time.sleep(0.02)
        return runs
