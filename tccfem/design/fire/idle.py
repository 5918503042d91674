"""Keys of `[fire]` that have nothing to act on in a beam."""

from tccfem.beam import Beam, Fire
from tccfem.beam.connectors.dowel import Dowel
from tccfem.beam.connectors.screw import Screw
from tccfem.beam.keys import keys_of
from tccfem.beam.values import require
from tccfem.design.fire.charring import Charring, low_steel, sheltered
from tccfem.design.strengths import is_glued_timber


def refuse_idle_keys(beam: Beam, charred: dict[str, Charring]) -> None:
    fire = beam.fire
    assert fire is not None
    heated = [
        (n, charred[part.name])
        for n in range(len(beam.connections))
        for part in beam.parts[n : n + 2]
        if part.name in charred
    ]
    fastened = [own for n, own in heated if isinstance(beam.connections[n].kind, Screw | Dowel)]
    widest = [own.part.shape.width / own.sides for own in fastened if own.sides]
    glued = [is_glued_timber(beam, n) for n, _ in heated]
    slabs = [n for n, part in enumerate(beam.parts) if part.material.kind == "concrete"]
    needs = (
        (["fall_off"], "CLT that burns", any(own.part.crossed for own in charred.values())),
        (["side_cover"], "screws or dowels in timber whose sides burn", bool(widest)),
        (
            ["stiffness_factor", "strength_factor"],
            "a heated joint other than glued timber",
            not all(glued),
        ),
        (["glue_holds"], "glued timber that burns", any(glued)),
        (["gamma_c"], "concrete", bool(slabs)),
        (
            ["least_slab", "least_axis_distance", "axis_distance"],
            "a concrete slab that the fire reaches",
            not all(sheltered(beam, n) for n in slabs),
        ),
        (
            ["steel_factor"],
            "listed steel in the lower two thirds of a slab that the fire reaches",
            any(low_steel(beam)),
        ),
    )
    for keys, what, there in needs:
        for key in keys:
            usual = getattr(fire, key) == keys_of(Fire)[key].default
            require(there or usual, f"is for {what}, and this beam has none", f"fire.{key}")
    if fire.side_cover is not None:
        problem = f"cannot be more than {min(widest):g} mm, in timber of that width"
        require(fire.side_cover <= min(widest) + 1e-6, problem, "fire.side_cover", fire.side_cover)
