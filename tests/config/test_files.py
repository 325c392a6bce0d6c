import codecs
from pathlib import Path

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from episweep.runner.config.files import dump_yaml, read_value, read_yaml
from episweep.runner.config.references import resolve
from episweep.schemas import limits
from episweep.schemas.errors import InputError

TEXT = "# Zählungen\nname: São Tomé\nperiod:\n  start: 2020-03-01\n"
VALUES = {"name": "São Tomé", "period": {"start": "2020-03-01"}}


def read(content):
    Path("a.yaml").write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_yaml("a.yaml")


def faults(content):
    with pytest.raises(InputError) as caught:
        read(content)
    return caught.value.faults


@pytest.mark.parametrize(
    "content",
    [
        *(
            TEXT.encode(name)
            for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
        ),
        codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"),
        TEXT.replace("\n", "\r\n"),
        TEXT.replace("\n", "\r"),
        TEXT.replace("  start: ", "\xa0\xa0start:\xa0"),
        TEXT + "\x1a",
        TEXT.encode() + b"# \x92",
        f"```yaml\n{TEXT}```\n",
        f"%YAML 1.1\n---\n{TEXT}...\n",
        f"---\n{TEXT}---\n",
        '{\n\t"name": "S\\u00e3o Tom\\u00e9",\n\t"period": {"start": "2020-03-01"}\n}',
    ],
)
def test_a_file_is_read_however_it_was_saved(content):
    assert read(content) == VALUES


def test_another_code_page_is_refused_unless_only_comments_use_it():
    assert read("# Москва\nseed: 2".encode("cp1251")) == {"seed": 2}
    (fault,) = faults("seed: 2\nname: Москва".encode("cp1251"))
    assert (fault.place, fault.hint) == ("a.yaml:2", "Save it as UTF-8.")


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *[("no", "no"), ("ON", "ON"), ("1:30", "1:30"), ("0x10", "0x10"), ("'1e5'", "1e5"), ("nan", "nan")],
        *[("1e5", 1e5), ("3E-3", 0.003), (".5", 0.5), ("010", 10), ("1_000", 1000), ("-2", -2)],
        *[("True", True), ("false", False), ("~", None), ("", None), ("2020-13-45", "2020-13-45")],
    ],
)
def test_scalars(text, value):
    found = read(f"key: {text}")["key"]
    assert found == value and type(found) is type(value)


def test_keys_are_always_text():
    assert list(read("{no: 1, 2020: 2, null: 3, true: 4}")) == ["no", "2020", "null", "true"]


def test_anchors_and_merge_keys():
    found = read("a: &p {low: 1, high: 2}\nb: *p\nc: {high: 3, <<: *p}")
    assert found["b"] == found["a"] and found["c"] == {"low": 1, "high": 3}


def test_every_duplicate_key_is_reported_with_both_lines():
    first, second = faults("seed: 1\nfix:\n  a: 1\n  a: 2\nseed: 2\n")
    assert (first.code, first.key, first.place) == ("E103", "fix.a", "a.yaml:4")
    assert "a.yaml:3" in first.message and second.place == "a.yaml:5"


@pytest.mark.parametrize(
    ("content", "code", "line"),
    [
        ("seed: 1\nname: !!python/object/apply:os.mkdir [made]", "E104", 2),
        ("name: !env HOME", "E104", 1),
        ("period:\n\tstart: 1", "E102", 2),
        ("seed: 1\nname: a: b", "E102", 2),
        ("- a\n- b", "E102", 1),
        ("seed: 1\n---\nseed: 2", "E102", 3),
        ("a: &a [*a]", "E102", 1),
        ("[a]: 1", "E102", 1),
        (b"seed: 1\n\x80\x04\x01", "E102", 2),
        pytest.param("a: " + "[" * 10_000, "E106", 1, id="deep"),
    ],
)
def test_refusals_name_the_line(content, code, line):
    (fault,) = faults(content)
    assert (fault.code, fault.place) == (code, f"a.yaml:{line}") and fault.hint
    assert not Path("made").exists()


def test_size_is_limited_with_aliases_counted():
    assert faults("#" * (limits.YAML_BYTES + 1))[0].code == "E106"
    lines = ["a0: &a0 [x]"] + [f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}]" for n in range(12)]
    assert "aliases" in faults("\n".join(lines))[0].message


def test_an_edited_file_is_read_afresh():
    assert [read("seed: 1"), read("seed: 2")] == [{"seed": 1}, {"seed": 2}]


AWKWARD = ["no", "1e5", "010", "Null", "${a}", "\\${a}", "${oc.env:HOME}", "<<", "a,\xa0b", "", " x", "1_0"]
texts = st.sampled_from(AWKWARD) | st.text(max_size=8).filter(lambda text: text != "???")
values = st.recursive(
    texts | st.integers() | st.floats(allow_nan=False) | st.booleans() | st.none(),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(texts, inner, max_size=3),
    max_leaves=8,
)


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(st.dictionaries(texts, values, max_size=3))
def test_what_is_written_is_read_back(config):
    root, found = resolve(read_value(dump_yaml(config), ""))
    assert root.plain() == config and not found


def test_other_yaml_readers_agree_with_what_is_written():
    config = {"a": ["no", "1e5", 1e-7, 1e22, "2020-03-01", "1:30"]}
    assert yaml.safe_load(dump_yaml(config)) == config
