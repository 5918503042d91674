"""From a key in the app's form to the new verdict on its page, beside the command `tccfem check`."""

import statistics
import tempfile

import tccfem
from benchmarks.measure import TCCFEM, command, report, seconds
from tests.apps import chromium, serving

RUNS = 9
# Timed in the page, from the input to the first frame that shows the verdict.
EDIT = """async span => {
  const field = document.getElementById("field beam.span"), headline = document.getElementById("headline");
  const before = headline.textContent, start = performance.now();
  field.focus();
  field.value = span;
  field.dispatchEvent(new Event("input"));
  do await new Promise(requestAnimationFrame);
  while (headline.matches(".stale") || headline.textContent == before);
  return (performance.now() - start) / 1000;
}"""


def main() -> None:
    case = tccfem.example("design")
    check = command(*TCCFEM, "check", case)
    with (
        tempfile.TemporaryDirectory() as drafts,
        serving(drafts, case) as served,
        chromium() as browser,
    ):
        page = browser.new_page()
        page.goto(served.address)
        pairs = []
        for run in range(RUNS + 1):
            page.wait_for_selector("#elevation:not(.stale) img")
            page.wait_for_selector("#scope:not(.stale) li")
            # Each span is new, so that no cache has its answer.
            pairs.append((seconds(check), page.evaluate(EDIT, f"{5.45 - 0.05 * run:.2f} m")))
    theirs, ours = (statistics.median(times) for times in zip(*pairs[1:], strict=True))
    ratio = statistics.median(edit / whole for whole, edit in pairs[1:])
    report(
        [(f"an edit's verdict ({ours:.2f} s) over tccfem check ({theirs:.2f} s)", ratio, "<=", 0.5)]
    )


if __name__ == "__main__":
    main()
