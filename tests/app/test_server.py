"""Each safety rule, and what is stored, against the tests' own server."""

import json
import os
import sys
import time
from pathlib import Path
from urllib.parse import urlparse
from urllib.request import url2pathname

import psutil
import pytest

from tccfem import InputError, example
from tccfem.app import limits
from tccfem.app.drafts import Draft, Drafts
from tccfem.app.jobs import Jobs
from tccfem.app.order import Order
from tccfem.io.case.examples import FOLDER
from tests.apps import PATIENCE, serving

DESIGN = example("design").read_text(encoding="utf-8")
ANNEX = 'title = "Of this office"\ngamma_G = 2.0\n'
LONG = {"field": "beam.span", "from": "4", "to": "8", "steps": "500", "show": "checks"}


def edit(served, state, place, entry):
    body = {name: state[name] for name in ("name", "text", "version")}
    body |= {"action": "set", "place": place, "entry": entry}
    return served.call("POST", f"drafts/{state['key']}", body)


def saved(served, state):
    return served.fetch("GET", f"/{served.token}/drafts/{state['key']}/case")[1]


def verdict(served, state):
    return json.dumps(served.finish(served.start("details", {"draft": state["key"]}))["parts"])


def with_annex(name):
    return DESIGN.replace("[design]", f"[design]\nannex = {json.dumps(str(name))}\n#")


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


def test_it_listens_on_loopback_alone(served):
    process = psutil.Process(served.process.pid)
    connections = getattr(process, "net_connections", None) or process.connections
    listening = [tuple(own.laddr) for own in connections() if own.status == psutil.CONN_LISTEN]
    assert listening == [("127.0.0.1", served.port)]


def test_everything_wants_the_token(served):
    token, wrong = served.token, "0" * len(served.token)
    for path in (f"/?token={token}", f"/{token}/start", f"/{token}/page/main.js"):
        assert served.fetch("GET", path)[0] == 200
        for other in (wrong, "", token[:-1], "%C3%A9"):
            status, content, _ = served.fetch("GET", path.replace(token, other))
            assert status == 403 and token.encode() not in content
    assert served.fetch("POST", f"/drafts?token={token}", '{"example": "design"}')[0] == 403


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "elsewhere.test"},
        {"Host": "elsewhere.test:PORT", "Origin": "http://elsewhere.test:PORT"},
        {"Origin": "http://elsewhere.test"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
    ],
)
def test_another_host_or_origin_is_refused_even_with_the_token(served, headers):
    headers = {name: value.replace("PORT", str(served.port)) for name, value in headers.items()}
    assert (
        served.fetch("POST", f"/{served.token}/drafts", '{"example": "bars"}', **headers)[0] == 403
    )


def test_the_page_sets_no_cookie_and_cannot_be_framed(served):
    headers = served.fetch("GET", f"/?token={served.token}")[2]
    assert "set-cookie" not in headers and "access-control-allow-origin" not in headers
    assert "frame-ancestors 'none'" in headers["content-security-policy"]


def test_a_case_reads_only_the_files_that_came_with_it(served, tmp_path):
    (outside := tmp_path / "office.toml").write_text(ANNEX)
    for name in (outside, "../" * 20 + str(outside), "../case/case.toml"):
        found = verdict(served, served.upload(with_annex(name)))
        assert "did not come with this case" in found and "Of this office" not in found
    own = {"office.toml": ANNEX.replace("this office", "the upload")}
    assert "Of the upload" in verdict(served, served.upload(with_annex(outside), files=own))


def test_a_varied_value_cannot_name_a_file(served):
    options = LONG | {"field": "design.annex", "from": "a.toml", "to": "b.toml"}
    parts = served.finish(served.start("vary", {"example": "design"}, **options))["parts"]
    assert "is no number of this case" in parts[0]["problem"]["text"]


@pytest.mark.parametrize(
    "name", ["../x.csv", "a\\b.csv", "..", "NUL.csv", "a\n.csv", "", "x" * 200]
)
def test_an_uploads_name_is_a_name_and_no_path(served, name):
    assert "a file's name is wanted" in served.upload(DESIGN, files={name: "1"})["problem"]


def test_uploads_have_limits(served):
    assert "limit is 1 MB" in served.upload(DESIGN + "#" * 1_000_000)["problem"]
    many = {f"{n}.csv": "1" for n in range(limits.FILES + 1)}
    assert "at most 20 files" in served.upload(DESIGN, files=many)["problem"]
    assert "not a text file" in served.upload(b"PK\x03\x04\x00\x81\x8d")["problem"]
    with pytest.raises(InputError, match="limit is 20 MB"):
        Draft("case", b"", {"large.csv": bytes(limits.FILE_BYTES + 1)})
    # It is refused by its stated length, before any of it is sent.
    path, length = f"/{served.token}/drafts", str(limits.REQUEST_BYTES + 1)
    assert served.fetch("POST", path, Content_Length=length)[0] == 413
    assert served.fetch("POST", path, Transfer_Encoding="chunked")[0] == 411


