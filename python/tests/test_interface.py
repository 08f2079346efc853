"""The calls, and what they return."""

import json
from fractions import Fraction
from importlib.metadata import distribution
from pathlib import Path

import pytest

import packcert
from packcert import Map, System

FORMULA = "(2(1-r)/r)^s"


def test_the_promised_calls(gasket):
    assert isinstance(gasket.lower, Fraction) and isinstance(gasket.upper, Fraction)
    assert Fraction("3.629189443") < gasket.lower < gasket.upper < Fraction("3.629189445")
    assert (gasket.upper - gasket.lower) / gasket.lower <= Fraction(1, 10**10)
    assert gasket.judge(FORMULA).verdict == "refuted"
    gasket.save("gasket.json")
    assert packcert.verify("gasket.json").upper == gasket.upper
    system = System([Map(ratio=Fraction(1, 4), shift=[t]) for t in (0, "3/4")])
    assert packcert.prove(system).exact == "6^s"


def test_a_forged_certificate_is_rejected(gasket):
    forged = json.loads(gasket.certificate)
    forged["upper"] = forged["lower"]
    Path("forged.json").write_text(json.dumps(forged))
    with pytest.raises(packcert.Rejected, match="^forged.json: "):
        packcert.verify("forged.json")
    Path("empty.json").write_text("{}")
    with pytest.raises(packcert.Malformed):
        packcert.verify("empty.json")
    with pytest.raises(packcert.InputError, match="cannot be read") as missing:
        packcert.verify("missing.json")
    assert not isinstance(missing.value, packcert.Rejected)
    with pytest.raises(packcert.Inconclusive):
        packcert.verify_json(gasket.certificate, work_limit=1)


def test_only_the_checker_makes_a_result(gasket):
    with pytest.raises(TypeError):
        packcert.Result(gasket.certificate)
    with pytest.raises(TypeError):
        packcert._core.Theorem()
    with pytest.raises(AttributeError):
        gasket.lower = 4


def test_a_verdict_is_not_a_truth_value(gasket):
    claim = gasket.judge(FORMULA)
    assert claim.side == "too small" and 0 < claim.difference < 1
    assert gasket.claim is None
    with pytest.raises(TypeError, match="verdict"):
        bool(claim)


def test_bounds_of_thousands_of_digits():
    result = packcert.certify("cantor:r=1/4", digits=4400)
    assert result.lower**2 < 6 < result.upper**2
    assert result.upper - result.lower < Fraction(1, 10**4399)
    assert len(result.latex) < 400


def test_a_range_says_what_was_proved():
    whole = packcert.prove("cantor", claim=FORMULA, over=("r", Fraction(1, 5), "1/4"))
    assert whole.complete and whole.claim.verdict == "proved"
    assert whole.range == whole.claim.range == ("r", Fraction(1, 5), Fraction(1, 4))
    assert whole.system is None and whole.exact is None
    assert r"\text{for } \frac{1}{5} \le r \le \frac{1}{4}" in whole.latex
    part = packcert.prove("gasket", claim=FORMULA, over=("r", "3/10", "2/5"))
    assert not part.complete and part.claim.range[2] <= Fraction(34, 100)


def test_where_there_is_no_exact_value_there_are_bounds():
    result = packcert.prove("koch", measure="centered", digits=3)
    assert (result.exact, result.complete, result.measure) == (None, False, "centred")
    assert "no exact value" in result.reason and result.lower < Fraction("0.675708") < result.upper


def test_each_measure_has_an_exact_value_below_dimension_one():
    exact = [packcert.prove("cantor:r=1/3", measure=measure).exact for measure in "HCP"]
    assert exact == ["1", "(4/3)^s", "4^s"]


def test_each_way_to_write_a_map():
    turn = System([Map("1/4", shift=[0, 0]), Map("1/4", degrees=90, shift=[1, 0])])
    for map in (
        Map(matrix=[[0, "-1/4"], ["1/4", 0]], shift=[1, 0]),
        Map(z="i*z/4 + 1"),
        Map("1/4", radians="pi/2", fixed_point=["16/17", "4/17"]),
        Map("1/4", mirrors=[[0, 1], [1, -1]], shift=[1, 0]),
    ):
        assert System([Map("1/4", shift=[0, 0]), map]).is_same_as(turn), map
    flipped = Map("1/4", degrees=90, reflect=True, shift=[1, 0])
    assert not System([Map("1/4", shift=[0, 0]), flipped]).is_same_as(turn)
    assert System("gasket", parameters={"r": "1/4"}).is_same_as("gasket:r=0.25")


