import json
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).parents[1]
FOLDERS = ("conf", "schemas", "models", "outputs", "runner")


def test_the_wheel_holds_every_file_and_runs_the_default_scenario_offline(tmp_path):
    source, site = tmp_path / "source", tmp_path / "site"
    for folder in FOLDERS:
        shutil.copytree(ROOT / folder, source / folder, ignore=shutil.ignore_patterns("__pycache__"))
    shipped = {path.relative_to(source).as_posix() for path in source.rglob("*") if path.is_file()}
    for name in ("pyproject.toml", "README.md", "__init__.py", "__main__.py"):
        shutil.copy(ROOT / name, source)
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, source]
    subprocess.run(build, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        assert shipped - {name.removeprefix("episweep/") for name in wheel.namelist()} == set()
        wheel.extractall(site)

    program = (
        "import episweep; print(episweep.__file__); episweep.run(None, ['output.dir=a', 'tracking=off'])"
    )
    environment = os.environ | {"PYTHONPATH": str(site)}
    done = subprocess.run([sys.executable, "-c", program], env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert done.stdout.startswith(str(site))
    summary = json.loads(Path("a/summary.json").read_text("utf-8"))
    assert "chains_disagree" not in [warning["code"] for warning in summary["warnings"]]
    # India had reported about 33,400 deaths by then, and the scenario assumes 2.2 for each.
    assert 0.7 < summary["estimates"]["true_deaths"]["median"] / (2.2 * 33_400) < 1.3
