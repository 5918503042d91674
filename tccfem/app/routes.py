"""What the page can ask of the server."""

import base64
import json
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeVar
from urllib.parse import quote

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles

from tccfem.app import limits
from tccfem.app.catalogue import shipped, summary
from tccfem.app.drafts import Draft, Drafts
from tccfem.app.form.edits import Editor
from tccfem.app.form.fields import Form
from tccfem.app.jobs import Jobs
from tccfem.app.order import LONG, QUICK, Order
from tccfem.beam.values import require, require_choice
from tccfem.errors import InputError
from tccfem.io.case.case import MAX_BYTES
from tccfem.io.case.document import parse
from tccfem.io.case.examples import FOLDER, PUBLISHED, example

PAGE = Path(__file__).parent / "page"
Data = dict[str, Any]
T = TypeVar("T")
_PATIENCE = 0.4  # seconds that a question about a job waits for news
# The 3D page has its scripts in it. It gets an origin of its own, and can ask for nothing.
_OF_A_PAGE = (
    "sandbox allow-scripts; default-src 'none'; script-src 'unsafe-inline'; "
    "style-src 'unsafe-inline'; img-src data:; frame-ancestors 'self'"
)


@dataclass(frozen=True)
class Site:
    token: str
    drafts: Drafts
    jobs: Jobs
    given: Draft | None  # the case on the command line

    def application(self) -> Starlette:
        calls: list[tuple[str, str, Callable[..., Data | Response]]] = [
            ("GET", "/start", self.start),
            ("POST", "/drafts", self.open),
            ("GET", "/drafts/{key}", self.show),
            ("POST", "/drafts/{key}", self.change),
            ("DELETE", "/drafts/{key}", self.remove),
            ("GET", "/drafts/{key}/case", self.case_file),
            ("POST", "/jobs", self.order),
            ("GET", "/jobs/{key}/news/{known:int}", self.news),
            ("DELETE", "/jobs/{key}", self.cancel),
            ("GET", "/jobs/{key}/files/{name}", self.job_file),
        ]
        routes = [Route(path, _endpoint(call), methods=[verb]) for verb, path, call in calls]
        page = Mount("/page", StaticFiles(directory=PAGE))
        inner = Mount(f"/{self.token}", routes=[*routes, page])
        return Starlette(routes=[Route("/", _endpoint(self.index)), inner])

    def index(self, _: Data) -> Response:
        text = (PAGE / "index.html").read_text(encoding="utf-8")
        return HTMLResponse(text.replace("{token}", self.token))

    def start(self, _: Data) -> Data:
        return {
            "drafts": [summary(path) | {"key": key} for key, path in self.drafts.listed()],
            "examples": shipped(FOLDER),
            "published": shipped(PUBLISHED),
            "given": self.given and self.given.name,
            "most_bytes": limits.FILE_BYTES,
        }

    def open(self, body: Data) -> Data:
        """An example, the given case, an upload, or a copy of a draft."""
        if "copy" in body:
            draft = self.drafts.read(_get(body, "copy", str))
            draft = replace(draft, name=_get(body, "name", str, draft.name).strip())
            return _state(self.drafts.add(draft), draft)
        if "content" in body:
            name = Path(_get(body, "name", str)).stem
            draft = Draft(name, _bytes(body["content"]), _files(body))
        else:
            draft = self._named(body)
        return _state(self.drafts.find_or_add(draft), draft)

    def _named(self, which: Data) -> Draft:
        if "example" in which:
            return Draft.of_file(example(_get(which, "example", str)))
        if "given" in which and self.given:
            return self.given
        return self.drafts.read(_get(which, "draft", str))

    def show(self, _: Data, key: str) -> Data:
        return _state(key, self.drafts.read(key))

    def change(self, body: Data, key: str) -> Data:
        """The page sends the text that it shows, so no other page's edit gets into it."""
        draft = self.drafts.find(key) or Draft(_get(body, "name", str), b"")
        draft = draft.with_text(_edited(_get(body, "text", str), body))
        files = {**draft.files, **_files(body)}
        files.pop(_get(body, "drop", str, ""), None)
        draft = replace(draft, name=_get(body, "name", str).strip(), files=files)
        return _state(self.drafts.save(key, draft, _get(body, "version", str)), draft)

    def remove(self, _: Data, key: str) -> Data:
        self.drafts.remove(key)
        return {}

    def case_file(self, _: Data, key: str) -> Response:
        draft = self.drafts.read(key)
        return _download(draft.file_name, draft.content)

    def order(self, body: Data) -> Data:
        require_choice(kind := _get(body, "kind", str), (*QUICK, *LONG), "kind")
        cases, options = _get(body, "cases", list), _get(body, "options", dict, {})
        require(len(cases) <= limits.LAYOUTS, f"at most {limits.LAYOUTS} cases can be compared")
        require(bool(cases) or kind == "gallery", "choose a case")
        drafts = [self._named(_of_kind(own, dict, "cases")) for own in cases]
        typed = {name: _get(options, name, str) for name in options}
        job = self.jobs.start(_get(body, "tab", str), Order(kind, drafts, typed))
        return {"key": job.key, "versions": [draft.version for draft in drafts]}

    def news(self, _: Data, key: str, known: int) -> Data:
        if job := self.jobs.find(key):
            return job.news(known, _PATIENCE)
        return {"parts": [], "state": "cancelled"}  # a later job has taken its place

    def cancel(self, _: Data, key: str) -> Data:
        if job := self.jobs.find(key):
            job.cancel()
        return {}

    def job_file(self, _: Data, key: str, name: str) -> Response:
        if not (job := self.jobs.find(key)) or name not in job.files:
            raise InputError("is no longer kept: make it again", file=name)
        if name.endswith(".html"):
            return HTMLResponse(job.files[name], headers={"content-security-policy": _OF_A_PAGE})
        return _download(name, job.files[name])


