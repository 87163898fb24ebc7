"""What Jupyter shows."""

from xml.etree import ElementTree

import nbformat
from nbclient import NotebookClient

import tdes


def words_in(svg):
    return " ".join(ElementTree.fromstring(svg).itertext())


def test_the_example_notebook():
    notebook = nbformat.read("trade_off.ipynb", as_version=4)
    nbformat.validate(notebook)
    NotebookClient(notebook, timeout=300).execute()
    shown = [output.data for cell in notebook.cells for output in cell.get("outputs", []) if "data" in output]
    model, bounds, plot, explanation, supervisor, run = shown
    assert "Holding" in words_in(model["image/svg+xml"])
    rows = [line.split() for line in bounds["text/plain"].splitlines()[-5:]]
    assert rows == [[str(cooling), str(4 - cooling)] for cooling in range(5)]
    assert plot["image/png"]
    assert explanation["text/plain"].startswith("error: no supervisor exists")
    assert "tick" in words_in(supervisor["image/svg+xml"])
    assert "cooling" in words_in(run["image/svg+xml"])


def test_the_vehicle_s_supervisor_is_small_enough_to_draw():
    assert "leave_01" in words_in(tdes.load("vehicle.tdes").synthesise()._repr_mimebundle_()["image/svg+xml"])


def test_what_is_too_large_to_draw_shows_as_text():
    model = tdes.load("line.tdes", set={"N": 12})
    supervisor = model.synthesise()
    run = supervisor.simulator()
    run.random(2001)
    for thing in (model, supervisor, run):
        shown = thing._repr_mimebundle_()
        assert list(shown) == ["text/plain"]
        assert shown["text/plain"].endswith("No picture: it is too large.")


def test_without_graphviz_only_a_run_is_drawn(monkeypatch):
    monkeypatch.setenv("PATH", "")
    model = tdes.load("vehicle.tdes")
    shown = model._repr_mimebundle_()
    assert list(shown) == ["text/plain"] and "Graphviz" in shown["text/plain"]
    assert "Vehicle" in words_in(model.simulator()._repr_mimebundle_()["image/svg+xml"])
