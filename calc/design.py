"""The design inputs: what the engineer states. None stands for what is to be estimated."""

from dataclasses import dataclass
from enum import StrEnum

from ifcplumb.calc.codes.edition import DEFAULT_CODE


class HotWater(StrEnum):
    CENTRAL = "central"
    HEATER = "heater"
    LOCAL = "local"
    NONE = "none"


@dataclass(frozen=True, slots=True)
class ConsumerGroup:
    kind: str
    count: float
    storeys: tuple[str, ...] = ()
    spaces: tuple[str, ...] = ()
    buildings: tuple[str, ...] = ()
    hours: float | None = None
    count_per_day: float | None = None

    @property
    def is_assigned(self) -> bool:
        return bool(self.storeys or self.spaces or self.buildings)


@dataclass(frozen=True, slots=True)
class Design:
    origin: str = "the project"  # how an error refers to the project file
    code: str = DEFAULT_CODE
    alpha_by_step: bool = False
    consumers: tuple[ConsumerGroup, ...] = ()
    hot_water: HotWater | None = None
    guaranteed_head_m: float | None = None
    hot_guaranteed_head_m: float | None = None
    velocity_m_s: float = 1.2
    heater_loss_m: float | None = None
    heat_loss_kw: float | None = None
    cold_water_c: float | None = None
    open_heating: bool = False
    water_series: str | None = None
    sewer_series: str | None = None
    branch_angle_deg: int | None = None
