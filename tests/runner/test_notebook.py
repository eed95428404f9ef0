"""In a real Jupyter kernel, which has no ipywidgets."""

import json
from pathlib import Path

import pytest
from jupyter_client.manager import start_new_kernel

from tests.runner.commands import WHOLE_SLOT, tiny_job


@pytest.fixture
def cell(tmp_path):
    """Runs code, and returns what a notebook would show under it."""
    manager, client = start_new_kernel(cwd=str(tmp_path))

    def execute(code):
        messages = []
        reply = client.execute_interactive(code, output_hook=messages.append, timeout=200)
        assert reply["content"]["status"] == "ok", reply["content"].get("evalue")
        return [m for m in messages if m["msg_type"] not in ("status", "execute_input")]

    yield execute
    client.stop_channels()
    manager.shutdown_kernel(now=True)


def test_a_study_runs_and_is_read(cell):
    cell("import sys; sys.modules['ipywidgets'] = None\nfrom wavebound.runner import *")
    cell(WHOLE_SLOT)
    shown = cell(f"rows = run({tiny_job()}, 'store', solvers=['exact', schedule], workers=0)")
    kinds = [message["msg_type"] for message in shown]
    assert kinds[0] == "display_data"
    assert set(kinds[1:]) == {"update_display_data"}
    assert '<progress value="4" max="4">' in shown[-1]["content"]["data"]["text/html"]

    for reader in ("summarise", "load"):
        [table] = cell(f"{reader}('store')")
        assert "<table" in table["content"]["data"]["text/html"]
    assert cell("page = report('store', 'report.html')") == []


def test_the_tutorial_runs_and_shows_its_figures(cell, tmp_path):
    notebook = json.loads((Path(__file__).parents[2] / "docs/tutorials/notebook.ipynb").read_text())
    sources = ["".join(each["source"]) for each in notebook["cells"] if each["cell_type"] == "code"]
    shown = [[kind for m in cell(s) for kind in m["content"].get("data", ())] for s in sources]
    assert [kinds.count("image/png") for kinds in shown[-2:]] == [1, 1]
    assert "text/html" in shown[-3]
    assert b"/Type3" not in (tmp_path / "power.pdf").read_bytes()
