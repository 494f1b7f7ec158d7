"""What yt.load returns for a snapshot."""

from __future__ import annotations

import os
from typing import Any, Sequence

import numpy as np
from yt.data_objects.static_output import Dataset

from ..files import PathLike, is_snapshot, read_header
from .fields import FIELD_TYPE, StrataFieldInfo, ideal_gamma
from .index import StrataIndex
from .selections import StrataProjection, StrataSlice


class StrataDataset(Dataset):
    """`periodic` has a flag for each dimension, or one for all. It overrides the run's input."""

    _index_class = StrataIndex
    _field_info_class = StrataFieldInfo
    fluid_types = (*Dataset.fluid_types, FIELD_TYPE)
    particle_types = particle_types_raw = ()

    def __init__(self, filename: PathLike, *, periodic: bool | Sequence[bool] | None = None,
                 units_override: dict[str, Any] | None = None, unit_system: str = "cgs",
                 default_species_fields: str | None = None) -> None:
        if self._instantiated:  # yt returns the same object for a file that is still loaded
            return
        filename = os.path.abspath(os.path.expanduser(filename))
        self.header = read_header(filename)
        flags = np.asarray((self.header.periodic or False) if periodic is None else periodic)
        if flags.dtype.kind not in "bi" or flags.shape not in ((), (self.header.dimensions,)):
            raise ValueError(f"periodic must be one flag, or one for each of the "
                             f"{self.header.dimensions} dimensions, not {periodic!r}")
        self._periodic = np.broadcast_to(flags.astype(bool), self.header.dimensions).tolist()
        super().__init__(filename, FIELD_TYPE, units_override=units_override,
                         unit_system=unit_system, default_species_fields=default_species_fields)

    @classmethod
    def _is_valid(cls, filename: str, *arguments: Any, **options: Any) -> bool:
        return is_snapshot(filename)

    def _parse_parameter_file(self) -> None:
        header = self.header
        absent = (0, 3 - header.dimensions)
        self.dimensionality = header.dimensions
        self.domain_dimensions = np.pad(header.cells, absent, constant_values=1)
        # An absent axis is one unit wide, so totals are Strata's. Its centre is 0, as in tables.
        self.domain_left_edge = np.pad(header.lower, absent, constant_values=-0.5)
        self.domain_right_edge = np.pad(header.upper, absent, constant_values=0.5)
        # Nothing varies along it, and yt has ghost cells only beyond periodic sides.
        self._periodicity = (*self._periodic, *[True] * absent[1])
        self.refine_by = 2
        self.current_time = header.time
        self.cosmological_simulation = False
        self.parameters.update(header.constants, steps=header.steps)
        gamma = ideal_gamma(header)
        if gamma is not None:
            self.gamma = gamma
        if not header.is_gas:
            self.default_field = FIELD_TYPE, header.names[0]

    def _set_code_unit_attributes(self) -> None:
        """Strata has no units, so they are cgs unless `units_override` has set them."""
        for name, unit in (("length_unit", "cm"), ("mass_unit", "g"), ("time_unit", "s")):
            if getattr(self, name, None) is None:
                setattr(self, name, self.quan(1.0, unit))
        # The field's pressure is B^2 / 2 in Strata, and B^2 / (8 pi) in gauss.
        if getattr(self, "magnetic_unit", None) is None:
            pressure = self.mass_unit / (self.length_unit * self.time_unit ** 2)
            self.magnetic_unit = self.quan(np.sqrt(4 * np.pi * pressure.to_value("dyn/cm**2")),
                                           "gauss")

    def _add_object_class(self, name: str, base: type) -> None:
        corrected = {"slice": StrataSlice, "quad_proj": StrataProjection}
        super()._add_object_class(name, corrected.get(name, base))
