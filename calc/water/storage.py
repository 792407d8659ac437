"""The formulas of section 13, for tanks of any kind."""

ATMOSPHERE_M = 10.33


def cycling_volume_m3(delivery_m3_h: float, starts_per_hour: float) -> float:
    """Formula (21): W = q / (4 n), for a pump that gives the peak hour's flow or more."""
    return delivery_m3_h / (4 * starts_per_hour)


def phi(peak_ratio: float, inflow_ratio: float, is_part_time: bool = False) -> float:
    """Formulas (24) and (25): the regulating volume as a share of the day's use.

    The ratios are K_hr and K_hr^sp, the peak hour's draw and the hourly inflow over the mean hour's draw.

    >>> phi(2, 1)
    0.25
    """
    rest = ((inflow_ratio - 1) / inflow_ratio) ** peak_ratio if is_part_time else 0.0
    if inflow_ratio >= peak_ratio:
        return rest
    return float(
        1 - inflow_ratio + (peak_ratio - 1) * (inflow_ratio / peak_ratio) ** (peak_ratio / (peak_ratio - 1)) + rest
    )


def vessel_volume_m3(regulating_m3: float, margin: float, pressure_ratio: float) -> float:
    """Formula (30): V = W B / (1 - A)."""
    return regulating_m3 * margin / (1 - pressure_ratio)


def cut_out_head_m(cut_in_head_m: float, pressure_ratio: float) -> float:
    """A is the ratio of the absolute pressures.

    >>> round(cut_out_head_m(29.67, 0.8), 2)
    39.67
    """
    return (cut_in_head_m + ATMOSPHERE_M) / pressure_ratio - ATMOSPHERE_M
