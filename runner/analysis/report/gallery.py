"""Collects a report's figures, for the page and as files."""

import base64
import functools
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path

from matplotlib.figure import Figure

from ...files.writing import write_file
from ..figures.chart import Chart, Picture
from ..figures.charts import encode_chart
from ..formats.pictures import encode_figure

_PAGE_BYTES = 3_000_000
"""For figures. With the tables, that keeps a page small enough to mail."""
_USUAL_FIGURE_BYTES = 100_000
_LONGEST_STEM = 150
_PICTURE_DPI = 150
_MEDIA_TYPES = {"svg": "image/svg+xml", "png": "image/png"}


@dataclass(frozen=True)
class Plate:
    title: str
    caption: str
    source: str
    """A data URL. As an image, an SVG can run nothing, and its ids clash with no other's."""
    file_name: str | None
    wide: bool


@dataclass
class Gallery:
    folder: Path | None
    kind: str
    left_out: int = 0
    """Figures for which the page had no room. They are still written as files."""
    _bytes: int = 0
    _stems: set[str] = field(default_factory=set)

    def add_charts(self, prefix: str, charts: Iterable[tuple[str, Chart | Picture]]) -> list[Plate]:
        exhibits = []
        for stem, chart in charts:
            draw = functools.partial(encode_chart, chart)
            exhibits += self._add(
                f"{prefix}-{stem}", chart.subject, chart.full_caption, draw, "svg"
            )
        return exhibits

    def add_picture(self, stem: str, title: str, caption: str, figure: Figure) -> list[Plate]:
        """On the page it is a PNG, whose size does not grow with the instance's."""

        def draw(*kinds: str) -> dict[str, bytes]:
            return {kind: encode_figure(figure, kind, _PICTURE_DPI) for kind in kinds}

        return self._add(stem, title, caption, draw, "png")

    def _add(
        self, name: str, title: str, caption: str, draw: Callable[..., dict[str, bytes]], kind: str
    ) -> list[Plate]:
        room = self._bytes + _USUAL_FIGURE_BYTES < _PAGE_BYTES
        kinds = dict.fromkeys([kind] * room + [self.kind] * bool(self.folder))
        contents = draw(*kinds)
        file_name = None
        if self.folder:
            file_name = f"{self._unused_stem(name)}.{self.kind}"
            write_file(self.folder / file_name, contents[self.kind])
        encoded = base64.b64encode(contents.get(kind, b"")).decode()
        source = f"data:{_MEDIA_TYPES[kind]};base64,{encoded}"
        if not room or self._bytes + len(source) > _PAGE_BYTES:
            self.left_out += 1
            return []
        self._bytes += len(source)
        return [Plate(title, caption, source, file_name, wide=kind == "png")]

    def _unused_stem(self, name: str) -> str:
        """A name that stays in the folder, and that LaTeX's \\includegraphics takes as it is."""
        stem = base = re.sub(r"[^a-z0-9]+", "-", name.lower()).strip("-")[-_LONGEST_STEM:]
        copies = 1
        while stem in self._stems:
            copies += 1
            stem = f"{base}-{copies}"
        self._stems.add(stem)
        return stem
