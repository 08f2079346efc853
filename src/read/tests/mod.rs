mod files;
mod formulas;
mod proposals;

use super::*;
use crate::arithmetic::{Domain, Field, Number};
use crate::budget::Budget;
use crate::samples;
use crate::system::{Expression, Scope};

fn value(text: &str) -> Result<Number> {
    Scope::new([("r".to_string(), Number::rational((1, 5)))].into(), &Budget::default())
        .checked(&formula::read(text, &["r".into()])?)
}

fn are_equal(a: &Number, b: &str) -> bool {
    Domain::default().are_equal(a, &value(b).unwrap())
}

#[test]
fn formulas_read_as_mathematicians_mean_them() {
    let cases = [
        ("0.42", "21/50"),
        ("1e-3", "1/1000"),
        (".5", "1/2"),
        ("-r^2", "-1/25"),
        ("2^3^2", "512"),
        ("2^-1", "1/2"),
        ("1-2-3", "-4"),
        ("8/4/2", "1"),
        ("2**3", "8"),
        ("1 − r", "4/5"),
        ("2×3·4", "24"),
        ("√3/2", "sqrt(3)/2"),
        ("2√3", "sqrt(12)"),
        ("cos(π/3)", "1/2"),
        ("2(1-r)", "8/5"),
        ("2r", "2/5"),
        ("(1-r)(1+r)", "24/25"),
        ("r(1-r)", "4/25"),
        ("r²", "1/25"),
        ("SQRT(4)*Cos(PI)", "-2"),
        ("(-2)^3", "-8"),
        ("8^(2/3)", "4"),
        ("1e−2", "0.01"),
    ];
    for (text, meaning) in cases {
        assert!(are_equal(&value(text).unwrap(), meaning), "{text}");
    }
    assert_eq!("ln(2)".parse::<Expression>().unwrap().to_string(), "log(2)");
}

#[test]
fn broken_formulas_name_their_cause() {
    let cases = [
        ("0,42", "comma"),
        ("1/2r", "ambiguous"),
        ("1/2(1-r)", "ambiguous"),
        ("2^2r", "ambiguous"),
        ("√2r", "ambiguous"),
        ("1 000", "column 3"),
        ("(1", "expected `)`"),
        ("1)", "closes nothing"),
        ("", "expected a number"),
        ("1+", "at the end"),
        ("sqr(2)", "did you mean `sqrt`"),
        ("sin 1", "brackets"),
        ("q", "unknown name `q`"),
        ("R", "write `r`"),
        ("s", "only in a claim"),
        ("1/0", "division"),
        ("sqrt(-1)", "negative"),
        ("log(0)", "logarithm"),
        ("tan(pi/2)", "division"),
        ("(-8)^(1/3)", "negative"),
        ("10^10^10", "limit"),
        ("1e999999", "limit"),
        ("1.2.3", "not a decimal"),
        ("2$", "unexpected character"),
        ("exp(1e9)", "limit"),
    ];
    for (text, cause) in cases {
        let error = value(text).unwrap_err().to_string();
        assert!(error.contains(cause), "{text}: {error}");
    }
    for deep in [
        "(".repeat(10_000),
        "-".repeat(10_000),
        "√".repeat(5_000),
        "1+".repeat(10_000) + "1",
        "2^".repeat(10_000) + "1",
    ] {
        assert!(value(&deep).unwrap_err().to_string().contains("limit"));
    }
}

const FERN: &str = "; comment\nGasket { ; more\n .4 0 0 .4 0 0 .33\n 0.4 0 0 0.4 0.6 0 .33\n 0 -.3 .3 0 .3 .7 .34\n}\n\
    Twin {\n .2 -.2 .2 .2 0 0 .5\n .2 .2 .2 -.2 1 0 .5 }\nFern { .85 .04 -.04 .85 0 1.6 .85\n 0.2 -0.26 0.23 0.22 0 1.6 0.07 }\n\
    Solid (3D) {\n 0 .3 0  0 0 .3  -.3 0 0  0 0 0 .5\n .3 0 0 0 .3 0 0 0 .3 1 1 1 .5\n}\n";

