"""Real jobs in headless Chromium. The command line, on the downloaded case, gives the numbers."""

import json
import re
from pathlib import Path

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from tccfem import example, load_case
from tests.apps import PATIENCE, chromium, serving
from tests.browser import needs_browser

pytestmark = [pytest.mark.desktop, needs_browser]
expect.set_options(timeout=1000 * PATIENCE)
DESIGN = example("design").read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def browser():
    with chromium() as own:
        yield own


@pytest.fixture
def context(browser):
    """No page of it may log an error, or ask for anything but from its own server."""
    own, logged, asked = browser.new_context(viewport={"width": 1024, "height": 768}), [], []
    own.set_default_timeout(1000 * PATIENCE)
    own.on("console", lambda message: message.type == "error" and logged.append(message.text))
    own.on("weberror", lambda error: logged.append(str(error.error)))
    own.on("request", lambda request: asked.append(request.url))
    own.logged = logged
    yield own
    own.close()
    assert not logged
    assert asked and all(url.startswith(("http://127.0.0.1:", "data:")) for url in asked)


def opened(context, served, name, text=DESIGN):
    """Past the first screen, whose pictures take seconds to draw."""
    page = context.new_page()
    page.goto(f"{served.address}#{served.upload(text, name)['key']}")
    page.locator("#work").wait_for()
    return page


def hold_back(page, word):
    """Until it is loaded again, the page gets no answer where the address has that word."""
    page.evaluate(
        """word => { const send = fetch;
        fetch = (url, options) => url.includes(word) ? new Promise(() => {}) : send(url, options) }""",
        word,
    )


def text_of(name):
    return example(name).read_text(encoding="utf-8")


def field(page, label, group=None):
    holder = page.get_by_role("group", name=group) if group else page.locator("#form")
    return holder.get_by_label(label, exact=True)


def click(page, name, role="button"):
    page.get_by_role(role, name=name, exact=role == "tab").first.click()


def study(page, kind, button=None):
    """Its result, once it has ended. To wait by role would keep the browser busy meanwhile."""
    if button:
        click(page, button)
    page.wait_for_selector(f"#{kind}-study .running[hidden] ~ .study > *", state="attached")
    return page.locator(f"#{kind}-study")


def headline(page):
    return page.locator("#headline:not(.stale) p").inner_text()


def downloaded(page, name, role="button"):
    with page.expect_download() as waiting:
        click(page, name, role)
    waiting.value.save_as(path := Path(waiting.value.suggested_filename))
    return path


def assert_as_the_command(page, run):
    """The headline and every ratio in the table."""
    headline(page)
    rows = page.locator("#checks:not(.stale) .ratio")
    rows.first.wait_for()
    shown = sorted(re.findall(r"\d\.\d{3}", " ".join(rows.all_inner_texts())))
    found = json.loads(run("check", downloaded(page, "Download the case"), "--json").out)
    worst = {}
    for own in found["checks"]:
        which = own["name"], own["model"], own["time"] == "fire"
        worst[which] = max(worst.get(which, 0), own["ratio"])
    assert shown == sorted(f"{ratio:.3f}" for ratio in worst.values())
    assert headline(page).startswith(found["status"].upper())
    assert f"at {found['governing']['ratio']:.3f}" in headline(page)
    return found


