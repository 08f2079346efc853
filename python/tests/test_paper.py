"""Theorems, tables and figures for a paper."""

import hashlib
import pickle
from pathlib import Path

import pytest

import packcert


def test_a_whole_theorem_is_that_of_the_command(gasket, command):
    gasket.save("g.json")
    assert hashlib.sha256(Path("g.json").read_bytes()).hexdigest() in gasket.latex_theorem()
    assert gasket.latex_theorem("g.json") == command("verify", "g.json", "--latex").stdout
    with pytest.raises(packcert.InputError, match="another certificate"):
        packcert.prove("cantorset").latex_theorem("g.json")


def test_all_measures_fill_a_row(gasket, command):
    results = packcert.certify_all("cantor:r=1/4", digits=3)
    assert [x.measure for x in results] == ["hausdorff", "spherical", "centred", "packing"]
    gasket.save("g.json")
    summary = packcert.table([*results, "g.json"])
    assert [row["label"] for row in summary.rows] == ["cantor:r=1/4", "gasket:r=0.42"]
    assert summary.rows[1]["centred"]["upper_from"] == {"quantity": "packing", "certificate": 4}
    printed = command("table", "g.json", "--unit-diameter", "--format", "latex").stdout
    assert packcert.table("g.json", unit_diameter=True).table("latex") == printed
    with pytest.raises(packcert.InputError, match="there is none"):
        packcert.table([])


def test_figures_can_be_bare_or_scaled():
    six = packcert.prove("corners:r=1/4")
    assert "P = 6," in packcert.plot(six).svg
    assert "Proved" not in packcert.plot(six, bare=True).svg
    assert "4.24264" in packcert.plot(six, unit_diameter=True).svg
    with pytest.raises(packcert.InputError, match="unit-diameter"):
        packcert.plot("koch", attractor=True, unit_diameter=True)


def test_a_sweep_is_scaled_and_has_a_chart():
    sweep = packcert.sweep("corners", "r", ["1/5", "1/4"], unit_diameter=True)
    assert "4.24264068" in pickle.loads(pickle.dumps(sweep)).table("csv")
    sweep.chart(bare=True).save("chart.pdf")
    assert Path("chart.pdf").read_bytes().startswith(b"%PDF")
