"""The exact solver on catalogs of a real size."""

import json
import subprocess
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import wide_peers, wide_problems
from benchmarks.measure import SEED, command, timed
from benchmarks.spread import spread
from benchmarks.wide_problems import Keys, catalog
from redga.exact.solver import Solution, solve
from redga.exact.subsystems.options import forget_options
from redga.files.problem.reader import problem_from_dict

_SEEDS = range(SEED, SEED + 5)
_PEER_SEEDS = _SEEDS[:3]
_PEER_SECONDS = 8
_MEMORY_CAP = 2 * 2**30

KINDS: dict[str, Callable[[int], Keys]] = {
    "hundred_parts": catalog,
    "next_best": partial(catalog, subsystems=5, candidates=40),
    "part_count": wide_problems.part_count,
    "loss_product": wide_problems.loss_product,
    "generator_sizes": wide_problems.generator_sizes,
    "eighty_of_100": wide_problems.most_of_many,
    "worn_spares": wide_problems.worn_spares,
    "50 x 200, k to 3, 3 limits": partial(catalog, subsystems=50, candidates=200, k_max=3, limits=3),
}
# Spares that wear out have none: their work is all in the law, which a peer would have to be given.
_PEERS = {name: wide_peers.scip for name in KINDS if name != "worn_spares"}
_PEERS |= dict.fromkeys(["generator_sizes", "eighty_of_100"], wide_peers.depth_first)


def _proven(keys: Keys) -> tuple[float, Solution]:
    """The median seconds of three proofs, which leaves out a first compile."""
    times = []
    for _ in range(3):
        problem = problem_from_dict(keys)
        forget_options()
        seconds, solution = timed(solve, problem)
        assert solution.status == "optimal"
        times.append(seconds)
    return sorted(times)[1], solution


def _written(folder: str, keys: Keys) -> Path:
    path = Path(folder) / "problem.yaml"
    path.write_text(json.dumps(keys))
    return path


def each_kind() -> None:
    """The proof alone, and the whole command with its start-up, its reading of the file and its laws."""
    with TemporaryDirectory() as folder:
        for name, kind in KINDS.items():
            proofs = [_proven(kind(seed))[0] for seed in _SEEDS]
            seconds, megabytes = zip(*(command("solve", _written(folder, kind(seed))) for seed in _SEEDS), strict=True)
            print(f"{name}: proof {spread(proofs)} s; command {spread(seconds)} s, {spread(megabytes)} MB", flush=True)
        explained = [_explained(_written(folder, KINDS["next_best"](seed))) for seed in _SEEDS]
        print(f"next_best, the whole command with --explain: {spread(explained)} s")


def _run(*arguments: object, **options: object) -> subprocess.CompletedProcess[str]:
    words = [sys.executable, "-m", "redga", "solve", *map(str, arguments), "--format", "json"]
    return subprocess.run(words, capture_output=True, text=True, check=False, **options)


def _explained(path: Path) -> float:
    seconds, process = timed(_run, path, "--explain")
    assert process.returncode == 0 and "time_limit" not in process.stdout
    return seconds


def beside_peers() -> None:
    for name, peer in _PEERS.items():
        ours, theirs, unfinished, apart = [], [], 0, 0.0
        for seed in _PEER_SEEDS:
            keys = KINDS[name](seed)
            seconds, solution = _proven(keys)
            peer_seconds, answer = timed(peer, keys, _PEER_SECONDS)
            ours.append(seconds)
            theirs.append(peer_seconds)
            unfinished += not answer.is_proven
            apart = max(apart, abs(answer.objective / solution.bound - 1) if answer.is_proven else 0.0)
        ratios = [peer_seconds / seconds for seconds, peer_seconds in zip(ours, theirs, strict=True)]
        print(
            f"{name}: redga {spread(ours)} s, {peer.__name__} {spread(theirs)} s, ratio {spread(ratios, '.0f')}; "
            f"{unfinished} of {len(ours)} unfinished at {_PEER_SECONDS} s, the others at most {apart:.0e} apart",
            flush=True,
        )


def growth() -> None:
    for candidates in (10, 30, 100, 300, 1000):
        seconds = [_proven(catalog(seed, candidates=candidates))[0] for seed in _SEEDS]
        print(f"10 subsystems of {candidates} candidates: {spread(seconds)} s", flush=True)


def _cap_memory() -> None:
    import resource  # not on Windows

    resource.setrlimit(resource.RLIMIT_AS, (_MEMORY_CAP, _MEMORY_CAP))


def refusals() -> None:
    """Problems that are too large, under a cap of 2 GB. Each must end with status 2, a design and a bound."""
    kinds = {
        "30 types, 180 of 200": partial(wide_problems.most_of_many, types=30, k=180, n_max=200, subsystems=2),
        "every part as good a buy": wide_problems.all_as_good,
        "a curved term in sum()": wide_problems.curved_term,
    }
    with TemporaryDirectory() as folder:
        for name, kind in kinds.items():
            times, gaps = [], []
            for seed in _PEER_SEEDS:
                seconds, process = timed(partial(_run, _written(folder, kind(seed)), preexec_fn=_cap_memory))
                answer = json.loads(process.stdout)
                assert (process.returncode, answer["status"], answer["feasible"]) == (2, "too_large", True)
                times.append(seconds)
                gaps.append(answer["gap"])
            print(f"{name}: refused in {spread(times)} s, at a gap of {spread(gaps, '.1%')}", flush=True)


SECTIONS = {"wide": each_kind, "wide-peers": beside_peers, "wide-growth": growth, "wide-refusals": refusals}
