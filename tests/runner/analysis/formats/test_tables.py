import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from wavebound.runner.analysis.formats.latex import as_latex
from wavebound.runner.analysis.formats.markdown import as_markdown
from wavebound.runner.analysis.formats.numbers import duration, number, percent, percent_range
from wavebound.runner.analysis.formats.table import Column, Section, Table
from wavebound.runner.analysis.formats.text import as_text


def single(text):
    return [Section([Table([Column("name", [text], numeric=False)])])]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (number(1234567.8), "1234568"),
        (number(9.99996), "10.00"),
        (number(1.5e-9), "1.500e-09"),
        (number(math.nan), "-"),
        (percent(0.04), "4"),
        (percent(0.99996), "99.996"),
        (percent(1e-8), "<0.0001"),
        (percent_range(0.0316, 0.0326), "3.1 to 3.3"),
        (percent_range(0.0319, math.nan), "at least 3.1"),
        (duration(0.00123), "1.2 ms"),
        (duration(4321.0), "4321 s"),
    ],
)
def test_numbers_are_readable(text, expected):
    assert text == expected


@given(st.floats(1e-5, 50), st.floats(1.2, 100))
def test_a_shown_range_holds_the_true_one(low, ratio):
    shown = [float(end) / 100 for end in percent_range(low, low * ratio).split(" to ")]
    assert shown[0] <= low * (1 + 1e-6)
    assert shown[1] >= low * ratio * (1 - 1e-6)


def test_a_wide_table_is_folded_with_its_keys_and_loses_no_cell():
    cells = [str(10**9 + index) for index in range(12)]
    table = Table([Column("key", ["here"]), *(Column("x", [cell]) for cell in cells)], keys=1)
    lines = as_text([Section([table])], 40).splitlines()
    assert max(map(len, lines)) <= 40
    assert [cell for line in lines if line.startswith("here") for cell in line.split()[1:]] == cells


def test_users_text_stays_text():
    assert r"a\n\x1b[2J" in as_text(single("a\n\x1b[2J"), 80)
    assert r"| a_b\|\<i\>\*\_ |" in as_markdown(single("a_b|<i>*_"))
    assert r"{[}\textbackslash{}input\{a\_b\} \& 5\% \\" in as_latex(single(r"[\input{a_b} & 5%"))
