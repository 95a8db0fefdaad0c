"""Rerun the benchmarks of docs/benchmarks.md. Needs `pip install -e ".[bench]"`.

python scripts/benchmark.py [SECTION ...] [--networks FILE.jsonl]
"""

import argparse
import os
import platform
from functools import partial
from importlib.metadata import version
from pathlib import Path

# One thread for every contestant. This must come before numpy is imported.
os.environ["OPENBLAS_NUM_THREADS"] = "1"


def main() -> None:
    from benchmarks import batches, exact, plugins, quality, speed

    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help="default: all")
    parser.add_argument("--networks", type=Path, help="lines of {best_published, problem}; see docs/benchmarks.md")
    options = parser.parse_args()
    sections = {
        "paper": quality.paper_examples,
        "generated": quality.generated_problems,
        "large": quality.large_problems,
        "networks": partial(quality.networks, options.networks),
        "standby": quality.standby,
        "plants": quality.plants,
        "speed": speed.against_pymoo,
        "workers": speed.worker_scaling,
        "exact": exact.fyffe_optima,
        "exact-large": exact.large_problems,
        "exact-standby": exact.standby_optima,
        "exact-limits": exact.many_limits,
        "exact-plants": exact.plants,
        "exact-networks": partial(exact.networks, options.networks),
        "fronts": exact.fronts,
        "scorer": plugins.scorer_rate,
        "pymoo": plugins.pymoo_quality,
        "batches": batches.long_batches,
        "gate": batches.false_alarms,
    }
    if unknown := set(options.sections) - sections.keys():
        parser.error(f"unknown section {unknown.pop()}; choose from {', '.join(sections)}")
    packages = ", ".join(f"{name} {version(name)}" for name in ("redga", "numba", "pymoo", "highspy", "repyability"))
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}, {packages}")
    for name in options.sections or sections:
        print(f"\n== {name}", flush=True)
        sections[name]()


if __name__ == "__main__":
    main()
