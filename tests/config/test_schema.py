import json
import re
from pathlib import Path

import jsonschema
import pytest
import referencing

import episweep
from episweep.runner import cli
from episweep.runner.config.compose import compose
from episweep.runner.config.files import CONF, read_yaml


def errors(config, group="scenario"):
    """As an editor finds them, following the shipped files' references."""
    registry = referencing.Registry().with_contents(
        (path.name, json.loads(path.read_bytes())) for path in CONF.glob("*.schema.json")
    )
    validator = jsonschema.Draft7Validator({"$ref": f"{group}.schema.json"}, registry=registry)
    return [error.message for error in validator.iter_errors(config)]


def test_the_shipped_schemas_are_current():
    assert cli.main(["schema", "-o", "fresh"]) == 0
    fresh, shipped = ({p.name: p.read_text() for p in d.glob("*.json")} for d in (Path("fresh"), CONF))
    assert fresh == shipped, "Run: episweep schema -o conf"


def test_every_shipped_file_points_to_a_schema_that_accepts_it():
    faults = {}
    for path in CONF.rglob("*.yaml"):
        line = re.match(r"# yaml-language-server: \$schema=(\S+)\n", path.read_text(encoding="utf-8"))
        if not line or not (path.parent / line[1]).is_file():
            faults[str(path)] = ["its first line names no schema"]
        elif found := errors(read_yaml(path), Path(line[1]).name.split(".")[0]):
            faults[str(path)] = found
    assert not faults


def test_the_command_prints_a_schema_that_accepts_a_resolved_scenario(capsys):
    assert cli.main(["schema"]) == 0
    schema = json.loads(capsys.readouterr().out)
    jsonschema.Draft7Validator.check_schema(schema)
    jsonschema.validate(compose().scenario.as_dict(), schema)


@pytest.mark.parametrize(
    ("config", "group"),
    [
        ({"sed": 1}, "scenario"),
        ({"seed": "one"}, "scenario"),
        ({"hydra": {}}, "scenario"),
        ({"tau": {"dist": "uniform", "sd": 1}}, "priors"),
        ({"flows": {"a": {"form": "S"}}}, "model"),
    ],
)
def test_mistakes_are_found(config, group):
    assert errors(config, group)
    assert not jsonschema.Draft7Validator(episweep.schema(group)).is_valid(config)


def test_another_file_is_not_overwritten():
    Path("mine.json").write_text("{}")
    assert cli.main(["schema", "-o", "mine.json"]) == 2
    assert Path("mine.json").read_text() == "{}"
