"""The keys of a heat network's [site]."""

from typing import Annotated, Self

from pydantic import BeforeValidator, Field, model_validator

from ifcplumb.calc.design import Ground
from ifcplumb.calc.heat.site import FrozenSoil, HeatSite, Soil
from ifcplumb.project.toml_file import Table
from ifcplumb.project.values import BadValueError, NotNegative, Number, Positive, Whole, listed, one_of

_GROUND_OF = {
    "subsidence_type": Ground.SUBSIDING,
    "subsiding_layer_m": Ground.SUBSIDING,
    "permafrost_soil": Ground.PERMAFROST,
    "permafrost_c": Ground.PERMAFROST,
}


class SiteKeys(Table):
    special_ground: Annotated[
        tuple[Annotated[Ground | Soil, BeforeValidator(one_of([*Ground, *Soil]))], ...], BeforeValidator(listed)
    ] = ()
    strain_mm_m: Annotated[NotNegative, Field(le=100)] = 0
    subsidence_type: Annotated[Whole, Field(ge=1, le=2)] | None = None
    subsiding_layer_m: Annotated[Positive, Field(le=200)] | None = None
    permafrost_soil: Annotated[FrozenSoil, BeforeValidator(one_of(FrozenSoil))] | None = None
    permafrost_c: Annotated[Number, Field(ge=-30, le=0)] | None = None
    gas_mpa: Annotated[Positive, Field(le=1.2)] | None = None
    drainage: bool = False
    channel_wall_mm: Annotated[Number, Field(ge=20, le=1000)] | None = None

    @model_validator(mode="after")
    def _has_its_ground(self) -> Self:
        for key, ground in _GROUND_OF.items():
            if getattr(self, key) is not None and ground not in self.special_ground:
                raise BadValueError("{key} needs '{ground}' in special_ground", key=key, ground=ground.value)
        return self

    def site(self) -> HeatSite:
        is_slight = self.subsidence_type == 1  # section 13 does not apply to it (13.1, note)
        return HeatSite(
            frozenset(one for one in self.special_ground if not (is_slight and one is Ground.SUBSIDING)),
            self.strain_mm_m,
            is_slight,
            self.subsiding_layer_m,
            self.permafrost_soil,
            self.permafrost_c,
            self.gas_mpa,
            self.drainage,
            self.channel_wall_mm,
        )
