"""What a worker does: it calls a study, and renders its blocks as the parts of a page."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress

from tccfem.app.drafts import Draft
from tccfem.app.order import Options, Order, Part
from tccfem.app.work import live, studies
from tccfem.app.work.opened import Opened, opening, problem_of
from tccfem.io.case.examples import example

_OF_ONE_CASE: dict[str, Callable[[Opened, Options], Iterator[Part]]] = {
    "verdict": live.verdict,
    "drawings": live.drawings,
    "curves": live.curves,
    "remedies": live.remedies,
    "details": live.details,
    "working": live.working,
    "judge": studies.judge,
    "shape": studies.shape,
    "optimize": studies.optimum,
    "vary": studies.vary,
    "report": studies.calculation,
    "schedule": studies.connector_schedule,
}


def parts_of(order: Order) -> Iterator[Part]:
    """Whatever goes wrong is the last part."""
    with ExitStack() as stack:
        cases: list[Opened] = []
        try:
            cases += (stack.enter_context(opening(draft)) for draft in order.drafts)
            if order.kind == "gallery":
                yield from live.gallery()
            elif order.kind == "layouts":
                yield from studies.side_by_side(cases, order.options)
            else:
                with cases[0].confined():
                    yield from _OF_ONE_CASE[order.kind](cases[0], order.options)
        except Exception as error:
            unread = not all(case.is_read for case in cases)
            yield {"problem": problem_of(error, cases) | {"unread": unread}}


def warm_up() -> None:
    """The first verdict and the first drawing pay for imports and fonts."""
    for kind in ("verdict", "drawings"):
        with suppress(StopIteration):
            next(parts_of(Order(kind, [Draft.of_file(example("design"))], {})))
