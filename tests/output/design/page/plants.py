"""Problems for the page and the diagram."""

from redga.files.problem.generator import Recipe, generate
from tests.support import ROOT, invoke

COOLING = ROOT / "problems" / "cooling" / "cooling.yaml"
POWER_TRAIN = ROOT / "problems" / "power_train.yaml"
BRIDGE = ROOT / "problems" / "bridge.yaml"

UPGRADE = {
    "name": "boiler feed",
    "maximize": "availability",
    "limits": {"cost": 30000, "outages_per_year": 2},
    "units": {"mtbf": "h", "mttr": "h", "cost": "EUR"},
    "installed": "pumps: 2 x FP-40; valves: 1 x globe",
    "n_max": 4,
    "subsystems": [
        {
            "name": "pumps",
            "k": 2,
            "crews": 1,
            "components": [{"name": "FP-40", "mtbf": 9000, "mttr": 48, "planned_downtime": 72, "cost": 18500}],
        },
        {
            "name": "valves",
            "common_cause": 0.05,
            "components": [
                {"name": "globe", "mtbf": 22000, "mttr": 16, "cost": 5200},
                {"name": "rotary", "mtbf": 35000, "mttr": 12, "cost": 7900},
            ],
        },
    ],
}


def page_of(folder, *arguments, status=0):
    invoke(*arguments, "--report", folder / "page.html", status=status)
    return folder / "page.html"


def nested_plant(subsystems, name="unit {}"):
    data = generate(Recipe(subsystems, 3, seed=1, n_max=5))
    for number, subsystem in enumerate(data["subsystems"]):
        subsystem["name"] = name.format(number)
    names = [subsystem["name"] for subsystem in data["subsystems"]]
    a, b, c, d, tie = names[:5]
    blocks = [
        {"paths": [[a, b], [c, d], [a, tie, d], [c, tie, b]]},
        {"k": 2, "of": [names[5], {"series": names[6:8]}, {"parallel": names[8:10]}]},
        {"parallel": [{"series": names[10:19]}, names[19]]},
    ]
    return {**data, "structure": {"series": [*blocks, *names[20:]]}}
