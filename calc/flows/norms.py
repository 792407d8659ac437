"""What a consumer group draws of each kind of water (appendix 3)."""

from collections.abc import Iterable
from dataclasses import dataclass

from ifcplumb.calc.codes.edition import ConsumerRow, Edition, Period, Water
from ifcplumb.calc.design import ConsumerGroup, Design, HotWater
from ifcplumb.calc.notes import Notes

SHIFT_HOURS = 8.0


@dataclass(frozen=True, slots=True)
class Draw:
    """The use of one kind of water. NP does not depend on N: formula (3) times N is q_hr,u U / (3600 q0)."""

    np: float = 0.0
    q0_l_s: float = 0.0
    np_hour: float = 0.0
    q0_l_h: float = 0.0
    day_m3: float = 0.0
    mean_hour_m3_h: float = 0.0
    day_l: float = 0.0  # the norms of one consumer; of several groups, zero
    hour_l: float = 0.0


@dataclass(frozen=True, slots=True, eq=False)
class Group:
    given: ConsumerGroup
    row: ConsumerRow
    hours: float
    count_per_day: float
    draws: dict[Water, Draw]
    is_estimated: bool


def combined(draws: Iterable[Draw]) -> Draw:
    """Several groups as one: formulas (1), (4), (6) and (9)."""
    draws = list(draws)
    np, np_hour = sum(draw.np for draw in draws), sum(draw.np_hour for draw in draws)
    return Draw(
        np=np,
        q0_l_s=sum(draw.np * draw.q0_l_s for draw in draws) / np if np else 0.0,
        np_hour=np_hour,
        q0_l_h=sum(draw.np_hour * draw.q0_l_h for draw in draws) / np_hour if np_hour else 0.0,
        day_m3=sum(draw.day_m3 for draw in draws),
        mean_hour_m3_h=sum(draw.mean_hour_m3_h for draw in draws),
    )


def group_of(
    given: ConsumerGroup, is_estimated: bool, hot_water: HotWater, design: Design, edition: Edition, notes: Notes
) -> Group:
    row, limits = edition.consumers[given.kind], edition.limits
    hours = given.hours or (SHIFT_HOURS if row.period in (Period.SHIFT, Period.HOUR) else 24.0)
    if given.hours is None and hours == SHIFT_HOURS:
        notes.assume("consumers.hours", hours, "assume.hours", kind=row.id)
    per_day = given.count_per_day or (given.count * hours if row.period is Period.HOUR else given.count)
    if given.count_per_day is None and row.period is Period.HOUR:
        notes.assume("consumers.count_per_day", per_day, "assume.count-per-day", kind=row.id)
    if row.hour_total_l is None:
        notes.assume("consumers.kind", row.id, "assume.daily-only", kind=row.id)
    elif row.q0_total_l_s is None:
        notes.assume("consumers.kind", row.id, "assume.unknown-q0", kind=row.id)

    # 3.10, which appendix 3 (note 6) does not apply to catering.
    is_open = design.open_heating and not row.id.startswith("catering")
    hot_share = 0.0 if hot_water is HotWater.NONE else limits.open_heating_factor if is_open else 1.0
    day_total, hour_total = row.day_total_l or row.mean_day_total_l or 0.0, row.hour_total_l or 0.0
    day_hot, hour_hot = (row.day_hot_l or 0.0) * hot_share, (row.hour_hot_l or 0.0) * hot_share
    whole = row.q0_total_l_s or limits.unknown_q0_total_l_s, row.q0_total_l_h or limits.unknown_q0_total_l_h
    split = row.q0_split_l_s or limits.unknown_q0_split_l_s, row.q0_split_l_h or limits.unknown_q0_split_l_h

    def draw(day_l: float, hour_l: float, q0: tuple[float, float]) -> Draw:
        in_hour, day_m3 = hour_l * given.count, day_l * per_day / 1000
        return Draw(in_hour / (3600 * q0[0]), q0[0], in_hour / q0[1], q0[1], day_m3, day_m3 / hours, day_l, hour_l)

    draws = {
        Water.TOTAL: draw(day_total, hour_total, whole),
        Water.COLD: draw(day_total - day_hot, hour_total - hour_hot, split if hot_share else whole),
        Water.HOT: draw(day_hot, hour_hot, split),
    }
    return Group(given, row, hours, per_day, draws, is_estimated)
