"""Take the picture of the app for the README: python -m docs.screenshot"""

from pathlib import Path
from tempfile import TemporaryDirectory

import tccfem
from tests.apps import chromium, serving

if __name__ == "__main__":
    case = tccfem.example("false-pass")
    with TemporaryDirectory() as drafts, chromium() as browser, serving(drafts, case) as served:
        page = browser.new_page(viewport={"width": 1200, "height": 640})
        page.goto(served.address)
        for shown in ("#scope li", "#elevation img"):
            page.wait_for_selector(shown)
        page.screenshot(path=Path(__file__).parent / "images" / "app.png")
