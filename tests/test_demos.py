"""Each demo runs, and shows what it is there to show."""

import subprocess
import sys
from pathlib import Path

import pytest

DEMOS = Path(__file__).parent.parent / "demos"
EXPECTED = {
    "backbone.py": ([], ["of 662 demands", "Agents       662"]),
    "custom_mis.py": ([], ["richest_first passed", "not maximal", "(vertices: 3, edges: 2)"]),
    "compare.py": ([], ["panconesi-sozio", "root-fixing", "coloring", "exact"]),
    "faults.py": ([], ["the same schedule: True", "2 processors restarted", "the invariant 'independence' broke"]),
    "many_agents.py": (["--agents", "500"], ["500 agents took"]),
}


@pytest.mark.parametrize("name", sorted(path.name for path in DEMOS.glob("*.py")))
def test_the_demo_runs(name, tmp_path):
    arguments, phrases = EXPECTED[name]
    output = subprocess.check_output([sys.executable, DEMOS / name, *arguments], cwd=tmp_path, text=True)
    assert [phrase for phrase in phrases if phrase not in output] == []
