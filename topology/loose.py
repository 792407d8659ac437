"""Tells a network with a source or an outfall of its own from a branch that has come loose. Both have an open end."""

from collections import defaultdict

import numpy as np

from ifcplumb.topology.geometry import direction
from ifcplumb.topology.kinds import System
from ifcplumb.topology.model import Pipe
from ifcplumb.topology.risers import Riser
from ifcplumb.topology.tree import Run, Tree

_SAME_LEVEL_M = 1.0
_BELOW_TAPS_M = 0.5
_OUTLET_LIKE_M = 2.0
_MISSING_PIPE_M = 12.0
_IN_LINE_M = 0.1


def believed_trees(risers: dict[Tree, list[Riser]]) -> set[Tree]:
    groups: dict[tuple[System, str], list[Tree]] = defaultdict(list)
    for tree in risers:
        storey = tree.root.element.storey
        groups[tree.system, storey.building if storey else ""].append(tree)
    return {tree for trees in groups.values() for tree in _believed(trees, risers)}


def _believed(trees: list[Tree], risers: dict[Tree, list[Riser]]) -> list[Tree]:
    """The main network of one system is believed. Another must look as if it enters the building too."""
    cut_off = _cut_off(trees)
    taps = {tree: tree.taps for tree in trees}
    lowest_tap = min((tap.position[2] for own in taps.values() for tap in own if tap.position), default=0.0)

    def is_low(tree: Tree) -> bool:
        return _level(tree) <= lowest_tap - _BELOW_TAPS_M

    # What a gap cuts off a riser may be most of the house; the main network is the one that comes from below.
    main = max(
        trees,
        key=lambda tree: (
            tree.root.is_certain or is_low(tree),
            tree not in cut_off,
            len(taps[tree]),
            bool(risers[tree]),
            -round(_level(tree), 3),
        ),
    )

    def is_plausible(tree: Tree) -> bool:
        root = tree.root
        if root.is_near_miss or tree in cut_off or (main.root.is_metered and not root.is_metered):
            return False
        is_level = is_low(tree) or abs(_level(tree) - _level(main)) <= _SAME_LEVEL_M
        is_alike = len(taps[tree]) >= max(2, len(taps[main]) / 2)
        is_outlet_like = tree.system is System.WASTE and root.stem_m >= _OUTLET_LIKE_M
        if is_level:
            return bool(risers[tree]) or is_alike or root.is_metered or is_outlet_like
        return is_alike and not risers[main] and not is_low(main)

    # A whole house is still sized if its inlet stops short of the next pipe; a mere branch is not.
    is_fed = bool(risers[main]) or not main.root.is_near_miss
    return [tree for tree in trees if tree.root.is_certain or (is_fed if tree is main else is_plausible(tree))]


def _level(tree: Tree) -> float:
    return tree.root.position[2] if tree.root.position else 0.0


def _cut_off(trees: list[Tree]) -> set[Tree]:
    """Those at whose root a pipe seems to be missing: it is a bare fitting, or it points at another network."""
    if len(trees) == 1:
        return set()
    doubtful = {tree for tree in trees if not tree.root.is_certain}
    cut_off = {tree for tree in doubtful if not isinstance(tree.root.element, Pipe) and not tree.root.is_metered}
    runs = {tree: [one.part for one in tree.steps if isinstance(one.part, Run) and one.part.path] for tree in trees}
    owners = np.array([number for number, tree in enumerate(trees) for _ in runs[tree]])
    far_ends = np.array([run.path[-1] for tree in trees for run in runs[tree]])
    for number, tree in enumerate(trees):
        if tree in doubtful and runs[tree]:
            start, second = runs[tree][0].path[:2]
            offsets, outward = far_ends[owners != number].reshape(-1, 3) - start, np.array(direction(second, start))
            reach = offsets @ outward
            aside = np.linalg.norm(offsets - np.outer(reach, outward), axis=1)
            if ((reach > 0) & (reach <= _MISSING_PIPE_M) & (aside <= _IN_LINE_M)).any():
                cut_off.add(tree)
    return cut_off