@pytest.mark.parametrize(
    "body", ["{", "[]", '{"copy": 3}', '{"content": "?", "name": "a"}', '{"draft": ".."}']
)
def test_a_malformed_request_gets_a_reason(served, body):
    assert json.loads(served.fetch("POST", f"/{served.token}/drafts", body)[1])["problem"]


def test_every_example_opens_and_saves_unchanged(served):
    for path in FOLDER.rglob("*.toml"):
        for state in (
            served.call("POST", "drafts", {"example": path.stem}),
            served.upload(path.read_bytes(), path.name),
        ):
            assert state["form"] and saved(served, state) == path.read_bytes()


def test_a_file_from_notepad_reads_as_a_clean_one_and_is_saved_as_it_came(served):
    content = DESIGN.replace("\n", "\r\n").encode("utf-16")
    state = served.upload(content)
    assert (state["text"], saved(served, state)) == (DESIGN, content)


def test_two_pages_on_one_draft_each_keep_their_own_edit(served):
    state = served.upload(DESIGN, "shared.toml")
    one = edit(served, state, ["beam", "span"], "6")
    other = edit(served, state, ["beam", "span"], "7")
    assert b'"6 m"' in saved(served, one) and b'"7 m"' in saved(served, other)


def test_long_jobs_are_limited_and_cancelled_and_do_not_hold_up_a_verdict(served):
    case = {"example": "screwed-renovation"}
    jobs = [served.start("vary", case, tab=str(n), **LONG) for n in range(limits.LONG_JOBS)]
    try:
        assert "which is the limit" in served.start("vary", case, tab="more", **LONG)["problem"]
        for job in jobs[1:]:
            served.call("DELETE", f"jobs/{job['key']}")
        assert "PASSES" in verdict(served, served.upload(DESIGN))
    finally:
        served.call("DELETE", f"jobs/{jobs[0]['key']}")
    assert [served.finish(job)["state"] for job in jobs] == ["cancelled"] * len(jobs)


def test_a_job_whose_process_is_killed_for_memory_does_not_end_the_server(served):
    job = served.start("vary", {"example": "screwed-renovation"}, **LONG)
    until(lambda: served.call("GET", f"jobs/{job['key']}/news/0")["progress"])
    for child in psutil.Process(served.process.pid).children():
        if "spawn_main" in " ".join(child.cmdline()):
            child.kill()  # as the system does
    news = served.finish(job)
    assert news["state"] == "failed" and "memory" in news["reason"]
    assert "PASSES" in verdict(served, served.upload(DESIGN))


@pytest.mark.parametrize(
    ("limit", "value", "reason"), [("JOB_BYTES", 1e6, "more memory"), ("JOB_SECONDS", 0, "longer")]
)
def test_a_job_past_a_limit_is_ended(tmp_path, monkeypatch, limit, value, reason):
    monkeypatch.setattr(limits, limit, value)
    monkeypatch.setattr("tccfem.app.jobs.WARM", 0)
    jobs = Jobs(tmp_path)
    try:
        job = jobs.start("tab", Order("report", [Draft.of_file(example("design"))], {}))
        assert reason in job.news(0, PATIENCE)["reason"]
    finally:
        jobs.close()


@pytest.mark.skipif(os.name == "nt", reason="needs a shell, and Unix's permissions")
def test_the_command_opens_its_case_and_keeps_the_token_and_the_drafts_from_other_users(tmp_path):
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "office.toml").write_text(ANNEX)
    (case := tmp_path / "beam.toml").write_text(text := with_annex("data/office.toml"))
    browser, called = tmp_path / "browser", tmp_path / "called"
    browser.write_text(f'#!/bin/sh\necho "$1" > {called}\n')
    browser.chmod(0o700)
    with serving(tmp_path / "drafts", case, BROWSER=str(browser)) as served:
        argument = until(lambda: called.exists() and called.read_text().strip())
        page = Path(url2pathname(urlparse(argument).path))
        assert served.token not in argument and served.address in page.read_text()
        state = served.call("POST", "drafts", {"given": True})
        private = page.parent, tmp_path / "drafts", tmp_path / "drafts" / state["key"]
        assert [own.stat().st_mode & 0o77 for own in private] == [0, 0, 0]
        assert edit(served, state, ["beam", "span"], "6")["files"] == ["office.toml"]
        children = psutil.Process(served.process.pid).children()
    assert served.process.returncode == 0 and case.read_text() == text and not page.exists()
    assert not psutil.wait_procs(children, timeout=5)[1] or all(
        own.status() == psutil.STATUS_ZOMBIE for own in children if own.is_running()
    )
    assert '"6 m"' in Drafts(tmp_path / "drafts").read(state["key"]).text


def test_what_stops_the_command_is_named(run, served, tmp_path, monkeypatch):
    monkeypatch.setenv("TCCFEM_DRAFTS", str(tmp_path))
    monkeypatch.setattr("signal.signal", lambda *_: None)
    assert "already in use" in run("app", "--port", served.port).err
    assert "from 0 to 65535" in run("app", "--port", 70000).err
    assert "cannot be read" in run("app", "missing.toml").err
    monkeypatch.setitem(sys.modules, "starlette", None)
    assert 'pip install ".[app]"' in run("app").err
