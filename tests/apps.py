"""The app's own server, and its page in headless Chromium."""

import base64
import json
import os
import re
import subprocess
import sys
import time
from contextlib import contextmanager
from http.client import HTTPConnection
from typing import NamedTuple

from tests.browser import BROWSER, FLAGS

PATIENCE = 90  # seconds, for a machine that is busy with other tests


class Served(NamedTuple):
    address: str
    process: subprocess.Popen | None = None

    @property
    def port(self):
        return int(re.search(r":(\d+)/", self.address)[1])

    @property
    def token(self):
        return self.address.partition("token=")[2]

    def fetch(self, method, path, body=None, **headers):
        connection = HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE)
        try:
            connection.request(
                method, path, body, {k.replace("_", "-"): v for k, v in headers.items()}
            )
            answer = connection.getresponse()
            return answer.status, answer.read(), answer.headers
        finally:
            connection.close()

    def call(self, method, path, body=None):
        status, content, _ = self.fetch(method, f"/{self.token}/{path}", body and json.dumps(body))
        assert status == 200, content
        return json.loads(content)

    def upload(self, content, name="case.toml", files=None):
        def packed(data):
            return base64.b64encode(data.encode() if isinstance(data, str) else data).decode()

        files = {own: packed(data) for own, data in (files or {}).items()}
        return self.call(
            "POST", "drafts", {"name": name, "content": packed(content), "files": files}
        )

    def start(self, kind, *cases, tab="one", **options):
        return self.call(
            "POST", "jobs", {"tab": tab, "kind": kind, "cases": cases, "options": options}
        )

    def finish(self, job):
        """Its last news, with all its parts."""
        parts, deadline = [], time.monotonic() + PATIENCE
        while time.monotonic() < deadline:
            news = self.call("GET", f"jobs/{job['key']}/news/{len(parts)}")
            parts += news["parts"]
            if news["state"] != "running":
                return news | {"parts": parts}
        raise TimeoutError(job)


@contextmanager
def serving(drafts, *arguments, port=0, **variables):
    call = [sys.executable, "-m", "tccfem", "app", *map(str, arguments), "--port", str(port)]
    call += ["--no-browser"] * ("BROWSER" not in variables)
    variables = os.environ | {"TCCFEM_DRAFTS": str(drafts)} | variables
    with subprocess.Popen(call, env=variables, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield Served(process.stdout.readline().strip(), process)
        finally:
            process.terminate()


@contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    flags = [
        flag for flag in FLAGS if not flag.startswith(("--headless", "--window", "--enable-log"))
    ]
    # The address bar's own pages take a second of computing for each window.
    idle = "WebUIOmniboxPopup,WebUIOmniboxAimPopup,MediaRouter,OptimizationHints,Translate"
    flags += ["--disable-gpu-compositing", f"--disable-features={idle}"]
    with sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=BROWSER, args=flags)