def _endpoint(call: Callable[..., Data | Response]) -> Callable[[Request], Awaitable[Response]]:
    """A refusal is an answer like any other: a browser would log a status of 400 as an error."""

    def answer(content: bytes, places: Data) -> Response:
        try:
            try:
                body = json.loads(content or "{}")
            except (ValueError, RecursionError):
                raise InputError("the request is not JSON") from None
            found = call(_of_kind(body, dict, "the request"), **places)
        except InputError as error:
            found = {"problem": str(error)}
        if isinstance(found, Response):
            return found
        return Response(json.dumps(found), media_type=JSONResponse.media_type)

    async def endpoint(request: Request) -> Response:
        return await run_in_threadpool(answer, await request.body(), request.path_params)

    return endpoint


def _edited(text: str, body: Data) -> str:
    action = _get(body, "action", str, "")
    if not action:
        return text
    place = tuple(_get(body, "place", list))
    require(
        0 < len(place) < 9 and all(type(own) in (str, int) for own in place), "is wrong", "place"
    )
    require(len(text) <= MAX_BYTES, "is too long", "text")
    editor, entry = Editor(text), _get(body, "entry", str, "")
    if action == "remove":
        editor.remove(place)
    else:
        (editor.add if action == "add" else editor.set)(place, entry)
    return editor.result()


def _state(key: str, draft: Draft) -> Data:
    """A case that is no TOML has no form, and is mended as text."""
    state: Data = {"key": key, "name": draft.name, "text": draft.text, "version": draft.version}
    state["files"] = sorted(draft.files)
    try:
        return state | {"form": Form(parse(draft.text), state["files"]).sections()}
    except InputError as error:
        return state | {"form": None, "unreadable": str(error)}


def _download(name: str, content: bytes) -> Response:
    headers = {"content-disposition": f"attachment; filename*=UTF-8''{quote(name)}"}
    return Response(content, headers=headers, media_type="application/octet-stream")


def _get(body: Data, name: str, kind: type[T], default: T | None = None) -> T:
    return _of_kind(body.get(name, default), kind, name)


def _of_kind(value: object, kind: type[T], name: str) -> T:
    if not isinstance(value, kind):
        raise InputError(f"must be a {kind.__name__}", name)
    return value


def _files(body: Data) -> dict[str, bytes]:
    return {name: _bytes(own) for name, own in _get(body, "files", dict, {}).items()}


def _bytes(text: object) -> bytes:
    try:
        return base64.b64decode(_of_kind(text, str, "a file"), validate=True)
    except ValueError:
        raise InputError("a file did not arrive whole") from None
