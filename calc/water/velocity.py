"""The greatest velocity of water at the peak draw: a fixed one, or by noise (SP 30.13330.2020, 8.26)."""

from ifcplumb.calc.codes.edition import Edition
from ifcplumb.calc.codes.methods import VelocityMethod
from ifcplumb.calc.design import Design
from ifcplumb.calc.flows.pools import Occupancy
from ifcplumb.calc.notes import Notes
from ifcplumb.topology.errors import InputError

_WORKS, _OFFICES = ("workshop",), ("office", "factory")


def most_velocity_m_s(occupancy: Occupancy, design: Design, edition: Edition, notes: Notes) -> float:
    if edition.methods.velocity is VelocityMethod.FIXED:
        return edition.limits.water_velocity_m_s
    rows = [{key: float(cell) for key, cell in row.items()} for row in edition.table("noise_velocities")]
    loudest = max(row["noise_db"] for row in rows)
    if design.noise_db is None or design.noise_db > loudest:
        limit = _by_use(occupancy, edition)
        if design.noise_db is None:
            notes.assume("supply.noise_db", None, "assume.noise", loudest=loudest, limit=limit)
        return limit
    if design.zeta_sum is None:
        raise InputError(
            "{file}: supply.noise_db of {loudest} or less needs supply.zeta_sum, the sum of the loss coefficients.",
            file=design.origin,
            loudest=f"{loudest:g}",
        )
    levels = sorted({row["noise_db"] for row in rows})
    level = max((one for one in levels if one <= design.noise_db), default=levels[0])
    own = sorted((row for row in rows if row["noise_db"] == level), key=lambda row: row["most_zeta"])
    row = next((row for row in own if design.zeta_sum <= row["most_zeta"]), own[-1])
    if design.noise_db < level or design.zeta_sum > row["most_zeta"]:
        notes.assume("supply.noise_db", design.noise_db, "assume.beyond-noise", level=level, zeta=row["most_zeta"])
    return row[f"{design.valves}_m_s"]


def _by_use(occupancy: Occupancy, edition: Edition) -> float:
    """The least of its uses. A dwelling is taken as a public building."""
    limits = edition.limits
    kinds = [group.row.id for pool in occupancy.pools for group in pool.groups if group.row.hour_total_l]
    by_start = {_WORKS: limits.works_velocity_m_s, _OFFICES: limits.office_velocity_m_s}
    each = (
        next((own for start, own in by_start.items() if kind.startswith(start)), limits.public_velocity_m_s)
        for kind in kinds
    )
    return min(each, default=limits.public_velocity_m_s)
