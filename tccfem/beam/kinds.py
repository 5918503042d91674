"""What a field of a beam's description can hold."""

from dataclasses import dataclass, replace


@dataclass(frozen=True, eq=False)
class Kind:
    """A number has the `unit` in which a beam holds it, and may be `shown` in another.

    A list has a kind for `each` item, or two if it is a pair. A `table` is a class with keys.
    """

    name: str
    example: str = ""
    unit: str | None = None
    shown: str = ""
    scale: float = 1.0  # from `unit` to `shown`
    each: tuple["Kind", ...] = ()
    table: type | None = None

    @property
    def wanted(self) -> str:
        return f"{self.name} is wanted" + f", such as {self.example}" * bool(self.example)


RATIO = Kind("a plain number", "0.2", "")
ANGLE = Kind("an angle in degrees", "45", "")
LENGTH = Kind("a length", '"240 mm"', "mm")
POSITION = Kind("a position", '"1.5 m" or "1/3 L"', "mm")
FORCE = Kind("a force", '"20 kN"', "N", "kN", 1e-3)
LINE_LOAD = Kind("a load per length", '"4.6 kN/m"', "kN/m")
LINE_FORCE = Kind("a force per length", '"80 kN/m"', "kN/m")
AREA_LOAD = Kind("a load per area", '"0.75 kN/m2"', "MPa", "kN/m²", 1e3)
ENERGY = Kind("an energy per area", '"0.2 N/mm"', "N/mm")
STIFFNESS = Kind("a stiffness", '"15 kN/mm"', "N/mm", "kN/mm", 1e-3)
STRESS = Kind("a modulus or stress", '"11000 MPa"', "MPa")
BEDDING = Kind("a stiffness per length", '"125 N/mm/mm"', "N/mm/mm")
MOMENT = Kind("a moment", '"280 Nm"', "Nmm")
TIME = Kind("a time", '"28 days"', "days")
MINUTES = Kind("a time", '"60 min"', "min")
CHARRING_RATE = Kind("a length per time", '"0.7 mm/min"', "mm/min")
TEMPERATURE = Kind("a change of temperature", '"15 K"', "K")
LINE_MASS = Kind("a mass per length or area", '"50 kg/m2"', "kg/m")
AREA_MASS = replace(LINE_MASS, unit="kg/m/mm")
FLOOR_MASS = Kind("a mass per area", '"30 kg/m2"', "kg/m²")
MESH = Kind("an area of steel per width", '"188 mm2/m"', "mm²/m")
DENSITY = Kind("a density", '"420 kg/m3"', "kg/m³")
FREQUENCY = Kind("a frequency", '"8 Hz"', "Hz")
COMPLIANCE = Kind("a deflection per force", '"1.5 mm/kN"', "mm/kN")
PLATE_STIFFNESS = Kind("a stiffness EI per width", '"550 kNm2/m"', "Nmm²/mm", "kNm²/m", 1e-6)
SPAN_SHARE = Kind("a share of the span", '"L/300"', "")  # held as the 300
SHRINKAGE = Kind("true, false, or a strain", "-0.0004", "")

TEXT = Kind("text in quotes")
WORD = Kind("a word in quotes")
ANNEX = Kind('"EN", "DE", "AT", "UK", "SE", "FI", or a file\'s name')
FLAG = Kind("true or false")
MATERIAL = Kind("the name of a material or grade", '"C24"')
NAMES = Kind("a name, or a list of names", '["joist", "strip"]', each=(TEXT,))
EDGES = Kind('"free" or "supported", or a list of two', '["supported", "free"]', each=(WORD,))
POSITIONS = Kind("a list of positions", '["0.4 m", "1/2 L"]', each=(POSITION,))
LAYERS = Kind("a list of lengths", '["40 mm", "20 mm", "40 mm"]', each=(LENGTH,))
DIRECTIONS = Kind("a list of plain numbers", "[0, 90, 0]", each=(RATIO,))
_POINT = Kind("a point", '["90 mm", "0 mm"]', each=(LENGTH, LENGTH))
OUTLINE = Kind("a list of points", '[["0 mm", "0 mm"], ["90 mm", "0 mm"], ...]', each=(_POINT,))
_READING = Kind("a slip and a force", '["0.25 mm", "3.8 kN"]', each=(LENGTH, FORCE))
CURVE = Kind("a CSV or xlsx file's name, or a list of points", '"push-out.csv"', each=(_READING,))
