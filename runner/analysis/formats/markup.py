"""Tables as Markdown and as LaTeX, with users' text escaped."""

import re
from collections.abc import Iterable, Sequence

from .table import Section, Table, one_line

_MARKDOWN_SPECIAL = re.compile(r"[\\`*\[\]<>|&$~#]|(?<![^\W_])_|_(?![^\W_])")
_LATEX_SPELLING = str.maketrans(
    {
        **{character: f"\\{character}" for character in "&%$#_{}"},
        # At the start of a row, these would be read as arguments of the \\ before it.
        **{character: f"{{{character}}}" for character in "[*"},
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "±": r"$\pm$",
        "µ": r"$\mu$",
    }
)


def as_markdown(sections: Sequence[Section]) -> str:
    blocks = []
    for section in sections:
        if section.heading:
            blocks.append(f"### {_markdown(section.heading)}")
        for table in section.tables:
            rule = ["---:" if column.numeric else ":---" for column in table.columns]
            header, *rows = (map(_markdown, row) for row in (table.headers, *table.rows))
            blocks.append(_markdown(table.title))
            blocks.append("\n".join(f"| {' | '.join(row)} |" for row in (header, rule, *rows)))
            blocks.append(_markdown(" ".join(table.notes)))
        blocks += map(_markdown, section.findings)
    return "\n\n".join(filter(None, blocks))


def as_latex(sections: Sequence[Section]) -> str:
    """A bare `tabular` for each table, with all that a caption needs in comments around it."""
    blocks = ["% Needs \\usepackage{booktabs}"]
    for section in sections:
        blocks.append(_comments([section.heading]))
        blocks += map(_tabular, section.tables)
        blocks.append(_comments(section.findings))
    return "\n\n".join(filter(None, blocks))


def _tabular(table: Table) -> str:
    alignment = "".join("r" if column.numeric else "l" for column in table.columns)
    header, *rows = (" & ".join(map(_latex, row)) + r" \\" for row in (table.headers, *table.rows))
    body = [r"\toprule", header, r"\midrule", *rows, r"\bottomrule"]
    lines = [rf"\begin{{tabular}}{{{alignment}}}", *body, r"\end{tabular}"]
    return "\n".join(filter(None, [_comments([table.title]), *lines, _comments(table.notes)]))


def _comments(lines: Iterable[str]) -> str:
    return "\n".join(f"% {_latex(line)}" for line in lines if line)


def _markdown(text: str) -> str:
    return _MARKDOWN_SPECIAL.sub(r"\\\g<0>", one_line(text))


def _latex(text: str) -> str:
    return one_line(text).translate(_LATEX_SPELLING)
