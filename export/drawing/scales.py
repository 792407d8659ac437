"""Chooses among the scales of GOST 2.302."""

from collections.abc import Iterable

# What an A4 page holds once the lettering is reduced to the least that can be read.
PAGE_MM = 240 + 320j
_LONGEST_MM = 6000.0
_CLOSE = (10, 20, 25, 40, 50, 75, 100)


def bounds(points: Iterable[complex]) -> tuple[complex, complex]:
    """The lower left and the upper right corner."""
    listed = list(points) or [0j]
    xs, ys = [point.real for point in listed], [point.imag for point in listed]
    return complex(min(xs), min(ys)), complex(max(xs), max(ys))


def scale_for(points_m: Iterable[complex], room_mm: complex, largest: int) -> int:
    """The largest that fits the room. Below 1:100 the labels do not fit, so the sheet grows instead, up to a limit."""
    low, high = bounds(points_m)
    size = 1000 * (high - low)
    for scale in _CLOSE:
        if scale >= largest and size.real <= room_mm.real * scale and size.imag <= room_mm.imag * scale:
            return scale
    return int(round_step(max(size.real / _LONGEST_MM, size.imag / _LONGEST_MM, _CLOSE[-1])))


def round_step(least: float) -> float:
    """The first of ... 0.5, 1, 2, 5, 10 ... that is no less."""
    power = 10.0 ** int(f"{least:e}".partition("e")[2])
    return next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least * (1 - 1e-9))
