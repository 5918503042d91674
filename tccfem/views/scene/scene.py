"""What a picture of deformed beams holds, whatever draws it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from tccfem.beam import SelfWeight, StrainLoad
from tccfem.beam.loads import ClimateLoad, SpreadLoad
from tccfem.beam.values import require
from tccfem.errors import require_among
from tccfem.methods import METHODS
from tccfem.result.floor import FloorResult
from tccfem.studies.modes import ModeShape
from tccfem.views.plots.plan import is_all_over, load_words
from tccfem.views.scene import connectors
from tccfem.views.scene.camera import chosen_eye, flatter
from tccfem.views.scene.fields import FIELDS, field_named
from tccfem.views.scene.items import Panel
from tccfem.views.scene.options import EXTRAS, ViewOptions
from tccfem.views.scene.panels import MAIN, REINFORCEMENT, panel_of
from tccfem.views.scene.placing import Placing
from tccfem.views.scene.regions import details, region_of
from tccfem.views.scene.scales import Palette, Scale, round_number, scale_of
from tccfem.views.scene.subject import Subject
from tccfem.views.scene.symbols import dimension_items
from tccfem.views.text.words import figure

Spans = dict[str, tuple[float, float]]
_BOND = Palette("coolwarm", centred=True)  # its zero is grey, which shows a thin bar on white
_SIGNED = Palette("RdBu_r", centred=True, part=(0.04, 0.96))
_RISING = Palette("viridis")
_PALE = Palette("YlGnBu", part=(0.05, 0.75))  # loads and connectors must show on a floor
_ONSET = Palette("YlGnBu", part=(0.33, 1), onset=True)
_FORCE = Palette("inferno_r", part=(0.1, 1))
_NARROW = 120  # mm: a picture under this width has no room for close-ups


@dataclass(frozen=True, eq=False)
class Scene:
    """`panels` has one for each subject, all with the same scales. `details` are close-ups."""

    title: str
    opening: str  # what the caption starts with, if not the usual words
    caption: str
    field: str
    panels: list[Panel]
    details: list[Panel]
    scales: dict[str, Scale]
    options: ViewOptions
    is_mode: bool

    @property
    def magnified(self) -> str:
        """What even a picture without a title must say."""
        scale = self.panels[0].scale
        return f"Displacements × {scale:g}" if scale else "Undeformed"


def scene_of(subjects: Sequence[Subject], options: ViewOptions, opening: str = "") -> Scene:
    first = subjects[0]
    field = options.field or ("deflection" if first.is_mode or first.beam.floor else "stress")
    _require_fit(subjects, field, options)
    scale = _magnification(subjects) if options.scale is None else options.scale
    # The eye goes where the beam with most to show wants it.
    eye = min((chosen_eye(own.beam, options) for own in subjects), key=lambda own: own.elevation)
    if len({own.name for own in subjects}) > 1 and _is_whole(options):
        eye = flatter(eye, options)
    placings = [Placing(own, region_of(own.beam, options, eye), options) for own in subjects]
    panels = [panel_of(own, field, scale, eye, own.subject.name) for own in placings]
    if "dimension" not in options.hide:
        drawn = np.concatenate([panel.points for panel in panels])
        pairs = zip(panels, placings, strict=True)
        panels = [panel.plus(list(dimension_items(own, eye, drawn))) for panel, own in pairs]
    close_ups = list(details(subjects, field, options)) if _has_details(subjects, options) else []
    spans = _widest(panel.spans for panel in panels)
    extremes = _widest(panel.extremes for panel in panels)
    scales = _scales(first, field, spans, extremes, options)
    titles = {own.beam.title for own in subjects}
    caption = " ".join(
        [
            opening or _opening(subjects),
            *_remarks(subjects, field),
            *_spikes(field, spans, extremes),
        ]
    )
    title = first.beam.title if len(titles) == 1 else ""
    return Scene(title, opening, caption, field, panels, close_ups, scales, options, first.is_mode)


def _require_fit(subjects: Sequence[Subject], field: str, options: ViewOptions) -> None:
    needs = field_named(field).needs
    if subjects[0].other is not None:
        needs = f"{needs}, in both results" if needs else "one result: it has no difference"
    require(any(own.has(field) for own in subjects), f"needs {needs}", "field", field)
    members = [name for own in subjects for name in (*own.result.parts, *own.result.reinforcement)]
    for name in options.hide:
        require_among(name, dict.fromkeys([*members, *EXTRAS]), "cannot be hidden", "hide")
    for own in subjects if options.mesh else ():
        meshed = own.result.model in METHODS and METHODS[own.result.model].dimensions == 3
        require(meshed, f"needs fe3d: {own.result.model} has no solid elements", "mesh")
    require(
        len({own.is_mode for own in subjects}) == 1, "a mode has no size to compare a load's with"
    )
    for name in ("cmap", "limits", "bands") if field == "material" else ():
        require(getattr(options, name) is None, "needs a field with values", name)


def _magnification(subjects: Sequence[Subject]) -> float:
    largest = max(abs(piece.moves).max() for own in subjects for piece in own.body.pieces)
    length = max(own.beam.length for own in subjects)
    return max(round_number(0.04 * length / largest), 1) if largest > 1e-9 else 1


def _is_whole(options: ViewOptions) -> bool:
    return options.close_up is None and options.cut_across is None


def _has_details(subjects: Sequence[Subject], options: ViewOptions) -> bool:
    """Close-ups go with the plain picture of whole beams."""
    plain = _is_whole(options) and options.cut_along is None and not options.explode
    names = {part.name for own in subjects for part in own.beam.parts} | {"details"}
    loaded = not subjects[0].is_mode and subjects[0].other is None
    return plain and options.width >= _NARROW and loaded and not names & set(options.hide)


def _widest(spans: Iterable[Spans]) -> Spans:
    found: Spans = {}
    for key, (low, high) in (item for own in spans for item in own.items()):
        least, most = found.get(key, (low, high))
        found[key] = min(low, least), max(high, most)
    return found


def _scales(
    subject: Subject, field: str, spans: Spans, extremes: Spans, options: ViewOptions
) -> dict[str, Scale]:
    """The user's colours and range are for the parts, or for the reinforcement if it is alone."""
    own, found = FIELDS[field], dict[str, Scale]()
    name, unit = own.name, own.unit
    if subject.is_mode:
        over = "Deflection over its peak", ""
        name, unit = over if field == "deflection" else (name, f"{unit} per mm of deflection")
    if subject.other is not None:
        name = f"Difference in {name[0].lower()}{name[1:]}"
    signed = own.signed or subject.is_mode or subject.other is not None
    for key in (key for key in (MAIN, REINFORCEMENT) if key in spans):
        low, high = spans[key]
        palette = _SIGNED if signed and key == MAIN else _ONSET if own.onset else _RISING
        palette = _PALE if palette is _RISING and subject.beam.floor and key == MAIN else palette
        palette = _BOND if own.of_bond else palette
        span = (0.0, max(high, 0.0)) if palette.onset else (low, high)
        legend = (
            name
            if key == MAIN
            else "In the reinforcement"
            if found
            else f"{name} in the reinforcement"
        )
        limits = None
        if not found and options.limits:
            limits = options.limits[0], options.limits[1]
        if not found and options.cmap:
            palette = Palette(options.cmap, onset=palette.onset)
        found[key] = scale_of(legend, unit, span, palette, limits, options.bands).marking(
            extremes[key]
        )
    if connectors.KEY in spans:
        found[connectors.KEY] = scale_of("Connector force", "kN", spans[connectors.KEY], _FORCE)
    return found


