"""The keys of a heat network's [site]."""

from typing import Annotated

from pydantic import BeforeValidator, Field

from ifcplumb.calc.design import Ground
from ifcplumb.calc.heat.site import HeatSite
from ifcplumb.project.toml_file import Table
from ifcplumb.project.values import NotNegative, listed, one_of


class SiteKeys(Table):
    special_ground: Annotated[
        tuple[Annotated[Ground, BeforeValidator(one_of(Ground))], ...], BeforeValidator(listed)
    ] = ()
    strain_mm_m: Annotated[NotNegative, Field(le=100)] = 0

    def site(self) -> HeatSite:
        return HeatSite(frozenset(self.special_ground), self.strain_mm_m)
