"""Takes the light install's files from the top of the repository."""

from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

PACKAGES = ("lwspectra", "lwclient", "lwcore")  # of lwcore, the client reads declarations, units and pictures


class FromTheTop(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        top = Path(self.root).parents[1]
        for path in (path.relative_to(top) for package in PACKAGES for path in (top / package).rglob("*")):
            if path.suffix in (".py", ".pyi", ".typed") and "tests" not in path.parts:
                build_data["force_include"][str(top / path)] = path.as_posix()
