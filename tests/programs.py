"""System programs that some tests need."""

import os
import re
import shutil
import subprocess

import pytest


def required(name, package):
    """Skips the test where it is missing, unless WAVEBOUND_NEED_PROGRAMS is set, as in CI."""
    if not (path := shutil.which(name)):
        missing(name, package)
    return path


def missing(name, package):
    give_up = pytest.fail if os.environ.get("WAVEBOUND_NEED_PROGRAMS") else pytest.skip
    give_up(f"needs {name}, from Debian's package {package}")


def output_of(*command, **options):
    done = subprocess.run(
        command, capture_output=True, text=True, errors="replace", timeout=120, **options
    )
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
    return done.stdout


def typeset(source):
    """The text of the PDF, which must have no overfull box and no Type 3 font."""
    latex, finder = (required(name, "texlive-latex-base") for name in ("pdflatex", "kpsewhich"))
    fonts, text = (required(name, "poppler-utils") for name in ("pdffonts", "pdftotext"))
    for file, package in [
        ("IEEEtran.cls", "texlive-publishers"),
        ("pgfplots.sty", "texlive-pictures"),
        ("booktabs.sty", "texlive-latex-recommended"),
        ("ptmr7t.tfm", "texlive-fonts-recommended"),
    ]:
        if subprocess.run([finder, file], capture_output=True).returncode:
            missing(file, package)
    options = ("-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape")
    log = output_of(latex, *options, source.name, cwd=source.parent)
    assert not re.findall(r"Overfull.*", log)
    assert "Type 3" not in output_of(fonts, source.with_suffix(".pdf"))
    return " ".join(output_of(text, source.with_suffix(".pdf"), "-").split())
