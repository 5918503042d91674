"""The loads, the beam and its materials in an engineer's words. `inputs` has every key."""

from collections.abc import Iterator, Sequence

from tccfem.beam import Beam, Connection, Material, Part, loads
from tccfem.beam.connectors.connectors import Connectors
from tccfem.beam.keys import keys_of
from tccfem.beam.load_names import described, labels
from tccfem.beam.reinforcement import Placement
from tccfem.design.loading.account import LoadEntry
from tccfem.io.units import shown
from tccfem.layout.floor import floor_width, pressures_of
from tccfem.views.blocks import Blocks, Table, Text
from tccfem.views.report.inputs import supports_in_words
from tccfem.views.text.words import figure

_PROPERTIES = {
    "E": ("Mean modulus", "E"),
    "G": ("Shear modulus", "G"),
    "density": ("Mean density", "ρ_m"),
    "density_k": ("Characteristic density", "ρ_k"),
    "density_dry": ("Oven-dry density", "ρ"),
    "f_mk": ("Bending strength", "f_mk"),
    "f_tk": ("Tensile strength", "f_tk"),
    "f_ck": ("Compressive strength", "f_ck"),
    "f_c90k": ("The same across the grain", "f_c90k"),
    "f_vk": ("Shear strength", "f_vk"),
    "f_rk": ("Rolling shear strength", "f_rk"),
    "f_ctm": ("Mean tensile strength", "f_ctm"),
}
_OF_A_JOINT = {
    "stiffness": "slip modulus K_ser = {} at each position",
    "stiffness_ultimate": "K_u = {}",
    "stiffness_per_length": "slip modulus {}",
    "resistance": "characteristic resistance {}",
    "resistance_per_length": "characteristic resistance {}",
    "f_uk": "steel strength f_uk = {}",
    "f_axk": "withdrawal strength f_axk = {}",
    "f_tensk": "tensile resistance f_tensk = {}",
    "f_compk": "buckling resistance {}",
    "concrete_resistance": "pull-out from the slab F_pRk = {}",
    "tie_resistance": "design resistance of the tie {}",
}


def description_blocks(beam: Beam, entries: Sequence[LoadEntry]) -> Blocks:
    """`entries` are the checks' account of the loads, if they were made."""
    yield _loads_table(beam, entries)
    yield Table(
        "The floor" if beam.floor else "The beam", ["", ""], _structure(beam), text_columns=2
    )
    header = ["", "", "", *(own.name for own in beam.materials)]
    yield Table("Materials", header, _materials(beam.materials), text_columns=3)
    yield Text(
        "Values in brackets were not given: they follow from the grade, or are defaults. "
        "The last appendix lists every input."
    )


def _loads_table(beam: Beam, entries: Sequence[LoadEntry]) -> Table:
    given = dict(zip(labels(beam.loads), (_load(beam, own) for own in beam.loads), strict=True))
    title = "Loads on the floor" if beam.floor else "Loads on one beam"
    if not entries:
        rows = (
            [name, text, own.action or "", _listed(own.carried_by or "all")]
            for (name, text), own in zip(given.items(), beam.loads, strict=True)
        )
        return Table(title, ["", "size", "action", "carried by"], rows, 4)
    named = {name: [name, text, "", "", "", ""] for name, text in given.items()}
    for own in entries:
        named[own.name] = [
            own.name,
            given.get(own.name, "added by the checks: see the assumptions"),
            own.action,
            own.duration if own.stays else "while building",
            _listed(own.carried_by or "all"),
            figure(own.force / 1e3),
        ]
    header = ["", "size", "action", "duration", "carried by", "in all, kN"]
    return Table(f"{title}, unfactored", header, named.values(), text_columns=5)


def _listed(names: str | Sequence[str]) -> str:
    return names if isinstance(names, str) else ", ".join(names)


def _load(beam: Beam, load: loads.Load) -> str:
    return _along(beam, load) + (_across(beam, load) if beam.floor else "")


def _across(floor: Beam, load: loads.Load) -> str:
    if not isinstance(load, loads.PointLoad | loads.SpreadLoad):
        return ", on each beam" * isinstance(load, loads.SelfWeight)
    if not (isinstance(load, loads.PointLoad) or loads.is_placed(load)):
        return ", on each beam"
    own = next(pressures_of(floor, load))
    return f", from y = {own.low:g} to {own.high:g} mm"


def _along(beam: Beam, load: loads.Load) -> str:
    match load:
        case loads.UniformLoad():
            width = load.bearing_width if loads.is_placed(load) else beam.spacing
            area = f" ({1e3 * load.value / width:.4g} kN/m²)" if width else ""
            return f"{load.value:.5g} kN/m{area}, {_stretch(beam, load.start, load.end)}"
        case loads.LinearLoad():
            sizes = f"{load.value:.5g} to {load.value_end:.5g} kN/m"
            return f"{sizes}, {_stretch(beam, load.start, load.end)}"
        case loads.PointLoad():
            spread = f", spread over {load.bearing:g} mm" if load.bearing else ""
            return f"{load.value / 1e3:.5g} kN at x = {load.at:g} mm{spread}"
        case loads.SelfWeight():
            weight = sum(patch.force for patch in beam.weights()) / beam.length
            return f"{weight:.4g} kN/m, from the sizes and densities"
        case loads.StrainLoad():
            return f"{described(load)} of {1e3 * load.value:.4g} mm/m"
        case loads.MoistureLoad():
            return f"{described(load)} by {100 * load.value:.4g}%"
    return described(load)


