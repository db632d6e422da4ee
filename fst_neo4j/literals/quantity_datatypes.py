"""The datatypes of quantities, from "Custom Datatypes" (CDT), and the units that each allows."""

from fst_neo4j.model.units import known_unit, measured_dimension
from fst_neo4j.model.vocabulary import CDT

_NAMESPACES = (CDT, "https://w3id.org/cdt/")
# A unit of each datatype's dimension.
_UNITS = {
    "ucum": None,
    "acceleration": "m/s2",
    "amountOfSubstance": "mol",
    "angle": "rad",
    "area": "m2",
    "catalyticActivity": "kat",
    "dimensionless": "m/m",
    "electricCapacitance": "F",
    "electricCharge": "C",
    "electricConductance": "S",
    "electricCurrent": "A",
    "electricInductance": "H",
    "electricPotential": "V",
    "electricResistance": "Ohm",
    "energy": "J",
    "force": "N",
    "frequency": "Hz",
    "illuminance": "lx",
    "length": "m",
    "luminousFlux": "lm",
    "luminousIntensity": "cd",
    "magneticFlux": "Wb",
    "magneticFluxDensity": "T",
    "mass": "kg",
    "power": "W",
    "pressure": "Pa",
    "radiationDoseAbsorbed": "Gy",
    "radiationDoseEffective": "Sv",
    "radioactivity": "Bq",
    "solidAngle": "sr",
    "speed": "m/s",
    "temperature": "K",
    "time": "s",
    "volume": "m3",
}
_DATATYPES = {space + name: unit for space in _NAMESPACES for name, unit in _UNITS.items()}
QUANTITY_DATATYPES = frozenset(_DATATYPES)


def allows(datatype: str, unit: str) -> bool:
    """Raises ValueError for a unit that is not known."""
    given, model = known_unit(unit), _DATATYPES[datatype]
    return model is None or measured_dimension(given) == known_unit(model).dimension