def test_compare(gasket):
    comparison = packcert.compare(gasket, "3.629288...")
    assert (comparison.larger, comparison.first_difference) == ("b", 5)
    assert comparison.difference[0] < Fraction("0.0000985") < comparison.difference[1]
    packcert.prove("cantor:r=1/4").save("cantor.json")
    assert packcert.compare(Path("cantor.json"), "6^s").equal


def test_estimate():
    estimate = packcert.estimate("gasket:r=1/4", 4)
    assert estimate.values[4] == pytest.approx(4.136854, abs=1e-5)
    assert "bounds nothing" in repr(estimate)
    with pytest.warns(UserWarning, match="above the gap"):
        packcert.estimate("gasket:r=1/4", 3, gap="0.6")


def test_pictures_are_saved_by_their_ending(gasket):
    for name, start in {"a.svg": b"<svg", "a.pdf": b"%PDF", "a.png": b"\x89PNG"}.items():
        packcert.plot(gasket, profile=True).save(name)
        assert Path(name).read_bytes().startswith(start)
    assert "bounds nothing" in packcert.plot("gasket:r=1/4", level=3).svg


def test_saving_keeps_a_link_and_leaves_nothing_behind(gasket):
    Path("link.json").symlink_to("target.json")
    gasket.save("link.json")
    assert Path("link.json").is_symlink() and Path("target.json").read_text() == gasket.certificate
    for path in "missing/a.json", ".", "new/":
        with pytest.raises(packcert.InputError, match="cannot be written"):
            gasket.save(path)
    assert sorted(path.name for path in Path().iterdir()) == ["link.json", "target.json"]


def test_saving_keeps_a_sharper_certificate(gasket):
    gasket.save("gasket.json")
    rough = packcert.certify("gasket:r=0.42", digits=2)
    with pytest.warns(UserWarning, match="kept as gasket.sharper.json"):
        rough.save("gasket.json")
    assert Path("gasket.json").read_text() == rough.certificate
    assert Path("gasket.sharper.json").read_text() == gasket.certificate


def test_a_sweep_does_not_overwrite_another_system():
    packcert.sweep("cantor", "r", ["1/4"]).save("out")
    before = {path: path.read_bytes() for path in Path("out").iterdir()}
    with pytest.raises(packcert.InputError, match="another system"):
        packcert.sweep("gasket", "r", ["1/5", "1/4"]).save("out")
    assert before == {path: path.read_bytes() for path in Path("out").iterdir()}


def test_a_title_that_the_font_lacks_is_warned_of():
    picture = packcert.plot(packcert.System("cantor:r=1/3", name="集合"))
    with pytest.warns(UserWarning, match="drawn as boxes"):
        picture.save("set.png")


def test_the_wheel_has_its_licences_and_a_readme():
    wheel = distribution("packcert")
    names = {file.name for file in wheel.files if "licenses" in file.parts}
    assert names == {f"LICENSE-{x}" for x in ("MIT", "APACHE", "LGPL", "GPL", "DEJAVU")}
    assert "GMP" in wheel.metadata["Description"]


def test_the_formula_of_a_family_is_found():
    result = packcert.prove("gasket", over=("r", 0, "1/3"))
    assert result.complete and result.exact == "(2*(1-r)/r)^s"
    assert [part.ranges for part in result.parts] == [{"r": "(0, 1/3]"}]
    assert result.covers({"r": ("1/9", "1/3")}) and not result.covers(("r", "1/9", "0.34"))


def test_a_band_and_an_inequality():
    band = packcert.certify("cantor", over={"r": "[0.3, 0.31)"}, digits=1)
    assert band.complete and band.exact is None
    assert all(part.lower < part.upper < part.lower * Fraction(11, 10) for part in band.parts)
    assert packcert.certify("sierpinski", measure="H", claim="H <= 0.82").claim.verdict == "proved"
