"""A sized building, as its `results.json` shows it to the networks outside."""

from typing import Annotated

from pydantic import BaseModel, Field, FiniteFloat

from ifcplumb.calc.pressure_design import BuildingUse
from ifcplumb.project.stored_results import Stored

Amount = Annotated[FiniteFloat, Field(ge=0)]


class _Flows(BaseModel):
    day_m3: Amount
    hour_m3_h: Amount


class _HotFlows(_Flows):
    heat_mean_kw: Amount
    heat_peak_kw: Amount


class _Demand(BaseModel):
    total: _Flows
    hot: _HotFlows


class _Fire(BaseModel):
    flow_l_s: Amount
    decided: bool = True
    use: BuildingUse | None = None
    storeys: int | None = None
    volume_m3: Amount | None = None


class _Supply(BaseModel):
    system: str
    required_head_m: FiniteFloat | None = None
    available_head_m: FiniteFloat | None = None
    booster_needed: bool | None = None


class SizedBuilding(Stored):
    demand: _Demand
    fire: _Fire
    supplies: tuple[_Supply, ...] = ()

    @property
    def street_head_m(self) -> float | None:
        """What its cold water needs; or, if it has a booster, the head that the booster was sized from."""
        cold = (one for one in self.supplies if one.system == "cold")
        heads = (one.available_head_m if one.booster_needed else one.required_head_m for one in cold)
        return max((head for head in heads if head is not None), default=None)
