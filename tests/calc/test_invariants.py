import random
import re

from hypothesis import given, settings
from hypothesis import strategies as st
from kit import COLD, IRON, STEEL, WASTE, Model, pipe, residents, size

import ifcplumb
from ifcplumb.sample_models import apartment_house, products
from ifcplumb.sample_models.products import PipeProduct

FIXTURES = [products.WC, products.BASIN, products.BATH, products.SINK]
PIPES = [STEEL[20], PipeProduct("Plastic", "PP-R", 25, 4.2), PipeProduct("Black", "PE", 32, 3)]


@given(
    branches=st.lists(
        st.tuples(st.integers(0, 99), st.sampled_from(FIXTURES), st.sampled_from(PIPES)), min_size=2, max_size=25
    ),
    count=st.integers(1, 3000),
    head=st.none() | st.floats(3, 30),
    system=st.sampled_from([COLD, WASTE]),
)
def test_flow_and_size_never_fall_towards_the_source(branches, count, head, system):
    model = Model()
    nodes = [(0.0, 0.0, -1.0)]
    feeders = model.run(system, STEEL[50] if system is COLD else IRON[150], (-5, 0, -2), nodes[0])
    pairs = []
    for number, (choice, fixture, product) in enumerate(branches, 1):
        parent, product = choice % len(nodes), product if system is COLD else IRON[100]
        node = (2.0 * number, 0.7 * number**1.5, nodes[parent][2] + 0.04)
        onward, drop = model.run(system, product, nodes[parent], node, (*node[:2], 0.6))
        model.tap((*node[:2], 0.6), fixture, system)
        pairs += [(feeders[parent], onward), (onward, drop)]
        nodes.append(node)
        feeders.append(onward)
    results = model.size(residents(count, supply={"guaranteed_head_m": head} if head else {}))
    assert pipe(results, feeders[0]).fixtures == len(branches)
    for near, far in ((pipe(results, a), pipe(results, b)) for a, b in pairs):
        assert near.flow_l_s >= far.flow_l_s
        assert near.required.dn >= far.required.dn


HOUSE = apartment_house(2, 2)


@settings(max_examples=6)
@given(st.integers(), st.booleans())
def test_the_order_and_numbering_of_entities_change_nothing(seed, has_links):
    rng = random.Random(seed)
    head, data, tail = re.fullmatch(rb"(.*DATA;\n)(.*)(ENDSEC;.*)", HOUSE, re.DOTALL).groups()
    lines = [line for line in data.splitlines(keepends=True) if has_links or b"CONNECTSPORTS" not in line]
    expected = ifcplumb.to_dict(size(head + b"".join(lines) + tail))
    numbers = rng.sample(range(1, 10 * len(lines)), data.count(b"\n") + 1)
    rng.shuffle(lines)
    shuffled = re.sub(rb"#(\d+)", lambda found: b"#%d" % numbers[int(found[1])], b"".join(lines))
    assert ifcplumb.to_dict(size(head + shuffled + tail)) == expected
