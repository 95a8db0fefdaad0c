"""What platforms.py runs on each system: trials of both GAs, and proofs. Writes a line for each, with every digit.

python scripts/platform_probe.py PACKAGES_FOLDER RESULTS_FILE
"""

import multiprocessing
import platform
import sys
from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path

# Between them: a series, k-out-of-n, standby, a network, repair and capacities.
PROBLEMS = ("fyffe", "k_out_of_n", "standby", "bridge", "avionics", "power_train", "cooling/cooling")


def results() -> Iterator[str]:
    import redga

    for name in PROBLEMS:
        path = f"problems/{name}.yaml"
        for algorithm in ("paper", "memetic"):
            trials = redga.run(path, workers=1, trials=3, seed=7, overrides={"ga.algorithm": algorithm, "exact": False})
            for trial in trials.drop(columns="seconds").to_dict("records"):
                yield f"{name}, {algorithm}: {trial}"
        solution = redga.solve(redga.load_problem(path))
        yield f"{name}, {solution.status}: {solution.best and solution.best.to_dict()}"


if __name__ == "__main__":
    sys.path[:0] = [str(Path.cwd()), str(Path(sys.argv[1]).resolve())]
    if sys.platform == "linux":
        multiprocessing.set_start_method("fork")  # under qemu, a new program would start outside the emulator
    Path(sys.argv[2]).write_text("\n".join(results()), "utf-8")
    libraries = [f"{name} {version(name)}" for name in ("numba", "numpy")]
    print(f"{platform.system()} {platform.machine()}", f"Python {platform.python_version()}", *libraries, sep=", ")
