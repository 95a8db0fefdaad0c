"""Check that other systems give this one's results, to the last bit. Runs on Debian, on x86-64, in some minutes.

    sudo apt-get install bubblewrap mmdebstrap qemu-user   # and micromamba, on PATH
    python scripts/platforms.py                      # windows, aarch64 and 3.14
    python scripts/platforms.py windows python3.13   # some of those, or any Python that is installed

Run it from an environment with redga's test extra. All else comes from PyPI, Debian and conda-forge, into
build/platforms, and is kept there for the next run. The status is 1 if a result differs, and otherwise 2 if a platform
could not be set up.
"""

import os
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from requirements import SYSTEMS, System, requirements_on

ROOT = Path(__file__).resolve().parent.parent
WORK = ROOT / "build" / "platforms"
PROBE = Path(__file__).resolve().with_name("platform_probe.py")

# numpy 2 calls functions that wine's C runtime lacks. pip leaves out the other two when it runs on Linux.
WINDOWS_EXTRAS = ("numpy<2", "colorama", "tzdata")
LINUX = System("linux", "x86_64", tuple(f"manylinux_2_{glibc}_x86_64" for glibc in range(17, 37)))

Command = list[str | Path]


def output_of(*command: str | Path, **variables: str) -> str:
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("PYTHON", "NUMBA"))}
    options = {"env": environment | variables, "stdin": subprocess.DEVNULL, "cwd": ROOT}
    return subprocess.run(command, check=True, capture_output=True, text=True, errors="replace", **options).stdout


@contextmanager
def whole_or_absent(folder: Path) -> Iterator[None]:
    try:
        yield
    except BaseException:
        shutil.rmtree(folder, ignore_errors=True)
        raise


def install(target: Path, *arguments: str | Path) -> None:
    if not target.exists():
        with whole_or_absent(target):
            output_of(sys.executable, "-m", "pip", "install", "--no-compile", "--target", target, *arguments)


def install_wheels(folder: Path, system: System, python: str, extras: Sequence[str] = ()) -> None:
    flags = ["--only-binary=:all:", f"--python-version={python}", *(f"--platform={tag}" for tag in system.wheel_tags)]
    install(folder / "packages", *flags, *requirements_on(system), *extras)


def debian_root(root: Path, suite: str, *flags: str) -> Path:
    if not root.exists():
        with whole_or_absent(root):
            output_of("mmdebstrap", *flags, suite, root)
    return root


def conda_python(prefix: Path, platform: str, version: str) -> Path:
    if not prefix.exists():
        with whole_or_absent(prefix):
            flags = ["--yes", f"--platform={platform}", "--override-channels", "--channel=conda-forge"]
            output_of("micromamba", "create", *flags, "--prefix", prefix, f"python={version}")
    return prefix


def windows(folder: Path) -> Command:
    """conda-forge's CPython, under the wine of Debian 13. That of Debian 12 is too old to load pydantic."""
    conda_python(folder / "python", "win-64", "3.12")
    install_wheels(folder, SYSTEMS["Windows"], "3.12", WINDOWS_EXTRAS)
    root = debian_root(folder / "root", "trixie", "--variant=apt", "--include=wine,wine64")
    mounts = ["--bind", root, "/", "--bind", ROOT, ROOT, "--dev", "/dev"]
    mounts += ["--ro-bind", "/proc", "/proc", "--ro-bind", "/sys", "/sys"]
    settings = ["--setenv", "WINEPREFIX", folder / "wine", "--setenv", "WINEDEBUG", "-all"]
    settings += ["--setenv", "WINEPATH", f"Z:{folder / 'python' / 'Library' / 'bin'}"]
    return ["bwrap", *mounts, *settings, "/usr/lib/wine/wine64", folder / "python" / "python.exe"]


def aarch64(folder: Path) -> Command:
    """Debian's own Python, with its C library, run by qemu."""
    packages = "--include=python3.11,libstdc++6,libgomp1"
    root = debian_root(folder / "root", "bookworm", "--variant=extract", "--arch=arm64", packages)
    install_wheels(folder, SYSTEMS["ARM Linux"], "3.11")
    return ["qemu-aarch64", "-L", root, root / "usr" / "bin" / "python3.11"]


def newest(folder: Path) -> Command:
    return installed(str(conda_python(folder / "python", "linux-64", "3.14") / "bin" / "python"), folder)


def installed(python: str, folder: Path) -> Command:
    install_wheels(folder, LINUX, output_of(python, "-c", "import sys; print(*sys.version_info[:2], sep='.', end='')"))
    return [python, "-S"]


PLATFORMS: dict[str, Callable[[Path], Command]] = {"windows": windows, "aarch64": aarch64, "3.14": newest}


def probe(python: Command, folder: Path) -> tuple[str, list[str]]:
    """What the platform says that it is, and its results. Paths are relative, so that they hold under wine too."""
    paths = [path.relative_to(ROOT) for path in (PROBE, folder / "packages", folder / "results.txt")]
    identity = output_of(*python, *paths, NUMBA_CACHE_DIR=str((folder / "kernels").relative_to(ROOT)))
    return identity.strip(), (folder / "results.txt").read_text("utf-8").splitlines()


def folder_for(name: str) -> Path:
    folder = WORK / name.replace(os.sep, "_")
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def cause_of(error: OSError | subprocess.CalledProcessError) -> str:
    if isinstance(error, OSError):
        return str(error)
    return "\n  ".join([f"{error.cmd[0]} ended with status {error.returncode}", *error.stderr.splitlines()[-8:]])


def check(name: str, expected: list[str]) -> str:
    """Prints what came of it, and returns `same`, `failed` or `not run`."""
    folder = folder_for(name)
    try:
        python = PLATFORMS.get(name, partial(installed, name))(folder)
    except (OSError, subprocess.CalledProcessError) as error:
        print(f"{name}: NOT RUN, since it could not be set up: {cause_of(error)}")
        return "not run"
    try:
        identity, found = probe(python, folder)
    except (OSError, subprocess.CalledProcessError) as error:
        print(f"{name}: FAILED: {cause_of(error)}")
        return "failed"
    if found == expected:
        print(f"{name}: {identity}: all {len(found)} results are the same")
        return "same"
    print(f"{name}: {identity}: DIFFERS; compare {folder / 'results.txt'} with {folder_for('here') / 'results.txt'}")
    return "failed"


def main(names: Sequence[str]) -> int:
    identity, expected = probe([sys.executable], folder_for("here"))
    print(f"here: {identity}: {len(expected)} results", flush=True)
    outcomes = [check(name, expected) for name in names or PLATFORMS]
    return 1 if "failed" in outcomes else 2 if "not run" in outcomes else 0


if __name__ == "__main__":
    sys.exit(__doc__ if {"-h", "--help"} & set(sys.argv) else main(sys.argv[1:]))
