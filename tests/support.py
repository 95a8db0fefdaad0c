"""Running the command line as a user does, and reading what it leaves."""

import csv
import io
import subprocess
import sys
import time
from pathlib import Path

import yaml
from click.testing import CliRunner

from redga.cli import main

ROOT = Path(__file__).parent.parent
FYFFE = ROOT / "problems" / "fyffe.yaml"
K_OUT_OF_N = ROOT / "problems" / "k_out_of_n.yaml"
FYFFE_SWEEP = ROOT / "configs" / "fyffe_sweep.yaml"


def redga(*arguments, status=0, **options):
    """Run the command in its own process, and require the exit status and no traceback."""
    command = [sys.executable, "-m", "redga", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=300, **options)
    assert done.returncode == status, done.stdout + done.stderr
    assert "Traceback" not in done.stderr
    return done


def invoke(*arguments, status=0, **options):
    """The same within this process, which is quicker, for commands that start no workers."""
    result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False, **options)
    assert result.exit_code == status, result.output
    return result


def write_yaml(path, **data):
    path.write_text(yaml.safe_dump(data, sort_keys=False), encoding="utf-8")
    return path


def short_config(folder, **keys):
    """Two Fyffe cases of quick trials."""
    defaults = {
        "trials": 4,
        "seed": 5,
        "sweep": {"weight": [191, 170]},
        "ga": {"algorithm": "paper", "generations": 400},
    }
    return write_yaml(folder / "short.yaml", problem=str(FYFFE), **{**defaults, **keys})


def csv_rows(text):
    return list(csv.DictReader(io.StringIO(text)))


def summary_rows(folder):
    return csv_rows(invoke("summarize", folder, "--format", "csv").stdout)


def stored_trials(folder):
    """Every case's rows and history, times aside."""
    return {
        path.parent.relative_to(folder).as_posix(): (
            [{**row, "seconds": None} for row in csv_rows(path.read_text("utf-8"))],
            path.with_name("history.csv").read_text(),
        )
        for path in folder.rglob("trials.csv")
    }


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.02)
