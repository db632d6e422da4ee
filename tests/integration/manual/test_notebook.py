"""Runs the example notebook in a kernel of its own, as Jupyter would."""

import ast

import nbformat
import pandas
import pytest
from nbclient import NotebookClient

from tests.conftest import ROOT

EXAMPLES = ROOT / "examples"


def test_the_notebook_goes_from_a_file_to_a_plot(server_env, open_dataset, monkeypatch, tmp_path):
    for name, value in (server_env | {"IPYTHONDIR": tmp_path, "MPLCONFIGDIR": tmp_path}).items():
        monkeypatch.setenv(name, str(value))
    notebook = nbformat.read(EXAMPLES / "buoys.ipynb", as_version=4)
    try:
        NotebookClient(notebook, resources={"metadata": {"path": EXAMPLES}}).execute()
    finally:
        with open_dataset("notebook") as db:
            db.clear()
    plot, strongest = (cell.outputs[0] for cell in notebook.cells[-2:])
    assert "image/png" in plot.data
    raw = pandas.read_csv(EXAMPLES / "buoys.csv", skiprows=[1])
    knots = raw.query("confidence >= 0.5 and latitude > 55").groupby("buoy").wind.max()
    assert ast.literal_eval(strongest.text) == pytest.approx(dict(knots * 1.852), abs=0.05)
