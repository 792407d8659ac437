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


class SizedBuilding(Stored):
    demand: _Demand
    fire: _Fire
