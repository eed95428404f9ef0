"""Every kind of figure and a wide table go into a two-column page unedited."""

from tests.programs import typeset
from tests.runner.analysis.stores import row, store_of, sweep_rows
from wavebound.runner import figure, table

HOSTILE = r"[50% & #1_a^b} \input{x} $ ~ü ≤ <é>"
FIGURES = [
    {"kind": "line", "unit": "dBm", "title": HOSTILE},
    {"kind": "line", "y": "distance", "xlabel": HOSTILE, "ylabel": HOSTILE},
    {"kind": "bar", "x": "solver"},
    {"kind": "cdf"},
    {"kind": "histogram"},
    {"kind": "scatter", "xscale": "log"},
    {"kind": "bounds"},
    {"kind": "profile"},
]


def test_a_page_has_no_overfull_box_and_no_type_3_font(tmp_path):
    store, body = store_of(tmp_path / "store", sweep_rows()), []
    for number, keys in enumerate(FIGURES):
        files = [tmp_path / f"f{number}.{kind}" for kind in ("pdf", "tex")]
        figure(store, **keys, names={"quick": HOSTILE}, out=files)
        body += [rf"\includegraphics{{f{number}.pdf}}", rf"\input{{f{number}}}"]
    names = [HOSTILE, *(f"mine.py:schedule(rounds={count})" for count in range(8))]
    wide = store_of(
        tmp_path / "wide",
        [row("exact", 1.0, 0.9, drop=drop, params={"case": HOSTILE}) for drop in range(2)]
        + [row(name, 2.0 + d, drop=d, params={"case": HOSTILE}) for name in names for d in (0, 1)],
    )
    table(wide, value=["objective", "distance"], ci=True, best=True, out=tmp_path / "t.tex")
    grouped = {"value": ["objective", "seconds", "gap"], "across": True, "best": True}
    table(wide, **grouped, out=tmp_path / "u.tex")
    body += [r"\input{t}", r"\input{u}"]
    floats = (rf"\begin{{figure}}\centering{each}\end{{figure}}" for each in body)
    (tmp_path / "paper.tex").write_text(
        r"\documentclass[journal]{IEEEtran}\usepackage{booktabs,graphicx,pgfplots}"
        + "\n".join([r"\begin{document}", *floats, r"\end{document}"])
    )
    assert typeset(tmp_path / "paper.tex").count("[50% & #1") >= 2 * len(FIGURES)
