"""Stored results for the tests of summaries, comparisons and reports."""

import json
from typing import NamedTuple

import pytest

from tests.support import FYFFE_SWEEP, K_OUT_OF_N, ROOT, redga, write_yaml

NASTY = "<script>x</script> $a_b$ & 5% | \\y"


@pytest.fixture(scope="session")
def paper_results(tmp_path_factory):
    out = tmp_path_factory.mktemp("paper")
    for config in (FYFFE_SWEEP, ROOT / "configs" / "k_out_of_n.yaml"):
        redga("run", config, "--out", out)
    return out


@pytest.fixture(scope="session")
def odd_results(tmp_path_factory):
    """Many nines, awkward names everywhere, and two variants."""
    folder = tmp_path_factory.mktemp("odd")
    parts = [{"name": NASTY, "reliability": 0.999, NASTY: 2}, {"name": "=1+1", "reliability": 0.99, NASTY: 1.5}]
    subsystems = [{"name": name, "components": parts} for name in (NASTY, "_second")]
    write_yaml(folder / "p.yaml", name=NASTY, maximize="reliability", subsystems=subsystems)
    variants = [{"name": NASTY, "ga": {"algorithm": "paper", "generations": 3}}, {"name": "_memetic"}]
    config = write_yaml(folder / "c.yaml", name="=odd", problem="p.yaml", sweep={NASTY: [24, 28]}, compare=variants)
    redga("run", config, "--out", folder / "out")
    return folder / "out"


@pytest.fixture(scope="session")
def mixed_results(tmp_path_factory):
    """The experiment `many`, of unlike problems, and `repair`, a sweep of availability with spares."""
    folder = tmp_path_factory.mktemp("mixed")
    pumps = [
        {"name": "compact pump", "mtbf": 900, "mttr": 100, "cost": 2},
        {"name": "rugged pump", "mtbf": 9900, "mttr": 100, "cost": 7},
    ]
    subsystems = [{"name": "feed pumps", "redundancy": "standby", "components": pumps}]
    subsystems += [{"name": "return pumps", "components": pumps}]
    write_yaml(folder / "plant.yaml", maximize="availability", limits={"cost": 20}, n_max=4, subsystems=subsystems)
    problems = ["plant.yaml", str(K_OUT_OF_N), str(ROOT / "problems" / "bridge.yaml")]
    configs = [
        write_yaml(folder / "many.yaml", problems=problems, trials=4),
        write_yaml(folder / "repair.yaml", problem="plant.yaml", sweep={"cost": [8, 12, 20]}, trials=12),
    ]
    for config in configs:
        redga("run", config, "--out", folder / "out", "--workers", 1)
    return folder / "out"


class Trial(NamedTuple):
    cost: int | None = 1  # 1 is the optimum, and None is no feasible design
    evaluations: int = 1000
    to_best: int = 100
    seconds: float = 1


def store_trials(folder, **variants):
    """A comparison whose trials are just these, by variant and case, in the files of format 1."""
    parts = [{"name": "A", "reliability": 0.9, "cost": 1}]
    subsystems = [{"name": "s", "k": 1, "n_max": 4, "components": parts}]
    columns = "case,trial,seed,feasible,reliability,unreliability,cost,generation,evaluations,seconds,design"
    optimum = {"status": "optimal", "reliability": 0.9, "unreliability": 0.1, "resources": {"cost": 1}}
    for position, (variant, cases) in enumerate(variants.items()):
        for name, trials in enumerate(cases):
            manifest = {
                "format": "redga-results",
                "format_version": 1,
                "experiment": f"study.{variant}",
                "case": str(name),
                "position": [name],
                "trials": len(trials),
                "seed": 0,
                "ga": {"algorithm": "paper"},
                "algorithm_version": 1,
                "comparison": {"name": "study", "variant": variant, "position": position},
                "published": None,
                "problem": {"name": "p", "minimize": "cost", "subsystems": subsystems},
            }
            rows, history = [columns], ["trial,generation,evaluations,value,unreliability"]
            for number, (cost, evaluations, to_best, seconds) in enumerate(trials, 1):
                if cost is None:
                    rows.append(f"{name},{number},0,false,,,,,{evaluations},{seconds},")
                    continue
                chances = f"{1 - 0.1**cost},{0.1**cost}"
                rows.append(f"{name},{number},0,true,{chances},{cost},1,{evaluations},{seconds},s: {cost} x A")
                history.append(f"{number},1,{to_best},{cost},")
            case = folder / f"study.{variant}" / str(name)
            case.mkdir(parents=True)
            (case / "manifest.json").write_text(json.dumps(manifest))
            (case / "exact.json").write_text(json.dumps({"optimum": {**optimum, "design": "s: 1 x A"}}))
            (case / "trials.csv").write_text("\n".join([*rows, ""]))
            (case / "history.csv").write_text("\n".join([*history, ""]))


def store_work(folder, kinds, seconds):
    """Make the cases below `folder` format 3: every trial has these kinds of work, and improves at this time."""
    edit_manifests(folder, lambda manifest: manifest.update(format_version=3, machines=["a test rig"]))
    for path in folder.rglob("trials.csv"):
        rows = [f"{number},{kinds},{seconds}" for number in range(1, len(path.read_text().splitlines()))]
        header = "trial,whole_designs,delta_evaluations,bounds,improvement_seconds"
        path.with_name("work.csv").write_text("\n".join([header, *rows, ""]))


def edit_manifests(folder, edit):
    for path in folder.rglob("manifest.json"):
        manifest = json.loads(path.read_text("utf-8"))
        edit(manifest)
        path.write_text(json.dumps(manifest), "utf-8")


def table_rows(text, first_cell):
    """The words of each line that starts so."""
    return [line.split() for line in text.splitlines() if line.startswith(f"{first_cell} ")]


def prose(text):
    """Without the line breaks and padding of its layout."""
    return " ".join(text.split())
