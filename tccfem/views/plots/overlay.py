"""Several things on one axes, each in a colour and under a name of its own."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, cycle
from typing import Any

from tccfem.errors import InputError
from tccfem.views.plots.figures import COLOURS, Axes, literal
from tccfem.views.plots.series import Series, holding, series_of

_PLACE = re.compile(r" at x = [^ ]+ m")
_TEXTS = ("title", "xlabel", "ylabel")


def legend(ax: Axes, **options: Any) -> None:
    """Each label once."""
    vars(ax)["_legend_options"] = options  # for when it is made again
    handles, names = ax.get_legend_handles_labels()
    if unique := dict(zip(names, handles, strict=True)):
        options.setdefault("fontsize", "small")
        ax.legend(unique.values(), unique.keys(), **options)


def from_zero(ax: Axes, axes: str) -> None:
    """Let "x", "y" or "xy" start at zero. Unlike a limit, this leaves room for later curves."""
    ax.update_datalim([(0, 0)], updatex="x" in axes, updatey="y" in axes)
    for axis in axes if ax.lines else ():
        getattr(ax.lines[-1].sticky_edges, axis).append(0)
    ax.autoscale_view()


def minor(line: Any) -> None:
    """Among several beams, this mark gets no place in the legend."""
    vars(line)["_minor"] = True


@dataclass
class _Drawn:
    """An artist, as it was before any other came."""

    artist: Any
    label: str
    colour: str
    series: Series

    @property
    def is_minor(self) -> bool:
        return self.label[:1] in ("", "_") or "_minor" in vars(self.artist)


@dataclass
class _Layer:
    """What one call has drawn. If it has `several` beams, each keeps a colour to itself."""

    names: Sequence[str]
    named: bool
    coloured: bool
    several: bool
    drawn: list[_Drawn]
    texts: dict[str, str]


@dataclass
class _Layers:
    layers: list[_Layer] = field(default_factory=list)
    texts: dict[str, str] = field(default_factory=dict)  # as we left them


def overlay(
    ax: Axes,
    draw: Callable[[], object],
    names: Sequence[str],
    label: str | None,
    style: Mapping[str, Any],
    *,
    several: bool = False,
) -> None:
    """Draw, and then tell it apart from what is there. Without a `label`, one of `names` serves."""
    state = vars(ax).setdefault("_layers", _Layers())
    before = set(ax.lines)
    state.layers = [own for own in state.layers if any(d.artist in before for d in own.drawn)]
    theirs = {
        k: t for k in _TEXTS if (t := getattr(ax, f"get_{k}")()) not in ("", state.texts.get(k))
    }
    for key in _TEXTS:
        _write(ax, key, "")
    try:
        draw()
    except BaseException:
        for key, text in (state.texts | theirs).items():
            _write(ax, key, text)
        raise
    new = [(own, series_of(own)) for own in ax.lines if own not in before]
    for artist in (artist for artist, series in new if series):
        _restyle(artist, style)
    drawn = [_Drawn(a, str(a.get_label()), _colour(a), series) for a, series in new if series]
    texts = {key: getattr(ax, f"get_{key}")() for key in _TEXTS}
    coloured = bool({"color", "c"} & set(style))
    state.layers.append(
        _Layer([label] if label else names, bool(label), coloured, several, drawn, texts)
    )

    ours = {own.artist for layer in state.layers for own in layer.drawn}
    others = [line for line in ax.lines if line not in ours]
    # Black is that of axes and supports.
    _recolour(state.layers, {_colour(line) for line in others} - {"#000000"})
    _rename(state.layers)
    state.texts = {key: _common(key, state.layers) for key in _TEXTS}
    for key, text in (state.texts | theirs).items():
        _write(ax, key, text)
    if ax.get_legend() or label or state.layers[1:]:
        legend(ax, **vars(ax).get("_legend_options", {}))


def require_style(style: Mapping[str, Any]) -> None:
    from matplotlib.lines import Line2D

    for key, value in style.items():
        try:
            Line2D([], []).set(**{key: value})
        except (AttributeError, TypeError, ValueError) as error:
            problem = f"must be a style of matplotlib's lines ({str(error).splitlines()[0]})"
            raise InputError(problem, key) from None


def _restyle(artist: Any, style: Mapping[str, Any]) -> None:
    """A mark stays a mark, whatever dashes the curves are given."""
    is_mark = artist.get_linestyle() == "None"
    for key, value in style.items():
        if not (is_mark and key in ("linestyle", "ls", "marker")):
            artist.set(**{key: value})


def _write(ax: Axes, key: str, text: str) -> None:
    """Its font and place stay as they are."""
    {"title": ax.title, "xlabel": ax.xaxis.label, "ylabel": ax.yaxis.label}[key].set_text(text)


def _colour(artist: Any) -> str:
    from matplotlib.colors import to_hex

    return to_hex(artist.get_color())


def _shared(groups: Iterable[set[str]]) -> bool:
    return max(Counter(chain(*groups)).values(), default=0) > 1


def _recolour(layers: list[_Layer], taken: set[str]) -> None:
    if not _shared([taken, *({own.colour for own in layer.drawn} for layer in layers)]):
        return
    given = {own.colour for layer in layers if layer.coloured for own in layer.drawn}
    free = _palette(taken | given)
    for layer in (layer for layer in layers if not layer.coloured):
        colours: dict[str, str] = {}
        for own in layer.drawn:
            if (key := own.colour * layer.several) not in colours:
                colours[key] = next(free)
            own.artist.set_color(colours[key])


def _palette(taken: set[str]) -> Iterator[str]:
    """The colours of the user's style sheet, if they have one."""
    import matplotlib
    from matplotlib.colors import to_hex

    now, usual = (
        own["axes.prop_cycle"].by_key().get("color", [])
        for own in (matplotlib.rcParams, matplotlib.rcParamsDefault)
    )
    colours = [to_hex(own) for own in (*(now if now != usual else ()), *COLOURS)]
    return cycle([own for own in colours if own not in taken] or colours)


def _rename(layers: list[_Layer]) -> None:
    labels = [{own.label for own in layer.drawn if not own.is_minor} for layer in layers]
    places = [_PLACE.search(layer.texts["xlabel"]) for layer in layers]
    apart = len({place and place[0] for place in places}) > 1
    names = Counter(name for layer in layers for name in set(layer.names))
    unclear = _shared(labels) or len({tuple(layer.names) for layer in layers}) > 1
    for number, (layer, shown, place) in enumerate(zip(layers, labels, places, strict=True), 1):
        if not (layer.named or unclear):
            continue
        unique = [name for name in layer.names if name and (layer.named or names[name] == 1)]
        name = min(unique, key=len, default=f"{'study' if layer.several else 'beam'} {number}")
        name = literal(name) + (place[0] if apart and place else "")
        alone = len(shown) == 1 and (layer.named or _shared(labels))
        for own in layer.drawn:
            if own.is_minor:
                own.artist.set_label("_" if layers[1:] else own.label)
            else:
                own.artist.set_label(name if alone else f"{name}, {own.label}")
            holding(own.artist, own.series._replace(name=f"{name}, {own.series.name}"))


def _common(key: str, layers: list[_Layer]) -> str:
    texts = list(dict.fromkeys(layer.texts[key] for layer in layers))
    if len(texts) == 1:
        return texts[0]
    return "" if key == "title" else " / ".join(dict.fromkeys(_PLACE.sub("", t) for t in texts))