def _opening(subjects: Sequence[Subject]) -> str:
    first, models = subjects[0], ", ".join(dict.fromkeys(own.models for own in subjects))
    result = first.result
    if first.other is not None:
        return f"{models}."
    if isinstance(result, ModeShape) and all(own.result is result for own in subjects):
        return f"Mode {result.number} at {figure(result.frequency)} Hz, by {models}."
    if len(subjects) > 1:
        return f"By {models}."
    if isinstance(result, FloorResult):
        most = figure(result.peaks["deflection"].value, 3)
        return f"By {models}. Beam {result.taken + 1} deflects most, by {most} mm."
    return f"By {models}. Largest deflection {figure(result.peaks['deflection'].value, 3)} mm."


def _spikes(field: str, spans: Spans, extremes: Spans) -> Iterator[str]:
    for key in (key for key in extremes if key == MAIN):
        (low, high), (least, most) = spans[key], extremes[key]
        if off := [x for x in (least, most) if max(low - x, x - high) > 0.01 * (high - low)]:
            size = f"{figure(max(map(abs, off)), 2)} {FIELDS[field].unit}"
            yield f"Local spikes, up to {size} on this mesh, are off the scale."


def _remarks(subjects: Sequence[Subject], field: str) -> Iterator[str]:
    loads = [load for own in subjects for load in own.beam.loads]
    kinds = (SelfWeight, "self-weight"), (StrainLoad | ClimateLoad, "a free strain")
    unseen = [name for kind, name in kinds if any(isinstance(x, kind) for x in loads)]
    unseen += dict.fromkeys(
        f"{load_words(own.beam, load)} all over"
        for own in subjects
        for load in own.beam.loads
        if own.beam.floor and isinstance(load, SpreadLoad) and is_all_over(own.beam, load)
    )
    if unseen:
        yield f"Also acting: {(' and ' if len(unseen) < 3 else '; ').join(unseen)}."
    if any(own.beam.cuts for own in subjects):
        yield "A notched end is only outlined: the model has the full depth there."
    by_beams = any(own.beam.floor and not own.solid for own in subjects)
    if by_beams and field not in ("deflection", "material"):
        yield "Beam elements give each beam's width of the slab one value across."
    if FIELDS[field].remark:
        yield FIELDS[field].remark
    counts = (len(c.x) for own in subjects for c in own.beam.connectors if c is not None)
    if max(counts, default=0) > connectors.MOST_CONNECTORS:
        yield f"At most {connectors.MOST_CONNECTORS} connectors of a joint are drawn."