def test_a_floor_from_an_example_to_its_report(context, served, run):
    page = context.new_page()
    page.goto(served.address)
    page.locator("button:has-text('New floor on props') img[src]").click()
    assert headline(page).startswith("PASSES")
    assert downloaded(page, "Download the case").read_text(encoding="utf-8") == DESIGN

    drawing = page.locator("#section:not(.stale) img").get_attribute("src")
    field(page, "Span").fill("7 kg")
    expect(field(page, "Span")).to_have_accessible_description(re.compile("wrong unit"))
    expect(page.get_by_text("What is shown below is out of date")).to_be_visible()
    field(page, "Span").fill("6,5")
    expect(page.locator("#verdict")).to_contain_text("FAILS")
    page.get_by_text("What would help?").click()
    expect(page.locator("#remedies")).to_contain_text("all the dowels that fit")
    page.get_by_text("What would help?").click()
    field(page, "Height", "Part 2").fill("36 cm")
    expect(field(page, "Span")).to_have_value("6,5 m")
    click(page, "Loads", "heading")
    click(page, "Add a load")
    field(page, "Type", "Load 4").select_option("point")
    for label, entry in {"Value": "2", "Name": "stove"}.items():
        field(page, label, "Load 4").fill(entry)
    expect(page.locator("#problem")).to_contain_text("Load 4: stove › Position: it is missing")
    click(page, "Show the field")
    expect(field(page, "Position", "Load 4")).to_be_focused()
    page.keyboard.type("L/2")
    field(page, "Action", "Load 4").select_option("permanent")
    found = assert_as_the_command(page, run)
    assert found["ok"] and page.locator("#section:not(.stale) img").get_attribute("src") != drawing

    click(page, "Deflection, by hand")
    expect(page.get_by_role("dialog").locator("math").first).to_be_visible()
    by_hand = (
        c["ratio"] for c in found["checks"] if (c["name"], c["model"]) == ("deflection", "gamma")
    )
    expect(page.get_by_role("dialog")).to_contain_text(f"{max(by_hand):.3f} ≤ 1")
    page.keyboard.press("Escape")

    click(page, "Optimise", "tab")
    page.get_by_label("Spacings to try").fill("120, 240")
    study(page, "optimize", "Optimise")
    click(page, "Apply the winner")
    expect(page.locator("#notice")).to_contain_text("winner")
    run("optimize", "design.toml", "--spacings", "120mm,240mm", "--out", "winner.toml")
    click(page, "Checks", "tab")
    found = assert_as_the_command(page, run)
    assert load_case("design.toml") == load_case("winner.toml")
    assert "# into the joist" in Path("design.toml").read_text(encoding="utf-8")

    click(page, "Report", "tab")
    study(page, "schedule", "Make the schedule")
    run("schedule", "design.toml", "--out", "schedule.csv")
    table = downloaded(page, "Download design-schedule.csv", "link")
    assert table.read_bytes() == Path("schedule.csv").read_bytes()
    first_page = PdfReader(downloaded(page, "Make the report")).pages[0].extract_text()
    assert f"{found['governing']['ratio']:.3f}" in first_page
    click(page, "Undo")
    expect(page.locator("#report-study").get_by_text("Out of date")).to_be_visible()


def test_the_hand_method_its_map_a_curve_and_the_shape(context, served, run):
    page = opened(context, served, "false-pass.toml", text_of("false-pass"))
    expect(page.locator("#decision")).to_contain_text("UNSAFE")
    click(page, "Hand method", "tab")
    both = re.search(r"at [\d.]+\s+by hand\s+and [\d.]+", run("compare", example("false-pass")).out)
    expect(study(page, "judge")).to_contain_text(both[0])
    assert b"<svg" in downloaded(page, "Download as SVG: The error of the hand").read_bytes()
    assert downloaded(page, "Download as PNG: The error of the hand").read_bytes()[1:4] == b"PNG"

    click(page, "Vary", "tab")
    form = page.locator("[data-study=vary]")
    for label, entry in {"From": "5 m", "To": "6 m", "Steps": "2"}.items():
        form.get_by_label(label, exact=True).fill(entry)
    row = study(page, "vary", "Draw the curve").locator("tr").nth(1)
    found = run("check", example("false-pass"), "--set", "beam.span=5m").out
    expect(row).to_contain_text("connector, joint 1")
    expect(row).to_contain_text(re.search(r"\d\.\d{3}", found)[0])
    form.get_by_label("Steps").fill("500")
    page.route("**/jobs", lambda route: route.fulfill(json={"key": "slow", "versions": []}))
    hold_back(page, "slow/news")  # test_server.py ends real ones
    click(page, "Draw the curve")
    with page.expect_request(lambda own: own.method == "DELETE" and own.url.endswith("/slow")):
        page.locator("#vary-study").get_by_role("button", name="Cancel").click()
    expect(page.locator("#vary-study")).to_have_text("Cancelled.", use_inner_text=True)
    page.unroute_all()

    page.locator("[data-study=shape] select").select_option("fe1d", force=True)
    click(page, "3D", "tab")
    study(page, "shape")
    expect(page.frame_locator("iframe").locator(".turning canvas").first).to_be_visible()


def test_layouts_side_by_side(context, served, run):
    page = opened(context, served, "strip.toml", text_of("flat-strip"))
    expect(page.locator("#verdict")).to_contain_text("NOT CHECKED")
    click(page, "Show the field")
    expect(field(page, "Action", "Load 1")).to_be_focused()
    click(page, "Layouts", "tab")
    click(page, "Keep this beam")
    page.keyboard.press("Enter")
    expect(page.get_by_label("strip A")).to_be_checked()
    click(page, "Reinforcement", "heading")
    field(page, "Height", "Reinforcement 1").fill("2")
    expect(study(page, "layouts", "Compare the layouts").locator("img")).to_be_visible()
    row = page.get_by_role("row", name="deflection, fe1d").inner_text()
    for path in (example("flat-strip"), downloaded(page, "Download the case")):
        peaks = json.loads(run("solve", path, "--json").out)["peaks"]
        assert f"{peaks['deflection']['value']:.4g}" in row


