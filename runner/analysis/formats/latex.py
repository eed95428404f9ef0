"""Users' text and tables as LaTeX that pdfLaTeX takes with no package but booktabs."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from .table import Column, Section, Table, one_line

NEEDS = r"% Needs \usepackage{booktabs}"

_SYMBOLS = {
    "±": "pm",
    "µ": "mu",
    "×": "times",
    "·": "cdot",
    "≤": "leq",
    "≥": "geq",
    "≈": "approx",
    "→": "to",
    "∞": "infty",
}
_LETTERS = {"ß": "ss", "ø": "o", "Ø": "O", "æ": "ae", "Æ": "AE", "ł": "l", "Ł": "L"}
_SPELLING = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    # At the start of a row, these would be read as arguments of the \\ before it.
    **{character: f"{{{character}}}" for character in "[*"},
    **{character: f"$\\{name}$" for character, name in _SYMBOLS.items()},
    **{letter: f"\\{name}{{}}" for letter, name in _LETTERS.items()},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    "−": "$-$",
    "–": "--",
    "—": "---",
    "…": r"\dots{}",
    "²": "$^2$",
    "°": r"$^\circ$",
    **dict(zip("‘’“”", ("`", "'", "``", "''"), strict=True)),
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)
_SPELLING |= {
    letter: f"$\\{name.capitalize() if letter.isupper() else name}$"
    for letter in "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ"
    for name in [unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")]
}

_POINTS_PER_INCH = 72.27
_GUTTER_PT = 8
_LEAST_HEADER_PT = 42
_KEYS_SHARE = 0.45


def escaped(text: str, *, math: bool = False) -> str:
    """With `math`, what stands between dollar signs is left as it is."""
    pieces = re.split(r"(\$[^$]+\$)", one_line(text)) if math else [one_line(text)]
    return "".join(
        piece
        if at % 2
        else "".join(map(_spelt, unicodedata.normalize("NFC", piece).replace("--", "-\0-")))
        for at, piece in enumerate(pieces)
    )


def as_comments(lines: Iterable[str]) -> str:
    return "\n".join(f"% {escaped(line)}" for line in lines if line)


def as_latex(sections: Sequence[Section]) -> str:
    """A bare `tabular` for each table, with all that a caption needs in comments around it."""
    blocks = [NEEDS]
    for section in sections:
        blocks.append(as_comments([section.heading]))
        blocks += map(_tabular, section.tables)
        blocks.append(as_comments(section.findings))
    return "\n\n".join(filter(None, blocks))


def as_column_tabular(tables: Sequence[Table], width_in: float, *, math: bool = False) -> str:
    """Tables with the same headers, one below the other in a `tabular` no wider than `width_in`.

    Headers are broken into lines, and columns that still find no room go into a further block.
    """
    room_pt, keys = width_in * _POINTS_PER_INCH, tables[0].keys
    columns = [[table.columns[at] for table in tables] for at in range(len(tables[0].columns))]
    widths, blocks = _fitted(columns, keys, room_pt)
    count = keys + max(map(len, blocks))

    def cell(text: str, at: int, column: Column, *, bold: bool = False) -> str:
        shown = _stacked(text, widths[at], "r" if column.numeric else "l", math)
        shown = re.sub(r"(^|[ (]|(?<=\d--))-(?=\d)", r"\1$-$", shown) if column.numeric else shown
        return rf"\textbf{{{shown}}}" if bold else shown

    lines = []
    for number, block in enumerate(blocks):
        shown = [*range(keys), *block]
        lines.append(r"\midrule\midrule" if number else r"\toprule")
        lines += _group_rows(tables[0].groups(shown), widths, math)
        lines.append(_row(cell(columns[at][0].own_header, at, columns[at][0]) for at in shown))
        for table in tables:
            span_pt = sum(widths[at] + _GUTTER_PT for at in shown)
            title = _stacked(table.title, min(max(span_pt, room_pt / 2), room_pt), "l", math)
            heading = rf"\multicolumn{{{count}}}{{@{{}}l@{{}}}}{{\itshape {title}}} \\"
            lines += [r"\midrule", *[heading] * bool(title)]
            for row in range(len(table.rows)):
                own = ((at, table.columns[at]) for at in shown)
                lines.append(_row(cell(c.cells[row], at, c, bold=row in c.marked) for at, c in own))
    sides = ["r" if column[0].numeric else "l" for column in columns[:keys]] + ["r"] * (
        count - keys
    )
    alignment = "@{}" + rf"@{{\hspace{{{_GUTTER_PT}pt}}}}".join(sides) + "@{}"
    notes = dict.fromkeys(note for table in tables for note in table.notes)
    body = [rf"\begin{{tabular}}{{{alignment}}}", *lines, r"\bottomrule", r"\end{tabular}%"]
    return "\n".join(filter(None, [NEEDS, as_comments(notes), *body]))


def _group_rows(groups: list[tuple[str, list[int]]], widths: list[float], math: bool) -> list[str]:
    cells, rules, first = [], "", 1
    for name, run in groups:
        text = _stacked(name, sum(widths[at] + _GUTTER_PT for at in run) - _GUTTER_PT, "c", math)
        gutter = rf"@{{\hspace{{{_GUTTER_PT}pt}}}}" if run is not groups[-1][1] else "@{}"
        cells.append(rf"\multicolumn{{{len(run)}}}{{{'@{}' * (first == 1)}c{gutter}}}{{{text}}}")
        rules += rf"\cmidrule(r){{{first}-{first + len(run) - 1}}}" * bool(name)
        first += len(run)
    return [_row(cells), rules] if groups else []


def _fitted(
    columns: list[list[Column]], keys: int, room_pt: float
) -> tuple[list[float], list[list[int]]]:
    """The width of each column, and the columns of each block."""
    headers = [_width_pt(own[0].own_header) for own in columns]
    cells = [max(_width_pt(cell) for each in own for cell in each.cells) for own in columns]
    if sum(cells[:keys]) > _KEYS_SHARE * room_pt:
        cells[:keys] = (min(width, _KEYS_SHARE * room_pt / keys) for width in cells[:keys])
    values = list(range(keys, len(columns)))
    runs = [list(run) for _, run in groupby(values, lambda at: columns[at][0].group)]
    for most in range(len(values), 0, -1):
        blocks = _blocks(runs, most)
        size = max(map(len, blocks))
        for header_pt in range(int(room_pt), _LEAST_HEADER_PT - 2, -2):
            widths = [max(c, min(h, header_pt)) for c, h in zip(cells, headers, strict=True)]
            shared = (max(widths[b[at]] for b in blocks if at < len(b)) for at in range(size))
            if sum(widths[:keys]) + sum(shared) + _GUTTER_PT * (keys + size - 1) <= room_pt:
                return widths, blocks
    return [max(width, _LEAST_HEADER_PT) for width in cells], [[at] for at in values]


def _blocks(runs: list[list[int]], most: int) -> list[list[int]]:
    """Of at most so many columns. A run that fits into one is not parted."""
    blocks: list[list[int]] = []
    for run in runs:
        for part in (run[start : start + most] for start in range(0, len(run), most)):
            if blocks and len(blocks[-1]) + len(part) <= most:
                blocks[-1] += part
            else:
                blocks.append(part)
    return blocks


def _stacked(text: str, width_pt: float, side: str, math: bool) -> str:
    lines = [text] if math and "$" in text else list(_broken(one_line(text), width_pt))
    shown = r"\\".join(escaped(line, math=math) for line in lines)
    return rf"\shortstack[{side}]{{\strut{{}}{shown}\strut}}" if len(lines) > 1 else shown


def _broken(text: str, width_pt: float) -> Iterator[str]:
    """At a space or a sign where there is one, and else within the word."""
    while _width_pt(text) > width_pt and len(text) > 1:
        fitting = max([1, *(end for end in range(len(text)) if _width_pt(text[:end]) <= width_pt)])
        breaks = [found.end() for found in re.finditer(r"[ :,_/-]|.(?=\()", text[: fitting + 1])]
        end = max((end for end in breaks if len(text[:end].rstrip()) <= fitting), default=fitting)
        yield text[:end].rstrip()
        text = text[end:].lstrip()
    yield text


def _width_pt(text: str) -> float:
    """In 10-point Times or Computer Modern, erring wide."""

    def of(letter: str) -> float:
        if _spelt(letter).startswith("{[}U+"):
            return 50.0
        if letter in " .,:;'!|ijlft()[]":
            return 3.6
        if letter in "mwMW%@—…&#":
            return 10.0 if letter in "MW—…" else 8.4
        return 5.3 if letter.isascii() and (letter.islower() or letter.isdigit()) else 7.8

    return sum(map(of, text))


def _spelt(letter: str) -> str:
    if letter in _SPELLING or letter.isascii():
        return _SPELLING.get(letter, "{}" if letter == "\0" else letter)
    base, *marks = unicodedata.normalize("NFD", letter)
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{base}}}"
    return f"{{[}}U+{ord(letter):04X}]"


def _row(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \\"


def _tabular(table: Table) -> str:
    alignment = "".join("r" if column.numeric else "l" for column in table.columns)
    header, *rows = (_row(map(escaped, row)) for row in (table.headers, *table.rows))
    body = [r"\toprule", header, r"\midrule", *rows, r"\bottomrule"]
    lines = [rf"\begin{{tabular}}{{{alignment}}}", *body, r"\end{tabular}"]
    return "\n".join(filter(None, [as_comments([table.title]), *lines, as_comments(table.notes)]))
