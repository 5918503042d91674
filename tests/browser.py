"""A page in headless Chromium."""

import json
import os
import shutil
import subprocess

import pytest

BROWSER = shutil.which("chromium") or shutil.which("google-chrome")
needs_browser = pytest.mark.skipif(
    not BROWSER, reason="Chromium is missing: apt-get install chromium"
)
FLAGS = [
    "--headless",
    "--use-angle=swiftshader",
    "--enable-unsafe-swiftshader",
    "--disable-gpu-compositing",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--enable-logging=stderr",
    "--window-size=800,600",
]
PROBE = """<script>
addEventListener("load", () => {
  const seen = (() => { SCRIPT })(), requests = performance.getEntriesByType("resource").length;
  console.log("PROBE" + JSON.stringify({ seen, requests }) + "PROBE");
});
</script>"""


def probed(page, script, folder, *flags):
    """What a script returns in a copy of the page, which must log nothing and ask for nothing."""
    copy = folder / "probed.html"
    copy.write_text(page.read_text(encoding="utf-8") + PROBE.replace("SCRIPT", script), "utf-8")
    flags += ("--no-sandbox",) * (hasattr(os, "geteuid") and os.geteuid() == 0)
    call = [BROWSER, *FLAGS, *flags, f"--user-data-dir={folder / 'profile'}", copy.as_uri()]
    log = subprocess.run(call, capture_output=True, text=True, timeout=240, check=True).stderr
    # A driver without a graphics card remarks on its own speed.
    lines = [line for line in log.splitlines() if "CONSOLE" in line and "Performance" not in line]
    assert len(lines) == 1 and "PROBE" in lines[0], lines
    found = json.loads(lines[0].split("PROBE")[1])
    assert found["requests"] == 0
    return found["seen"]
