"""Water meters (section 11)."""

from ifcplumb.calc.codes.edition import Edition, MeterRow


def meter_loss_m(meter: MeterRow, flow_l_s: float) -> float:
    """Formula (18), 11.4: h = S q²."""
    return meter.resistance * flow_l_s**2


def choose_meter(edition: Edition, mean_hour_m3_h: float, flow_l_s: float, in_fire_l_s: float = 0.0) -> MeterRow | None:
    """The smallest meter that takes the mean hourly flow (11.2) and loses no more than is allowed (11.3).

    >>> from ifcplumb.calc.codes.edition import load_edition
    >>> choose_meter(load_edition("snip-1985"), 1.883, 2.526).dn
    40
    """
    for meter in edition.meters:
        is_enough = mean_hour_m3_h <= meter.operating_m3_h and meter_loss_m(meter, flow_l_s) <= meter.most_loss_m
        if is_enough and meter_loss_m(meter, in_fire_l_s) <= meter.fire_loss_m:
            return meter
    return None
