"""Listing and counting the DAGs that fit any data equally well. Time's arrows never reverse."""

import functools
import math
from collections import Counter
from collections.abc import Iterator

import numpy as np

from causalvar.discovery.equivalence import equivalents
from causalvar.discovery.graphs.parent_sets import Masks, cells_of, masks_of_cells, members


def class_members(dag: Masks, past: int) -> Iterator[Masks]:
    """The DAG, then all the rest of its class."""
    k = len(dag)
    others = equivalents(cells_of(dag, past + k), np.zeros((k, k), dtype=bool), math.inf)
    return iter([dag, *map(masks_of_cells, others)])


def reversible(dag: Masks, past: int) -> Masks:
    """The arrows that some equivalent DAG reverses (Chickering 1995)."""
    compelled, order = list(dag), list[int]()
    while len(order) < len(dag):
        placed = sum(1 << variable for variable in order)
        order += [v for v, mask in enumerate(dag) if v not in order and not mask >> past & ~placed]
    for effect in order:
        if causes := [cause for cause in order if dag[effect] >> past + cause & 1]:
            last = causes[-1]
            apart = dag[effect] & ~dag[last] & ~(1 << past + last)
            if not apart and not compelled[last] & ~dag[effect]:
                compelled[effect] = compelled[last]
    return tuple(parents & ~fixed for parents, fixed in zip(dag, compelled, strict=True))


def class_size(dag: Masks, past: int) -> int:
    """How many DAGs the class holds, counted without listing them (He, Jia and Yu 2015)."""
    near = [mask >> past for mask in reversible(dag, past)]
    for effect, mask in enumerate(tuple(near)):
        for cause in members(mask):
            near[cause] |= 1 << effect

    @functools.cache
    def orientations(nodes: int) -> int:
        # Nodes with the same neighbours make equally many DAGs as the root.
        twins = {node: near[node] & nodes | 1 << node for node in members(nodes)}
        counts = Counter(twins.values())
        if len(counts) == 1:
            return math.factorial(len(twins))
        roots = {around: node for node, around in twins.items()}
        return sum(
            counts[around] * math.prod(map(orientations, _left_undirected(root, nodes, near)))
            for around, root in roots.items()
        )

    return math.prod(map(orientations, _components((1 << len(dag)) - 1, near)))


def _components(nodes: int, near: list[int]) -> Iterator[int]:
    while nodes:
        reached, fresh = 0, nodes & -nodes
        while fresh:
            reached |= fresh
            fresh = (
                functools.reduce(int.__or__, (near[n] for n in members(fresh))) & nodes & ~reached
            )
        yield reached
        nodes &= ~reached


def _left_undirected(root: int, nodes: int, near: list[int]) -> Iterator[int]:
    """The parts of a chordal graph that a root leaves undirected, by lexicographic search."""
    groups, covered = [1 << root, nodes ^ 1 << root], 0
    while groups:
        if groups[0] & ~covered:
            covered |= groups[0]
            yield from _components(groups[0], near)
        node = next(members(groups[0]))
        groups[0] ^= 1 << node
        groups = [part for g in groups for part in (g & near[node], g & ~near[node]) if part]
