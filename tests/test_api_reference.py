import inspect
import runpy

import pytest

import redga
from tests.support import ROOT

SCRIPT = runpy.run_path(str(ROOT / "scripts" / "api_reference.py"))


def test_the_reference_is_current():
    assert SCRIPT["PAGE"].read_text("utf-8") == SCRIPT["page"](), "run python scripts/api_reference.py"


@pytest.mark.parametrize("name", [name for name in redga.__all__ if inspect.isfunction(getattr(redga, name))])
def test_every_argument_is_in_the_signature_and_explained(name):
    function = getattr(redga, name)
    signature, *blocks = SCRIPT["entry"](function, name)
    explained = "".join(row.split("|")[1] for block in blocks if "| Argument" in block for row in block.splitlines())
    for argument in inspect.signature(function).parameters:
        assert f"{argument}: " in signature and f"`{argument}`" in explained
