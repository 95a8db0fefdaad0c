"""Seeded problems for the suites, as the keys of problem files.

They draw only on `random.Random.random`, whose stream Python promises to keep. A change here changes a suite.
"""

import random
from collections.abc import Iterator
from typing import Any

from redga.files.problem.generator import Recipe, generate

Keys = dict[str, Any]
Link = tuple[int, int]

_SOURCE, _SINK = 0, 1
_BRIDGE = [(_SOURCE, 2), (2, _SINK), (_SOURCE, 3), (3, _SINK), (2, 3)]
_BLOCK_SIZES = {"lone": 1, "pair": 2, "trains": 4, "vote": 3, "bridge": 5}


def series(subsystems: int, seed: int, objective: str) -> Keys:
    return generate(Recipe(subsystems, 4, seed, k_max=2, objective=objective, tightness=0.5))


def wide(choices: int, seed: int) -> Keys:
    """Five subsystems in series, each with this many parts on offer."""
    return generate(Recipe(5, choices, seed, k_max=2, n_max=4, tightness=0.3))


def network(links: int, seed: int) -> Keys:
    """A graph that grows from a bridge. Each link is a subsystem, and the system works while its two ends connect."""
    rng, graph = random.Random(seed), list(_BRIDGE)
    while len(graph) < links:
        new_node = max(map(max, graph)) + 1
        one, other = graph.pop(_below(rng, len(graph)))
        rest = [node for node in range(new_node) if node not in (one, other)]
        graph += [(one, new_node), (new_node, other), (new_node, rest[_below(rng, len(rest))])]
    keys = generate(Recipe(len(graph), 3, seed, k_max=1, n_max=4, tightness=0.95))
    return keys | {"paths": list(_paths(graph, [_SOURCE]))}


def _paths(graph: list[Link], visited: list[int]) -> Iterator[list[str]]:
    """From the node last visited to the sink, through no node twice."""
    if visited[-1] == _SINK:
        yield []
        return
    for number, ends in enumerate(graph, 1):
        for here, there in (ends, ends[::-1]):
            if here == visited[-1] and there not in visited:
                yield from ([str(number), *rest] for rest in _paths(graph, [*visited, there]))


def plant(subsystems: int, seed: int) -> Keys:
    """Blocks in series: lone subsystems, pairs, parallel trains, votes of 2 out of 3, and bridges."""
    rng, names = random.Random(seed), [str(number) for number in range(1, subsystems + 1)]
    blocks: list[object] = []
    while names:
        kinds = [kind for kind, size in _BLOCK_SIZES.items() if size <= len(names)]
        kind = "lone" if blocks and rng.random() < 0.5 else kinds[_below(rng, len(kinds))]
        blocks.append(_block(kind, names[: _BLOCK_SIZES[kind]]))
        names = names[_BLOCK_SIZES[kind] :]
    return generate(Recipe(subsystems, 4, seed, k_max=2, n_max=5, tightness=0.6)) | {"structure": {"series": blocks}}


def _block(kind: str, names: list[str]) -> object:
    match kind:
        case "pair":
            return {"parallel": names}
        case "trains":
            return {"parallel": [{"series": names[:2]}, {"series": names[2:]}]}
        case "vote":
            return {"k": 2, "of": names}
        case "bridge":
            return {"paths": [[names[int(link) - 1] for link in path] for path in _paths(_BRIDGE, [_SOURCE])]}
    return names[0]


def _below(rng: random.Random, count: int) -> int:
    return int(rng.random() * count)
