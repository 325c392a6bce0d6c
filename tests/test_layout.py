import ast
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
MAY_IMPORT = {"schemas": set(), "models": {"schemas"}, "outputs": {"schemas"}}


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_imports_go_one_way(folder):
    found = set()
    for path in (ROOT / folder).rglob("*.py"):
        depth = len(path.relative_to(ROOT).parts)
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level == depth:
                found.add((node.module or "").split(".")[0])
    assert found <= MAY_IMPORT[folder] | {folder}


def test_every_package_goes_into_the_wheel():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["setuptools"]["packages"]
    folders = {path.parent for top in ("conf", "runner", *MAY_IMPORT) for path in (ROOT / top).rglob("*.py")}
    assert {".".join(["episweep", *x.relative_to(ROOT).parts]) for x in folders} | {"episweep"} == set(listed)
