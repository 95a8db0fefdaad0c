"""Install redga into .venv, then reproduce the paper's tables or run the tests. Needs only Python 3.11 or later.

python3 scripts/bootstrap.py reproduce
python3 scripts/bootstrap.py test [pytest arguments]
python3 scripts/bootstrap.py coverage [pytest arguments]   # the same, then a report of branch coverage

REDGA_VENV names another folder for the environment.
"""

import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = Path(os.environ.get("REDGA_VENV") or ROOT / ".venv").resolve()
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
PYTEST = ("pytest", "--quiet", "--numprocesses", "2", "--dist", "worksteal")


def python(*arguments: str, quiet: bool = False) -> None:
    status = subprocess.call([str(PYTHON), "-m", *arguments], cwd=ROOT, stdout=subprocess.DEVNULL if quiet else None)
    if status:
        sys.exit(status)


def install(target: str) -> None:
    print(f"installing into {ENVIRONMENT}", file=sys.stderr, flush=True)
    if not any(PYTHON.parent.glob("pip*")):
        venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
    python("pip", "install", "--quiet", "--disable-pip-version-check", "--editable", target)


def main(arguments: list[str]) -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("redga needs Python 3.11 or later")
    if arguments == ["reproduce"]:
        install(".")
        for config in ("fyffe_sweep", "k_out_of_n"):
            python("redga", "run", f"configs/{config}.yaml", quiet=True)
        python("redga", "summarize", "results")
    elif arguments[:1] == ["test"]:
        install(".[test]")
        python(*PYTEST, *arguments[1:])
    elif arguments[:1] == ["coverage"]:
        install(".[test]")
        python("coverage", "erase")
        python("coverage", "run", "-m", *PYTEST, *arguments[1:])
        python("coverage", "combine", "--quiet")
        python("coverage", "report")
    else:
        sys.exit(__doc__)


if __name__ == "__main__":
    main(sys.argv[1:])
