"""Running the command line as a user does."""

import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parent.parent
FYFFE = ROOT / "problems" / "fyffe.yaml"
K_OUT_OF_N = ROOT / "problems" / "k_out_of_n.yaml"


def redga(*arguments, status=0, **options):
    """Run the command in its own process, and require the exit status and no traceback."""
    command = [sys.executable, "-m", "redga", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=300, **options)
    assert done.returncode == status, done.stdout + done.stderr
    assert "Traceback" not in done.stderr
    return done
