import pytest

from tests.support import FYFFE_SWEEP, ROOT, redga, write_yaml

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
