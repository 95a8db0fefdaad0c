import os
import shutil

from tests.support import FYFFE, ROOT, redga, stored_trials


def test_a_cold_cache_compiles_once_outside_the_package_and_never_goes_stale(tmp_path):
    package = tmp_path / "install" / "redga"
    shutil.copytree(ROOT / "redga", package, ignore=shutil.ignore_patterns("__pycache__"))
    before = set(package.rglob("*"))
    env = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "cache"), "PYTHONDONTWRITEBYTECODE": "1"}

    def run(out):
        flags = "--set", "ga.algorithm=paper", "--workers", 3, "--no-exact", "--out", tmp_path / out
        return redga("run", FYFFE, *flags, env=env, cwd=package.parent).stderr.count("compiling the paper GA")

    assert (run("cold"), run("warm")) == (1, 0)
    assert set(package.rglob("*")) == before

    for code in (tmp_path / "cache").rglob("*.nbc"):
        code.write_bytes(b"damaged")
    assert run("mended") == 1
    assert stored_trials(tmp_path / "cold") == stored_trials(tmp_path / "warm") == stored_trials(tmp_path / "mended")

    # numba itself would not notice an edit to a function that the cached loop calls.
    penalty = package / "ga" / "paper" / "penalty.py"
    penalty.write_text(penalty.read_text().replace("_GROWTH = 0.005", "_GROWTH = 0.05"))
    assert run("edited") == 1
    assert stored_trials(tmp_path / "edited") != stored_trials(tmp_path / "cold")
