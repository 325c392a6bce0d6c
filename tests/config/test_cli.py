import errno
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

import episweep
from episweep.runner import cli
from episweep.runner.commands import list as list_command
from episweep.runner.config.compose import compose


def test_help_names_every_command(command):
    text = command("--help")
    for name in ("run", "check", "simulate", "list", "pack", "diff", "schema"):
        assert f"\n  {name} " in text and f"usage: episweep {name}" in command(name, "--help")
    assert command("--version") == f"episweep {episweep.__version__}\n"


def test_help_and_check_import_nothing_heavy():
    code = """import sys
from episweep.runner.cli import main
assert main(['--help']) == 0 and not {'numpy', 'hydra', 'pydantic'} & set(sys.modules)
assert main(['check']) == 0
assert not {'torch', 'mlflow', 'matplotlib', 'xarray', 'scipy.stats'} & set(sys.modules)"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")


def test_every_public_name_loads():
    assert all(callable(getattr(episweep, name)) for name in [*episweep.__all__, "list"])
    assert not hasattr(episweep, "nothing")


def test_flags_files_and_overrides_come_in_any_order():
    Path("a=b").mkdir()
    args = cli.parse(["check", "seed=1,2", "-m", "a=b", "~fix.a", "-cd", "x", "+c.d=e/f", "--config-dir=y"])
    assert (args.file, args.multirun, args.config_dirs) == ("a=b", True, ["x", "y"])
    assert args.overrides == ["seed=1,2", "~fix.a", "+c.d=e/f"]


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["chek"], "Did you mean 'check'?"),
        (["scenario=india"], "episweep run scenario=india"),
        (["check", "--nothing"], "--nothing"),
        (["check", "india"], "Did you mean scenario=india?"),
        (["check", "town/senario.yaml"], "Did you mean 'town/scenario.yaml'?"),
        (["check", "town/counts.csv"], "data.file=town/counts.csv"),
        (["check", "."], "--config-dir"),
        (["check", "seed", "=", "2"], "no spaces"),
        (["check", "seed=1,2"], "Add -m"),
        (["check", "--config-dir", "nowhere"], "E101"),
        (["check", "--prior-predictive", "a.txt"], ".png"),
        (["check", "\x1b[2J.yaml"], "\\x1b[2J"),
        (["simulate", "-o", "a.xlsx"], ".csv"),
        (["list", "scenari"], "Did you mean 'scenario'?"),
        (["schema", "modle"], "Did you mean 'model'?"),
        (["pack", "town"], "E502"),
        (["diff", "india", "nothing.yaml"], "E101"),
    ],
)
def test_bad_input_has_status_2(command, town, words, said):
    assert said in command(*words, status=2)


@pytest.mark.parametrize(
    ("error", "said"), [(KeyboardInterrupt(), "Interrupted"), (OSError(errno.ENOSPC, "No space"), "No space")]
)
def test_an_interruption_has_status_1(error, said, monkeypatch, capsys):
    def fail(args):
        raise error

    monkeypatch.setattr(list_command, "main", fail)
    assert cli.main(["list"]) == 1
    assert said in capsys.readouterr().err


def test_cfg_prints_a_config_that_runs_as_it_is(command):
    words = ["scenario=india", "description=seed ${seed}", "seed=4"]
    for flags in ([], ["--resolve"]):
        Path("a.yaml").write_text(text := command("run", *words, "--cfg", "job", *flags))
        assert compose("a.yaml").scenario == compose(None, words).scenario
        assert yaml.safe_load(text)["description"] == ("seed 4" if flags else "seed ${seed}")
    assert not Path("runs").exists()


def test_hydras_other_flags(command):
    assert yaml.safe_load(command("run", "-cn", "india", "-c", "job", "-p", "curves.beta"))["windows"] == 3
    assert "launcher" in yaml.safe_load(command("run", "--cfg", "hydra"))["hydra"]
    assert "conf/priors/fixed_ifr.yaml" in command("run", "--info", "defaults")
    cells = yaml.safe_load_all(command("run", "-m", "seed=1,2", "--cfg", "job"))
    assert [cell["seed"] for cell in cells] == [1, 2]


def test_list_shows_shipped_and_own_options(command):
    Path("team/priors").mkdir(parents=True)
    Path("team/priors/wide.yaml").write_text("# Wide ones. More words.\ntau: {high: 2000}")
    Path("team/priors/broken.yaml").write_text("[")
    priors = episweep.list("priors", config_dirs=["team"])["priors"]
    assert priors["wide"] == "Wide ones." and "E102" in priors["broken"] and "fixed_ifr" in priors
    assert "The published INDSCI-SIM analysis" in command("list")
