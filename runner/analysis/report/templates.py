"""Pages from templates. All text that goes into one is escaped."""

from typing import Any

import jinja2

from ...runtime.version import VERSION


def render_page(template: str, **values: Any) -> bytes:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__ or "", "."),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template(template).render(version=VERSION, **values).encode()