fn image(system: &System, point: &[i32]) -> Vec<Number> {
    system.maps[0]
        .similitude()
        .apply(&point.iter().map(|&x| Number::integer(x)).collect::<Vec<_>>())
        .to_vec()
}

fn assert_image(system: &System, point: &[i32], expected: &[&str]) {
    let image = image(system, point);
    assert!(
        image.len() == expected.len() && image.iter().zip(expected).all(|(x, y)| are_equal(x, y)),
        "{expected:?}"
    );
}

#[test]
fn maps_turn_as_documented() {
    let cases: [(&str, &[i32], &[&str]); 7] = [
        ("reflect = true\nshift = [1]", &[2], &["0"]),
        ("degrees = 90\nshift = [0, 0]", &[2, 0], &["0", "1"]),
        ("degrees = 90\nreflect = true\nshift = [0, 0]", &[2, 4], &["2", "1"]),
        ("radians = 'pi/3'\nfixed_point = [1, 0]", &[3, 0], &["3/2", "sqrt(3)/2"]),
        ("degrees = 120\naxis = [1, 1, 1]\nshift = [0, 0, 0]", &[2, 4, 6], &["3", "1", "2"]),
        ("mirrors = [[1, -1, 0], [0, 1, -1]]\nshift = [0, 0, 0]", &[2, 4, 6], &["2", "3", "1"]),
        (
            "mirrors = [[0, 0, 0, 3]]\nshift = [0, 0, 0, 0.1]",
            &[2, 2, 2, 2],
            &["1", "1", "1", "-9/10"],
        ),
    ];
    for (keys, point, expected) in cases {
        assert_image(
            &System::from_toml(&format!("[[map]]\nratio = 0.5\n{keys}\n").repeat(2)).unwrap(),
            point,
            expected,
        );
    }
}

#[test]
fn families_have_edges_of_length_one() {
    for (name, all_pairs) in [
        ("simplex:n=1,r=0.1", true),
        ("simplex:n=4,r=0.1", true),
        ("gasket:r=0.1", true),
        ("polygon:n=7,r=0.1", false),
        ("corners:r=0.1", false),
    ] {
        let maps = samples::system(name).maps;
        for (i, j) in (0..maps.len()).flat_map(|j| (0..j).map(move |i| (i, j))) {
            let is_edge = all_pairs || j == i + 1 || j - i + 1 == maps.len();
            assert_eq!(
                are_equal(
                    &crate::arithmetic::linear::distance_squared(&maps[i].point, &maps[j].point),
                    "1"
                ),
                is_edge,
                "{name}"
            );
        }
    }
    let same = |a, b| samples::system(a).is_same_as(&samples::system(b));
    assert!(
        same("polygon:n=3,r=1/4", " Gasket : R = 0.25 ")
            && same("cube:n=2,r=0.1", "corners:r=1/10")
            && same("polygon:n=4,r=0.1", "corners:r=0.1")
    );
    assert!(
        !same("gasket:r=1/3", "gasket:r=0.3333333333333333333333")
            && !same("gasket:r=0.1", "corners:r=0.1")
            && !same("corners:r=0.1", "gasket:r=0.1")
    );
    assert!(!same("line-quarter-third", "line-reflected") && !same("rectangle", "corners:r=1/5"));
}

