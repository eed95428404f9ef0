"""Collects a report's figures, for the page and as files."""

import base64
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from ..files import write_file
from .chart import Chart
from .drawing import render

_PAGE_BYTES = 3_000_000
"""For figures. With the tables, that keeps a page small enough to mail."""
_LONGEST_STEM = 150


@dataclass(frozen=True)
class Exhibit:
    title: str
    caption: str
    source: str
    """A data URL. As an image, an SVG can run nothing, and its ids clash with no other's."""
    file_name: str | None = None


@dataclass
class Gallery:
    width_in: float
    folder: Path | None
    kind: str
    left_out: int = 0
    """Figures for which the page had no room. They are still written as files."""
    _bytes: int = 0
    _stems: set[str] = field(default_factory=set)

    def add(self, prefix: str, charts: Iterable[Chart]) -> list[Exhibit]:
        exhibits = []
        for chart in charts:
            room = self._bytes < _PAGE_BYTES
            kinds = [*(["svg"] if room else []), *([self.kind] if self.folder else [])]
            contents = render(chart, self.width_in, *kinds) if kinds else []
            name = None
            if self.folder:
                name = f"{self._unused_stem(f'{prefix}-{chart.name}')}.{self.kind}"
                write_file(self.folder / name, contents[-1])
            if room:
                source = f"data:image/svg+xml;base64,{base64.b64encode(contents[0]).decode()}"
                exhibits.append(Exhibit(chart.title, chart.caption, source, name))
                self._bytes += len(source)
            else:
                self.left_out += 1
        return exhibits

    def _unused_stem(self, name: str) -> str:
        """A name that stays in the folder, and that LaTeX's \\includegraphics takes as it is."""
        stem = base = re.sub(r"[^a-z0-9]+", "-", name.lower()).strip("-")[-_LONGEST_STEM:]
        copies = 1
        while stem in self._stems:
            copies += 1
            stem = f"{base}-{copies}"
        self._stems.add(stem)
        return stem
