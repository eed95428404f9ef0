import codecs
import json

import pytest

from tests.inputs.files import data_file
from wavebound.inputs.documents.document import parse_document, parse_value
from wavebound.inputs.errors import InputError

SPEC = "name: Größe\nscenario:\n  gap: 1e-3\nsolvers:\n  - exact\n  - {name: ecg}\n"
DATA = {"name": "Größe", "scenario": {"gap": 0.001}, "solvers": ["exact", {"name": "ecg"}]}


def parse(content, name="job.yaml"):
    return parse_document(data_file(name, content))


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_line_endings_change_nothing(encoding, ending):
    document = parse(SPEC.replace("\n", ending).encode(encoding))
    assert document.data == DATA
    assert document.line_of(("solvers", 1, "name")) == 6
    text = json.dumps(DATA, indent="\t", ensure_ascii=False).replace("\n", ending)
    assert parse(text.encode(encoding), "job.JSON").data == DATA


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1e-3", 0.001),
        ("2E9", 2e9),
        ("-.5", -0.5),
        ("10_000", 10000),
        ("010", 10),
        ("no", "no"),
        ("on", "on"),
        ("1:30", "1:30"),
        ("2024-01-02", "2024-01-02"),
        ("2024_01", "2024_01"),
        ("True", True),
        ("null", None),
        ("", None),
        ("''", ""),
        ("'5'", "5"),
        ("!!str 5", "5"),
        ("-.inf", float("-inf")),
        ("{uniform: [1, 2e3]}", {"uniform": [1, 2000.0]}),
        ("{1.10: a, 5: b, null: c}", {"1.10": "a", "5": "b", "null": "c"}),
    ],
)
def test_values_mean_what_they_look_like(text, value):
    assert repr(parse_value(text)) == repr(value)


def test_a_missing_place_gets_the_line_of_its_parent():
    document = parse(SPEC)
    assert document.line_of(("scenario", "users", 3)) == 2
    assert document.line_of(("seed",)) is None


def test_json_has_lines_too():
    document = parse('{"a": "[,\\"",\n"b": [1,\n{"c":\n2},\n3]}', "job.json")
    places = [("a",), ("b", 0), ("b", 1, "c"), ("b", 2), ("b", 3)]
    assert [document.line_of(place) for place in places] == [1, 2, 3, 5, 2]


def test_aliases_are_copies_and_merged_keys_give_way():
    document = parse("a: &a {x: [1], y: 2}\nb:\n  y: 3\n  <<: *a\nc: *a\n")
    assert document.data["b"] == {"x": [1], "y": 3}
    assert document.data["c"]["x"] is not document.data["a"]["x"]
    assert [document.line_of(("b", key)) for key in "xy"] == [1, 3]


LAUGHS = "a0: &a0 [x, x]\n" + "".join(
    f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 9)}]\n" for n in range(1, 12)
)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.yaml", "a: 1\nb: 2\na: 3", "line 3: duplicate key 'a', first given on line 1"),
        ("a.json", '{"a": 1,\n"b": {"a": 2},\n"a": 3}', "line 3: duplicate key 'a', .* line 1"),
        ("a.yaml", "a:\n\tb: 1", "line 2.*not tabs"),
        ("a.yaml", "a: [1, 2\nb: 3", "line 2.*starts on line 1"),
        ("a.yaml", 'a: "C:\\data"', "single quotes"),
        ("a.yaml", "a: 1\n---\nb: 2", "line 3: a second document"),
        ("a.yaml", "a: !!python/name:len x", "tag !!python/name:len is not allowed"),
        ("a.yaml", "[a, b]: 1", "a key must be text"),
        ("a.yaml", "a: \x07", "invalid YAML"),
        ("a.yaml", "&a [*a]", "nested too deeply"),
        ("a.yaml", "&a {<<: *a}", "nested too deeply"),
        ("a.yaml", "[" * 100_000, "nested too deeply|nesting depth"),
        ("a.yaml", "[" * 40 + "]" * 40, "nested too deeply"),
        ("a.json", "[" * 100_000, "nested too deeply"),
        ("a.json", "[" * 40 + "]" * 40, "nested too deeply"),
        ("a.yaml", LAUGHS, "aliases"),
        ("a.yaml", f"a: &a {'x' * 100_000}\nb: [{'*a, ' * 20}]", "aliases"),
        ("a.yaml", "#" * 2_000_000, "past the limit"),
        ("a.yaml", b"PK\x03\x04\0\0\0\0abcdefgh", "not a text file"),
        ("a.yaml", codecs.BOM_UTF16_LE + b"a", "not valid UTF-16"),
        ("a.json", '{"a": [1,\n]}', "line [12].*comma"),
        ("a.json", '{"a": 1', "ends too early"),
        ("a.json", "1" * 5000, "too many digits"),
        ("a.json", " ", "is empty"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_mistakes_are_named(name, content, message):
    with pytest.raises(InputError, match=message):
        parse(content, name)


def test_another_code_page_is_refused_in_values_only():
    assert parse("a: 1  # Привет".encode("cp1251")).data == {"a": 1}
    with pytest.raises(InputError, match=r"line 2: .*save it as UTF-8"):
        parse("a: 1\nb: Привет".encode("cp1251"))


def test_text_that_was_pasted_together():
    content = "a:\n\xa0\xa0b: ü\n".encode() + "c: é".encode("cp1252")
    assert parse(content).data == {"a": {"b": "ü"}, "c": "é"}