def test_users_text_stays_text(context, served):
    markup = "<img src=x onerror=alert(1)></script><b>"
    text = DESIGN.replace("New floor", markup).replace('"joist"', f'"{markup}"')
    page = context.new_page()
    page.goto(served.address)
    page.locator("#start").wait_for()
    file = {"name": "a&b's.toml", "mimeType": "text/plain", "buffer": text.encode()}
    page.locator("#open-files").set_input_files(file)
    expect(page.locator("#checks")).to_contain_text(markup)
    page.get_by_text("All results").click()
    expect(page.locator("#details")).to_contain_text(markup)
    click(page, f"Timber shear, {markup}, by hand")
    expect(page.get_by_role("dialog").locator(".blocks")).to_contain_text(markup)
    page.keyboard.press("Escape")
    field(page, "Span").fill(markup)
    expect(page.locator("#problem")).to_contain_text(markup)
    hold_back(page, "jobs")
    click(page, "All cases", "link")
    expect(page.locator("#recent")).to_contain_text(markup)
    assert page.locator("b, img[src=x]").count() == 0


def test_text_undo_a_reload_and_a_second_tab(context, served):
    page = opened(context, served, "tabs.toml")
    click(page, "Text", "tab")
    page.locator("#text").fill(DESIGN.replace('"5.5 m"', "5.5 m"))
    expect(page.locator("#text-error")).to_contain_text("needs quotes")
    page.route("**/jobs", lambda route: route.fulfill(json={"problem": "no result is needed"}))
    page.reload()
    expect(page.locator("#text")).to_have_value(re.compile("span = 5.5 m"))
    page.keyboard.press("Control+z")
    click(page, "Form", "tab")
    expect(field(page, "Span")).to_have_value("5.5 m")
    field(page, "Span").fill("")
    expect(page.locator("#text")).not_to_have_value(re.compile("span ="))
    hold_back(page, "drafts")
    field(page, "Span").press_sequentially("6.25")
    page.reload()
    expect(field(page, "Span")).to_have_value("6.25 m")

    other = context.new_page()
    other.goto(page.url)
    expect(other.locator("#notice")).to_contain_text("works on a copy")
    field(other, "Span").fill("9")
    expect(other.locator("#text")).to_have_value(re.compile('span = "9 m"'))
    page.reload()
    expect(field(page, "Span")).to_have_value("6.25 m")
    click(page, "Undo")
    click(page, "Redo")
    expect(field(page, "Span")).to_have_value("6.25 m")


def test_a_restart_loses_nothing_even_if_it_was_typed_too_late(context, tmp_path):
    with serving(tmp_path) as first:
        page = opened(context, first, "design.toml")
        field(page, "Span").fill("6")
        expect(page.locator("#saved")).to_have_text("Kept in the app")
        page.evaluate("document.querySelector('[id=\"field beam.spacing\"]').focus()")
        first.process.kill()
    page.evaluate("""const field = document.querySelector('[id="field beam.spacing"]');
        field.value = "650"; field.dispatchEvent(new Event("input"))""")
    expect(page.get_by_role("alert")).to_contain_text("has stopped")
    page.close()
    context.logged[:] = [own for own in context.logged if "net::ERR_" not in own]
    with serving(tmp_path, port=first.port) as second:
        page = context.new_page()
        page.goto(second.address)
        click(page, "design", "link")
        expect(field(page, "Beam spacing")).to_have_value("650 mm")
        expect(field(page, "Span")).to_have_value("6 m")
        page.close()


def test_it_works_by_keyboard_with_labels_and_fits_1024_px(context, served):
    page = opened(context, served, "keys.toml")
    headline(page)
    reached = set()
    for _ in range(40):
        page.keyboard.press("Shift+Tab")
        reached.add(page.evaluate("document.activeElement.id"))
    assert {"field part.2.height", "field connection.1.type", "summary Fire"} <= reached
    page.get_by_role("button", name="Add a support").press("Enter")
    expect(field(page, "Position", "Support 2")).to_be_focused()
    expect(page.locator("#problem")).to_contain_text("Support 2 › Position: it is missing")
    hold_back(page, "jobs")  # an error that is mended must not wait for a verdict
    page.keyboard.type("L")
    expect(page.locator("#problem")).to_be_hidden()
    expect(page.locator("#headline")).to_have_class(re.compile("stale"))
    page.keyboard.press("Control+z")
    page.keyboard.press("Control+z")
    expect(field(page, "Span")).to_be_visible()
    page.reload()
    page.get_by_role("tab", name="Checks").focus()
    page.keyboard.press("ArrowRight")
    expect(page.locator("#curves img")).to_be_visible()
    page.keyboard.press("ArrowLeft")
    page.locator("#scope").get_by_role("button", name="design.free_length").press("Enter")
    expect(field(page, "Free length")).to_be_focused()
    controls = page.locator(":is(input, select, textarea):not([hidden])")
    assert controls.evaluate_all("all => all.filter(own => !own.labels.length).length") == 0
    scrolling = page.locator("html, #scroll, #form-tab")
    assert scrolling.evaluate_all("all => all.every(own => own.scrollWidth <= own.clientWidth)")
