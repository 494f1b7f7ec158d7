"""The units of a snapshot's fields, and the names by which yt knows those of a gas."""

from __future__ import annotations

from typing import Any

from yt.fields.field_info_container import FieldInfoContainer
from yt.fields.magnetic_field import setup_magnetic_field_aliases

from ..files import AXES, Header

FIELD_TYPE = "strata"
UNITS = {"density": "code_mass/code_length**3", "pressure": "code_pressure",
         **{f"velocity_{axis}": "code_velocity" for axis in AXES}}
MAGNETIC = [f"magnetic_{axis}" for axis in AXES]


def ideal_gamma(header: Header) -> float | None:
    """Another equation of state may have a gamma too, but then it has more constants."""
    is_ideal = header.is_gas and list(header.constants) == ["gamma"]
    return header.constants["gamma"] if is_ideal else None


def _specific_thermal_energy(field: Any, data: Any) -> Any:
    return data["gas", "pressure"] / ((data.ds.gamma - 1) * data["gas", "density"])


class StrataFieldInfo(FieldInfoContainer):
    def __init__(self, ds: Any, *arguments: Any, **options: Any) -> None:
        self.known_other_fields = tuple((name, (units, [name], None))
                                        for name, units in UNITS.items()
                                        if name not in ds.header.tracers)
        self.known_other_fields += tuple((name, ("code_magnetic", [], None)) for name in MAGNETIC)
        super().__init__(ds, *arguments, **options)

    def setup_fluid_fields(self) -> None:
        if set(MAGNETIC) <= set(self.ds.header.names):
            setup_magnetic_field_aliases(self, FIELD_TYPE, MAGNETIC)
        if ideal_gamma(self.ds.header) is not None:
            self.add_field(("gas", "specific_thermal_energy"), function=_specific_thermal_energy,
                           sampling_type="cell", units=self.ds.unit_system["specific_energy"])
