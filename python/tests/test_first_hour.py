"""Named sets, the set alone, going on from a certificate, diameter 1, and grids."""

import json
import pickle
import signal
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import packcert

FORMULA = "(2*(1-r)/r)^s"


def test_the_named_sets_are_those_of_the_command(command):
    listed, sets = json.loads(command("list", "--json").stdout), packcert.named_sets()
    assert [x.name for x in sets] == [x["name"] for x in listed]
    assert [x.dimension for x in sets] == pytest.approx([float(x["dimension"]) for x in listed])
    assert packcert.System("sierpinski").is_same_as("gasket:r=1/2")
    with pytest.raises(packcert.InputError, match="did you mean `menger`"):
        packcert.certify("mengre")


def test_a_set_that_is_refused_can_be_drawn():
    with pytest.raises(packcert.InputError, match="overlap"):
        packcert.certify("cantor:r=0.6")
    picture = packcert.plot("cantor:r=0.6", attractor=True)
    assert "f₂(E)" in picture.svg
    picture.save("set.png", width=200)
    assert int.from_bytes(Path("set.png").read_bytes()[16:20], "big") == 200
    with pytest.raises(packcert.InputError, match="alone"):
        packcert.plot("koch", attractor=True, profile=True)


def test_a_result_or_its_file_is_a_system_with_its_measure():
    rough = packcert.certify("cantor:r=1/4", measure="C", digits=2, output="c.json")
    direct = packcert.certify("cantor:r=1/4", measure="C", digits=6).certificate
    assert packcert.certify(rough, digits=6).certificate == direct
    assert packcert.prove(rough, measure="P").exact == "6^s"
    assert packcert.sweep("c.json", "r", ["1/5"], digits=2)[0].result.measure == "centred"
    with pytest.raises(packcert.InputError, match="overwrite the input"):
        packcert.certify("c.json", measure="P", output="c.json")
    packcert.certify("c.json", digits=6, output="c.json")
    assert Path("c.json").read_text() == direct


def test_a_long_run_keeps_its_bounds_in_the_file():
    seen = []

    def progress(line):
        if not seen and Path("long.json").exists():
            seen.append(Path("long.json").read_text())
            signal.raise_signal(signal.SIGINT)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(packcert.Interrupted) as stop:
            packcert.certify(
                "sierpinski", digits=30, time_limit=100, output="long.json", progress=progress
            )
    finally:
        signal.signal(signal.SIGINT, before)
    early = packcert.verify_json(seen[0])
    assert early.lower < 1.668235 < early.upper
    assert Path("long.json").read_text() == stop.value.result.certificate
    with pytest.raises(packcert.InputError, match="cannot be written"):
        packcert.certify("sierpinski", digits=30, time_limit=100, output="absent/long.json")


def test_bounds_at_diameter_one():
    result = packcert.certify("corners:r=1/4", digits=20)
    for (lower, upper), square in (result.diameter, 2), (result.unit_diameter, 18):
        assert lower**2 <= square <= upper**2 and upper - lower < 1e-19
    with pytest.raises(packcert.InputError, match="range"):
        _ = packcert.prove("cantor", claim=FORMULA, over=("r", "1/5", "1/4")).unit_diameter


def test_a_grid_is_the_same_here_on_an_executor_and_unpickled():
    arguments = "polygon", "r", ["1/10", "1/5"]
    options = {"second": ("n", [4, 5]), "claim": FORMULA, "digits": 5}
    grid = packcert.sweep(*arguments, **options)
    assert [(point.value, point.second) for point in grid][1:3] == [("1/10", "5"), ("1/5", "4")]
    assert grid.changes == [((r, "4"), (r, "5")) for r in ("1/10", "1/5")]
    assert grid.second == "n" and "refuted: too large" in grid.svg
    with ThreadPoolExecutor(2) as executor:
        shared = packcert.sweep(*arguments, **options, executor=executor)
    assert shared.table("csv") == grid.table("csv") == pickle.loads(pickle.dumps(grid)).table("csv")
    with pytest.raises(packcert.InputError, match="second"):
        packcert.sweep(*arguments, second=("n",))
