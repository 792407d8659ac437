from hypothesis import example, given
from hypothesis import strategies as st

from ifcplumb.ifc_import.geometry.frames import checked


@given(st.floats(-9.9e8, 9.9e8))
@example(0.5e-6)
@example(-1.5e-6)
@example(-1e-9)
def test_a_coordinate_is_rounded_to_the_micrometre(x):
    assert repr(checked((x, 0.0, 0.0))[0]) == repr(round(x * 1e6) / 1e6)
