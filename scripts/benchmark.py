"""Rerun the benchmarks of docs/benchmarks.md. Needs `pip install -e ".[bench]"`.

python scripts/benchmark.py [SECTION ...] [--networks FILE.jsonl]
"""

import argparse
import os
import platform
from functools import partial
from importlib import import_module
from importlib.metadata import version
from pathlib import Path

# One thread for every contestant. This must come before numpy is imported.
os.environ["OPENBLAS_NUM_THREADS"] = "1"

# Each lists its sections in SECTIONS.
MODULES = (
    *("quality_paper", "quality", "quality_goals", "speed", "plugins"),
    *("exact", "wide", "maintained", "rrap", "goals"),
    *("reading", "batches"),
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help="default: all")
    parser.add_argument("--networks", type=Path, help="lines of {best_published, problem}; see docs/benchmarks.md")
    options = parser.parse_args()
    modules = {name: import_module(f"benchmarks.{name}") for name in MODULES}
    sections = {name: section for module in modules.values() for name, section in module.SECTIONS.items()}
    sections["networks"] = partial(modules["quality"].networks, options.networks)
    sections["exact-networks"] = partial(modules["exact"].networks, options.networks)
    if unknown := set(options.sections) - sections.keys():
        parser.error(f"unknown section {unknown.pop()}; choose from {', '.join(sections)}")
    peers = ("pymoo", "scipy", "highspy", "pyscipopt", "repyability")
    packages = ", ".join(f"{name} {version(name)}" for name in ("redga", "numba", *peers))
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}, {packages}")
    for name in options.sections or sections:
        print(f"\n== {name}", flush=True)
        sections[name]()


if __name__ == "__main__":
    main()
