"""A beam that changes: in a mode of vibration, on its way to failure, or as it creeps."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from tccfem.beam.values import require
from tccfem.design.loading.actions import shrinkage
from tccfem.studies.creep import YEAR, Creep, history_of
from tccfem.studies.failure.push import Push, result_at
from tccfem.studies.modes import ModeShape
from tccfem.views.plots.figures import COLOURS, Axes, literal
from tccfem.views.scene.subject import Subject, subject_of
from tccfem.views.text.words import figure

Moving = ModeShape | Push | Creep


@dataclass(frozen=True, eq=False)
class Story:
    """A subject for each frame. `chart` draws the curve with a mark at a frame.

    `ending` says in a few words what state the last frame is.
    """

    frames: list[Subject]
    times: list[float]  # in seconds, kN or years
    caption: str = ""
    chart: Callable[[Axes, int], None] | None = None
    ending: str = ""

    def chart_at(self, frame: int) -> Callable[[Axes], None] | None:
        chart = self.chart
        return None if chart is None else lambda ax: chart(ax, frame)

    @property
    def cyclic(self) -> bool:
        return self.frames[0].is_mode


def story_of(moving: Moving, count: int) -> Story:
    """With one frame, it is the end of the curve."""
    if isinstance(moving, Push):
        return _to_failure(moving, count)
    if isinstance(moving, Creep):
        return _creeping(moving, count)
    whole, phases = subject_of(moving), np.arange(count) / count
    frames = [replace(whole, amplitude=float(np.cos(2 * np.pi * phase))) for phase in phases]
    return Story(frames, (phases / moving.frequency).tolist())


def end_of(study: Push | Creep, name: str) -> Subject:
    """Among other beams it has no curve, so its name says what state it is in."""
    story = story_of(study, 1)
    return replace(story.frames[0], name=f"{name}, {story.ending}")


def _to_failure(push: Push, count: int) -> Story:
    """The frames are evenly spaced along the curve, so that yielding gets its share of them."""
    factors, deflections = np.array(push.factors), np.array(push.deflections)
    steps = np.hypot(*(np.diff(own) / max(np.ptp(own), 1e-12) for own in (factors, deflections)))
    way = np.append(0, steps.cumsum())
    chosen = np.unique(np.interp(way[-1] * np.arange(1, count + 1) / count, way, factors))
    results = [result_at(push, factor) for factor in chosen]
    loads = [push.load(factor) / 1e3 for factor in chosen]
    marks = [(own.deflection(push.x), load) for own, load in zip(results, loads, strict=True)]

    def chart(ax: Axes, frame: int) -> None:
        text = f"{figure(loads[frame], 3)} kN, {figure(marks[frame][0], 3)} mm"
        _curve(ax, push.deflections, [load / 1e3 for load in push.loads], marks[frame], text)
        ax.set(xlabel=f"Deflection at x = {push.x / 1e3:.3g} m, mm", ylabel="Total load, kN")

    most = f"{figure(loads[-1], 3)} kN"
    end, ending = f"Nothing fails up to {most}.", f"still whole under {most}"
    if push.failure:
        end, ending = f"It fails at {most}: {push.failure}.", f"at failure under {most}"
    return Story([subject_of(own) for own in results], loads, f"By fe1d. {end}", chart, ending)


def _creeping(creep: Creep, count: int) -> Story:
    last = len(creep.days) - 1
    require(count <= last, f"must not be more than the {last} steps of the curve", "frames", count)
    chosen = np.linspace(last, 1, count).round().astype(int)[::-1].tolist()
    years, deflections = [day / YEAR for day in creep.days], creep.peaks["deflection"]

    def chart(ax: Axes, frame: int) -> None:
        step = chosen[frame]
        age = f"{years[step]:.3g} years" if years[step] >= 1 else f"{creep.days[step]:.3g} days"
        text = f"{age}, {figure(deflections[step], 3)} mm"
        _curve(ax, years[1:], deflections[1:], (years[step], deflections[step]), text)
        ax.set(
            xscale="log", xlabel="Years under load", ylabel="Deflection, mm", xlim=(years[1], None)
        )
        ax.xaxis.set_major_formatter("{x:g}")
        ax.minorticks_off()

    acting = "the quasi-permanent loads" + " and shrinkage" * bool(shrinkage(creep.beam))
    ending = f"after {years[-1]:.3g} years under {acting}"
    caption = f"By fe1d, under {acting} for {years[-1]:.3g} years."
    frames = [subject_of(own) for own in history_of(creep, chosen)]
    return Story(frames, [years[step] for step in chosen], caption, chart, ending)


def _curve(ax: Axes, x: list[float], y: list[float], mark: tuple[float, float], text: str) -> None:
    ax.plot(x, y, color=COLOURS[0], linewidth=1.2)
    ax.plot(*mark, "o", color=COLOURS[1], markersize=5, clip_on=False)
    ax.text(0.98, 0.05, literal(text), transform=ax.transAxes, ha="right", va="bottom")
    ax.spines[["top", "right"]].set_visible(False)
    ax.tick_params(length=2, width=0.4, pad=1.5)
    ax.set_xlim(left=min(0, *x))
    ax.set_ylim(bottom=min(0, *y))