#[test]
fn fractint_rows_are_taken_exactly() {
    let read = |name: Option<&str>| fractint::parse(&FERN.into(), name)?.system();
    let rows = |name: &str, k: usize| {
        let mut system = read(Some(name)).unwrap();
        system.maps.drain(..k);
        system
    };
    assert!(rows("gasket", 0).maps[0].turn.is_none());
    assert_image(&rows("gasket", 2), &[1, 2], &["-0.3", "1"]);
    assert_image(&rows("Twin", 0), &[1, 2], &["-0.2", "0.6"]);
    assert_image(&rows("Twin", 1), &[1, 2], &["1.6", "-0.2"]);
    assert_image(&rows("solid", 0), &[1, 2, 3], &["0.6", "0.9", "-0.3"]);
    let error = |name| read(name).unwrap_err().to_string();
    assert!(
        error(Some("fern")).contains("map 2, line 11: the map is self-affine"),
        "{}",
        error(Some("fern"))
    );
    assert!(
        error(None).contains("Gasket, Twin, Fern, Solid")
            && error(Some("twim")).contains("did you mean `Twin`")
    );
    let short = fractint::parse(&"a {\n.4 0 0 .4 0 0\n.4 0 0 .4 1 0 .5\n}".into(), None)
        .map(drop)
        .unwrap_err();
    assert!(short.to_string().contains("line 3: every row needs 6 numbers"));
}

#[test]
fn bad_files_name_the_cause_and_the_place() {
    let good = "[[map]]\nratio = 0.3\nshift = [0, 0]\n";
    let cases = [
        ("", "at least two maps"),
        ("[[map]]\nratio = 1\nshift = [1, 0]", "map 2: ratio: `1` is 1"),
        ("[[map]]\nratio = -0.1\nshift = [1, 0]", "strictly between 0 and 1"),
        ("[[map]]\nratio = 0.3\nshift = [1]", "map 2: mixed dimensions"),
        ("[[map]]\nration = 0.3", "line 5: unknown key `ration`; did you mean `ratio`?"),
        ("[[map]]\nratio = 1/3", "line 5: not valid TOML"),
        ("[[map]]\nratio = 0,3", "comma is ambiguous"),
        ("[[map]]\nratio = nan", "finite decimal"),
        ("[[map]]\nratio = 0.3\nRatio = 0.2", "two spellings"),
        ("[[map]]\nratio = '1/'\nshift = [1, 0]", "map 2: ratio: line 5"),
        ("[[map]]\nratio = 0.3", "exactly one of `shift` and `fixed_point`"),
        ("[[map]]\nratio = 0.3\nshift = []", "dimension 0"),
        ("[[map]]\nratio = 0.3\nshift = [1, 0]\nmirrors = [[0, 0]]", "zero vector"),
        ("[[map]]\nratio = 0.3\nshift = [1, 0]\nmirrors = [[1]]", "mixed dimensions"),
        (
            "[[map]]\nratio = 0.3\nshift = [1, 0]\nmirrors = [[1, 0]]\nreflect = true",
            "whole orthogonal part",
        ),
        ("[[map]]\nratio = 0.3\nshift = [1, 0]\ndegrees = 1\nradians = 1", "not both"),
        ("[[map]]\nratio = 0.3\nshift = [1, 0, 0]\ndegrees = 1", "map 2: mixed dimensions"),
        ("[parameters]\na = 'b'\nb = 'a'", "circle"),
        ("[parameters]\ns = 1", "cannot name a parameter"),
    ];
    for (rest, cause) in cases {
        let error = System::from_toml(&format!("{good}{rest}")).unwrap_err().to_string();
        assert!(error.contains(cause), "{rest}: {error}");
    }
    let in_space = "[[map]]\nratio = 0.3\nshift = [1, 0, 0]\n".repeat(2);
    for (rest, cause) in [("degrees = 1", "needs an `axis`"), ("reflect = true", "use `mirrors`")] {
        let error = System::from_toml(&format!("{in_space}{rest}")).unwrap_err().to_string();
        assert!(error.contains(cause), "{rest}: {error}");
    }
}

#[test]
fn bare_numbers_never_pass_through_a_float() {
    let text = "[parameters]\na = 'b/2'\nb = +0.600_000_000_000_000_000_000_2\n".to_string()
        + &"[[map]]\nratio = 'a'\nshift = [1e-400]\n".repeat(2);
    let map = &System::from_toml(&text).unwrap().maps[0];
    assert!(are_equal(&map.ratio, "3/10+1/10^22") && are_equal(&map.point[0], "1/10^400"));
}