def _stretch(beam: Beam, start: float, end: float | None) -> str:
    end = beam.length if end is None else end
    return "all along" if (start, end) == (0, beam.length) else f"from x = {start:g} to {end:g} mm"


def _structure(beam: Beam) -> Iterator[list[str]]:
    centres = f", at {beam.spacing:g} mm centres" if beam.spacing else ""
    curved = f", with a {'sag' if beam.sag > 0 else 'camber'} of {abs(beam.sag):g} mm without load"
    yield ["Length", f"{beam.length:g} mm{centres}{curved * bool(beam.sag)}"]
    if floor := beam.floor:
        low, high = ("supported" if held else "free" for held in floor.held)
        yield [
            "Beams",
            f"{floor.count}, numbered from the lowest y; {floor_width(beam):g} mm in all",
        ]
        yield [
            "Long edges",
            low if low == high else f"{low} at the lowest y, and {high} at the highest",
        ]
    yield ["Supports", supports_in_words(beam)]
    for prop in beam.props:
        lift = f", raising it by {prop.lift:g} mm" * bool(prop.lift)
        yield ["Prop", f"at {prop.at:g} mm{lift}, until the beam is finished"]
    for index, part in enumerate(beam.parts):
        yield [f"Part {index + 1}", f"{part.name}: {_section(part)}"]
        if index < len(beam.connections):
            lines = _joint(beam.connections[index], beam.connectors[index])
            yield from ([f"Joint {index + 1}" * (not n), line] for n, line in enumerate(lines))
    for placed in beam.placements:
        yield ["Reinforcement", _reinforcement(beam, placed)]
    for cut in beam.notched_ends:
        ends = "both ends" if cut.side == "both" else f"the {cut.side} end"
        size = f"{cut.depth:g} mm off the {cut.face} at {ends}"
        taper = f", running out over {cut.taper:g} mm" * bool(cut.taper)
        yield ["Notched end", f"{size}, to {cut.distance:g} mm past the support's centre{taper}"]
    for own in beam.damage:
        lost = f", {own.depth:g} mm lost from the {own.face}" * bool(own.depth)
        left = f", {own.strength:.0%} of the strength left" * (own.strength < 1)
        yield ["Damage", f"in {own.part}, {_stretch(beam, own.start, own.end)}{lost}{left}"]
    if fire := beam.fire:
        burning = _listed(fire.burning(beam.parts))
        yield ["Fire", f"{fire.duration:g} min of the standard fire, on {burning}"]


def _section(part: Part) -> str:
    shape = part.shape
    words = f"{shape.width:.5g} mm wide and {shape.height:.5g} mm deep, of {part.material.name}"
    if part.outline is not None:
        words += f"; drawn, with A = {shape.area:.0f} mm² and I = {shape.inertia / 1e4:.5g} cm⁴"
    if part.layup:
        layers = (f"{own.shape.height:g}{' across' * own.across}" for own in part.layup)
        words += f"; layers from the top, in mm: {', '.join(layers)}"
    if part.outer_material:
        words += f", with {part.outer_thickness:g} mm of {part.outer_material.name} at each face"
    return words


def _joint(joint: Connection, connectors: Connectors | None) -> Iterator[str]:
    gap = f", across an interlayer of {joint.gap:g} mm" * bool(joint.gap)
    if connectors is None:
        yield ("rigid" if joint.rigid else "continuous") + gap
    else:
        yield joint.kind.in_words + ", in crossed pairs" * joint.crossed + gap
        places, each = len(connectors.x), int(joint.kind.per_position)
        count = f"{each * places} in all" + f", {each} at each of {places} positions" * (each > 1)
        spacings = ", ".join(f"{spacing:g}" for *_, spacing in connectors.zones)
        yield count + f", at {spacings} mm centres" * bool(spacings) + ": see the schedule"
    keys = keys_of(Connection)
    values = [
        words.format(shown(value, keys[key].kind))
        for key, words in _OF_A_JOINT.items()
        if (value := getattr(joint, key)) is not None
    ]
    yield from ["; ".join(values)] * bool(values)


def _reinforcement(beam: Beam, placed: Placement) -> str:
    own = placed.item
    size = f"Ø{own.diameter:g}" if own.diameter else f"{own.width:g} × {own.height:g}"
    glue = f", in {own.glue_thickness:g} mm of {own.glue.name}" if own.glue else ""
    stressed = f", prestressed to {own.prestress:.5g} MPa" * bool(own.prestress)
    level = f"{abs(placed.shape.z):.5g} mm {'below' if placed.shape.z < 0 else 'above'}"
    return (
        f"{own.name}: {size} mm of {own.material.name}{glue}{stressed}; its centroid {level} the "
        f"underside of {own.part}, {_stretch(beam, own.start, own.end)}"
    )


def _materials(materials: Sequence[Material]) -> Iterator[list[str]]:
    yield ["Grade or kind", "", "", *(own.grade or own.kind or "-" for own in materials)]
    for key, (words, symbol) in _PROPERTIES.items():
        if any(values := [_property(own, key) for own in materials]):
            unit = "kg/m³" if key.startswith("density") else "MPa"
            yield [words, symbol, unit, *(own or "-" for own in values)]


def _property(material: Material, key: str) -> str:
    if (value := getattr(material.elastic, key, material.value(key))) is None:
        return ""
    text = f"{value:.0f}" if value >= 1e3 else f"{value:.4g}"
    return text if key in material.stated else f"({text})"
