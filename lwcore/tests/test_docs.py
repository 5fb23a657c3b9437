import re
from pathlib import Path

import pytest

PAGE = Path(__file__).parents[2] / "docs" / "python.md"


def test_the_manuals_example_runs_and_prints_what_it_says(capsys):
    exec(re.search(r"```python\n(.*?)```", PAGE.read_text(encoding="utf-8"), re.DOTALL).group(1), {})
    first, critical = capsys.readouterr().out.splitlines()
    assert first.startswith("0.1601")
    assert float(critical) == pytest.approx(2.658, abs=5e-4)
