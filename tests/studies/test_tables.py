from pathlib import Path

import pytest

from episweep.runner.studies.steps import Step, select
from episweep.runner.studies.tables import NoValue, filled, joined, naming_columns
from episweep.schemas.errors import InputError

ROWS = [
    {"town": "A", "ifr": 0.1, "ratio": 0.7},
    {"town": "A", "ifr": 0.2, "ratio": 1.2},
    {"town": "B", "ifr": 0.1, "ratio": None},
    {"town": "B", "ifr": 0.2, "ratio": 3},
]


@pytest.mark.parametrize(
    ("settings", "chosen"),
    [
        ({"closest": {"ratio": 1}}, [1]),
        ({"highest": "ratio"}, [3]),
        ({"lowest": "ratio", "by": "town"}, [0, 3]),
        ({"highest": "ifr"}, [1]),
        ({}, [0, 1, 2, 3]),
    ],
)
def test_select(settings, chosen):
    finding = select.run(Step("best", Path(), ROWS, {}), select.Settings(**settings))
    assert finding.table == [ROWS[position] for position in chosen]


def test_tables_are_matched_on_the_first_column_or_else_crossed():
    towns = [{"town": "B", "ratio": 9}, {"town": "C", "ratio": 8}]
    rows = joined([towns, ROWS, [{"seed": 1}, {"seed": 2}]])
    assert [(row["town"], row["ratio"], row["ifr"], row["seed"]) for row in rows] == [
        ("B", 9, ifr, seed) for ifr in (0.1, 0.2) for seed in (1, 2)
    ]
    assert naming_columns(ROWS) == ["town", "ifr"] and naming_columns(towns) == ["town"]


def test_references_keep_their_type_and_must_mean_one_value():
    tables = {"row": ROWS[:1], "all": ROWS, "empty": ROWS[2:3]}
    given = {"a": ["${row.ifr}"], "b": "2 * ${row.ifr}", "c": "${period.start}", "d": r"\${row.ifr}"}
    assert filled(given, tables, "") == given | {"a": [0.1], "b": "2 * 0.1"}
    assert filled("${all.ifr}", tables, "", several=True) == [0.1, 0.2]
    with pytest.raises(InputError, match="2 different values"):
        filled("${all.ifr}", tables, "")
    with pytest.raises(NoValue):
        filled("${empty.ratio}", tables, "")
