"""The design inputs: what the engineer states. None stands for what is to be estimated."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum

from ifcplumb.calc.codes.edition import Edition, load_edition
from ifcplumb.calc.codes.shelf import DEFAULT_CODE, OwnTable
from ifcplumb.calc.drainage_design import Channel, StackDesign, YardDesign
from ifcplumb.calc.pressure_design import CirculationDesign, CostDesign, FireDesign, Measures, PumpDesign, TankDesign
from ifcplumb.calc.rain.design import RainDesign


class HotWater(StrEnum):
    CENTRAL = "central"
    HEATER = "heater"
    LOCAL = "local"
    NONE = "none"


class Severity(StrEnum):
    ERROR = "error"
    WARNING = "warning"
    INFO = "info"


class Ground(StrEnum):
    """The special conditions of sections 14 and 21."""

    SUBSIDING = "subsiding"
    SEISMIC = "seismic"
    MINED = "mined"
    PERMAFROST = "permafrost"


@dataclass(frozen=True, slots=True)
class Waiver:
    """Of the finding with this id; or of a rule, at these elements or else everywhere."""

    reason: str
    id: str | None = None
    rule: str | None = None
    elements: frozenset[str] = frozenset()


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
    tables: tuple[OwnTable, ...] = ()
    alpha_by_step: bool = False
    consumers: tuple[ConsumerGroup, ...] = ()
    hot_water: HotWater | None = None
    guaranteed_head_m: float | None = None
    hot_guaranteed_head_m: float | None = None
    max_head_m: float | None = None
    velocity_m_s: float = 1.2
    noise_db: float | None = None
    zeta_sum: float | None = None
    valves: str = "globe"
    free_head_m: float | None = None
    regulator_loss_m: float | None = None
    flat_meters: bool = False
    heater_loss_m: float | None = None
    heat_loss_kw: float | None = None
    cold_water_c: float | None = None
    open_heating: bool = False
    water_series: str | None = None
    sewer_series: str | None = None
    branch_angle_deg: int | None = None
    discharge_l_s: float | None = None
    stacks: StackDesign = field(default_factory=StackDesign)
    roof_in_use: bool | None = None
    ground_m: float | None = None
    frost_depth_m: float | None = None
    zero_m: float = 0.0
    sewage_pumps: int | None = None
    yard: YardDesign = field(default_factory=YardDesign)
    channels: tuple[Channel, ...] = ()
    special_ground: frozenset[Ground] = frozenset()
    measures: Measures = field(default_factory=Measures)
    circulation: CirculationDesign = field(default_factory=CirculationDesign)
    fire: FireDesign = field(default_factory=FireDesign)
    rain: RainDesign = field(default_factory=RainDesign)
    pumps: PumpDesign = field(default_factory=PumpDesign)
    tanks: TankDesign = field(default_factory=TankDesign)
    least_cost: CostDesign = field(default_factory=CostDesign)
    waivers: tuple[Waiver, ...] = ()
    severities: Mapping[str, Severity] = field(default_factory=dict)

    @property
    def edition(self) -> Edition:
        return load_edition(self.code, self.tables) if self.tables else load_edition(self.code)

    @property
    def heater_m(self) -> float:
        """The head that a water heater loses."""
        return self.edition.limits.heater_loss_m if self.heater_loss_m is None else self.heater_loss_m
