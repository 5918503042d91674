import pytest
from structuralcodes.codes import ec2_2004

from tccfem import InputError, Material
from tccfem.beam.materials.grades import GRADES, concrete_tensile_strength


@pytest.mark.parametrize("name", [name for name in GRADES if name.startswith("C") and "/" in name])
def test_concrete_agrees_with_structuralcodes(name):
    f_ck = GRADES[name]["f_ck"]
    assert pytest.approx(ec2_2004.Ecm(ec2_2004.fcm(f_ck))) == Material(grade=name).elastic.E
    assert concrete_tensile_strength(f_ck).value == pytest.approx(ec2_2004.fctm(f_ck))


@pytest.mark.parametrize(
    "name",
    [name for name, own in GRADES.items() if own["kind"] == "timber" and "product" not in own],
)
def test_timber_follows_the_relations_of_its_standard(name):
    """EN 384's relations catch a mistyped figure in a table."""
    grade = GRADES[name]
    assert grade["f_mk"] == int(name.strip("CDGLhc"))
    if name.startswith("GL"):
        assert grade["density"] == pytest.approx(1.1 * grade["density_k"], abs=10)
    else:
        assert grade["G"] == pytest.approx(grade["E"] / 16, abs=6)
        assert grade["E2"] == pytest.approx(grade["E"] / (30 if name[0] == "C" else 15), abs=6)
        assert grade["density"] == pytest.approx(1.2 * grade["density_k"], abs=6)


def test_an_override_keeps_the_rest_of_the_grade():
    material = Material(grade="gl 24H", E=12000)
    assert (material.grade, material.elastic.E, material.elastic.G) == ("GL24h", 12000, 650)
    assert "G13" in material.filled_in and "G" not in material.filled_in


def test_nu_makes_a_material_isotropic():
    elastic = Material(kind="steel", E=210000, nu=0.25).elastic
    assert (elastic.E2, elastic.G, elastic.G23, elastic.nu23) == (210000, 84000, 84000, 0.25)


@pytest.mark.parametrize("value", ["11 GPa", True, float("inf"), [1]])
def test_python_callers_get_the_same_clear_errors(value):
    with pytest.raises(InputError, match=r"E = .* must be"):
        Material(kind="timber", E=value)
