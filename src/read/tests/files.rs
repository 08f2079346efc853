use super::*;
use crate::read::files::rounding;
use crate::report::{maps::Describer, system_file};
use fastrand::Rng;

fn file(name: &str, text: &str) -> Result<System> {
    draft_of_text(name, &text.into())?.system()
}

/// A system of this map twice.
fn twice(keys: &str) -> Result<System> {
    System::from_toml(&format!(
        "[parameters]\n'λ' = 0.2\n{}",
        format!("[[map]]\n{keys}\n").repeat(2)
    ))
}

#[test]
fn matrices_and_complex_maps_keep_their_images() {
    let cases: [(&str, &[i32], &[&str]); 14] = [
        ("ratio = '-1/4'\nshift = 1", &[2], &["1/2"]),
        ("ratio = '-λ'\nreflect = true\nfixed_point = '1'", &[6], &["2"]),
        ("matrix = [[-0.25]]\nshift = 1", &[2], &["1/2"]),
        ("matrix = [['1/5', '-1/10'], ['1/10', '1/5']]\nshift = [1, 0]", &[10, 20], &["1", "5"]),
        ("matrix = [['-λ', 0], [0, '-λ']]\nfixed_point = [1, 0]", &[6, 5], &["0", "-1"]),
        (
            "matrix = [['λ/2', 'λ√3/2'], ['λ√3/2', '-λ/2']]\nshift = [0, 0]",
            &[0, 10],
            &["sqrt(3)", "-1"],
        ),
        (
            "matrix = [['√2/8', '-√2/8', 0], ['√2/8', '√2/8', 0], [0, 0, -0.25]]\nshift = [0, 0, 0]",
            &[8, 16, 4],
            &["-sqrt(2)", "3*sqrt(2)", "-1"],
        ),
        ("z = '(0.2+0.1i)*z + 1/2'", &[10, 20], &["1/2", "5"]),
        ("z = '(0.2+0.1i)*conj(z) - i'", &[10, 20], &["4", "-4"]),
        ("z = 'conj((1+i)z/4 + i)'", &[4, 8], &["-1", "-4"]),
        ("z = '(z - 1)/(1+i)^2'", &[3, 4], &["2", "-1"]),
        (r"z = '\lambda e^{i\pi/3} \bar z'", &[10, 0], &["1", "sqrt(3)"]),
        ("ratio = 0.5\nradians = 'atan(4/3)'\nshift = [0, 0]", &[10, 20], &["-5", "10"]),
        (
            "ratio = 0.5\nradians = '-atan(4/3)'\nreflect = true\nshift = [0, 0]",
            &[10, 20],
            &["-5", "-10"],
        ),
    ];
    for (keys, point, expected) in cases {
        assert_image(&twice(keys).unwrap_or_else(|e| panic!("{keys}: {e}")), point, expected);
    }
    let spiral =
        twice("matrix = [['cos(1)/3', '-sin(1)/3'], ['sin(1)/3', 'cos(1)/3']]\nshift = [0, 0]");
    assert!(Describer::new(&spiral.unwrap()).maps()[0].starts_with("ratio 1/3, rotate 1 radians"));
}

#[test]
fn random_similitudes_become_exactly_their_matrix() {
    let mut rng = Rng::with_seed(6);
    for _ in 0..samples::rounds(200) {
        let [a, c, p, q] = [(); 4].map(|()| rng.i32(-4..=4));
        let sign = rng.choice([-1, 1]).unwrap();
        let rows = match rng.bool() {
            true => vec![vec![a, -sign * c], vec![c, sign * a]],
            // The rotation by the quaternion (a, c, p, q), times its squared length.
            false => vec![
                vec![
                    a * a + c * c - p * p - q * q,
                    2 * (c * p - a * q),
                    2 * sign * (c * q + a * p),
                ],
                vec![
                    2 * (c * p + a * q),
                    a * a - c * c + p * p - q * q,
                    2 * sign * (p * q - a * c),
                ],
                vec![
                    2 * (c * q - a * p),
                    2 * (p * q + a * c),
                    sign * (a * a - c * c - p * p + q * q),
                ],
            ],
        };
        let text = |row: &Vec<i32>| Vec::from_iter(row.iter().map(|x| format!("{x}/100")));
        let texts: Vec<Vec<String>> = rows.iter().map(text).collect();
        let system = twice(&format!("matrix = {texts:?}\nshift = {:?}", vec![0; rows.len()]));
        if rows.iter().flatten().all(|x| *x == 0) {
            assert!(system.unwrap_err().to_string().contains("the matrix is zero"));
            continue;
        }
        let linear = system.unwrap().maps[0].similitude().linear();
        assert!(
            linear.entries().iter().zip(texts.concat()).all(|(x, y)| are_equal(x, &y)),
            "{rows:?}"
        );
    }
}

#[test]
fn bad_maps_name_the_cause() {
    for (keys, cause) in [
        (
            "matrix = [[0.5, 0], [0, 0.25]]\nshift = [0, 0]",
            "by about 0.500000 in one direction and 0.250000",
        ),
        (
            "matrix = [[0.3, 0.4], [0, 0]]\nshift = [0, 0]",
            "by about 0.500000 in one direction and 0.000000",
        ),
        (
            "matrix = [[0.3, 0], [0, '0.3+1e-40']]\nshift = [0, 0]",
            "not shown to be exactly a similitude",
        ),
        ("matrix = [[0.3, 0], [0]]\nshift = [0, 0]", "2 rows of 2"),
        ("matrix = [[0.3]]\nratio = 0.3\nshift = 0", "leave out `ratio`"),
        ("z = 'z/2'\nshift = [0, 0]", "leave out `shift`"),
        ("z = 'z^2'", "z: line 4: `z^2` is not of the form"),
        ("z = 'z/2+conj(z)/4'", "self-affine"),
        ("z = 'z/(i-i)'", "division"),
        ("z = '1/2'", "does not depend on z"),
        ("z = 'z*sqrt(i)'", "only `exp` and `conj`"),
        ("z = 'z/((1+i)^24)^24'", "limit"),
        ("ratio = 'atan(1/2)'\nshift = 0", "cannot hold this arctangent"),
        ("ratio = \"\\frac{1}{3}\"\nshift = 0", "single quotes"),
        ("ratio = \"\\sqrt{2}/4\"\nshift = 0", "single quotes"),
    ] {
        let error = twice(keys).unwrap_err().to_string();
        assert!(error.contains(cause), "{keys}: {error}");
    }
    let advises = |d: &str| {
        let error = twice(&format!("matrix = [[0.333, 0], [0, {d}]]\nshift = [0, 0]")).unwrap_err();
        error.to_string().contains("rounded")
    };
    assert!(advises("0.334") && !advises("0.25"));
}

#[test]
fn tables_are_read_however_they_are_laid_out() {
    let meant = System::from_toml(
        "map = [{ ratio = 0.25, shift = [0, 0] }, { ratio = 0.25, degrees = 90, shift = [0.75, 0.5] }]",
    );
    for (name, text) in [
        ("x.ifs", "A {\n1/4 0 0 1/4 0 0\n0 -.25 .25 0 3/4 .5\n}"),
        ("x.ifs", "; two maps\n.25 0 0 .25 0 0 .5\n0 −.25 +.25 0 .75 .5 .5"),
        ("-", "a b e c d f\n.25 0 0 0 .25 0\n0 -.25 .75 .25 0 .5"),
        ("x.csv", "0.25,0,0,0.25,0,0\n0,-0.25,0.25,0,0.75,0.5\n"),
        (
            "x.CSV",
            "sep=;\nTable 1\n\nmap;A;B;C;D;E;F;p\n1;0,25;0;0;0,25;0;0;50%\n;;;\n2;0;-0,25;0,25;0;0,75;0,5;50%",
        ),
        (
            "x.csv",
            ",a,b,c,d,e,f\n,\"0,25\",0,0,\"0,25\",0,0\n,0,-1/4,1/4,0,3/4,1/2\n,Source: a book",
        ),
        ("x.tsv", "2.5E-01\t0\t0\t0.25\t0\t0\t\n0\t-0.25\t0.25\t0\t0.75\t0.5\t"),
    ] {
        assert!(file(name, text).unwrap().is_same_as(meant.as_ref().unwrap()), "{text}");
    }
    for (name, text, cause) in [
        ("x.ifs", ".25 0 0 .25 0 0 .5\n.25 0 0 .25 1 .5", "line 2: the row has 6 numbers"),
        ("x.csv", "a,b,c,d,e,f\n\n1/4/2024,0,0,0.25,0,0", "line 3: `1/4/2024` is not a decimal"),
        ("x.csv", "a,b,c,d,e,f\n4-Jan,0,0,0.25,0,0", "line 2: `4-Jan` is not a decimal"),
        ("x.csv", "a,b,c,d,e,f\n0.25,,0,0.25,0,0", "line 2: a cell is empty"),
        ("x.csv", "a,b,c,d,e,f\n0,25,0,0,0,25,0,0", "line 2: the row has more cells"),
        ("x.csv", "0.25;0;0;0.25;1,250;0", "line 1: the comma in `1,250` is ambiguous"),
        ("x.csv", "0.25,0,0,0.25,0,0\n#REF!,#REF!,#REF!,#REF!,0,0", "line 2: `#REF!` is not"),
        ("x.csv", "a,b,tx,c,d,ty\n0.25,0,0,0,0.25,0", "line 1: a header must name"),
        ("x.csv", "a,b,c,d,e,f,a\n0.25,0,0,0.25,0,0,1", "two columns"),
    ] {
        let error = file(name, text).unwrap_err().to_string();
        assert!(error.contains(cause), "{text}: {error}");
    }
}

#[test]
fn fuzzed_files_never_panic_and_convert_to_the_same_maps() {
    let rounded = include_str!("../../../tests/inputs/rounded.ifs");
    let seeds = [
        ("x.ifs:gasket", FERN),
        ("x.ifs:twin", FERN),
        ("x.ifs:solid", FERN),
        ("x.ifs:koch", rounded),
        ("x.ifs:fractions", rounded),
        ("x.ifs", include_str!("../../../tests/inputs/bare-rows.ifs")),
        ("x.csv", include_str!("../../../examples/pinwheel.csv")),
        ("x.toml", include_str!("../../../examples/complex.toml")),
        ("x.toml", include_str!("../../../examples/spiral.toml")),
        ("x.toml", include_str!("../../../examples/twisted-tetrahedron.toml")),
    ];
    let strays: Vec<char> = "0-9.e,\"[]{}=\n;İ\0/iz\\\t".chars().collect();
    let (mut rng, mut read, rounds) = (Rng::with_seed(5), 0, samples::rounds(6000));
    for _ in 0..rounds {
        let (name, seed) = seeds[rng.usize(..seeds.len())];
        let mut text: Vec<char> = seed.chars().collect();
        for _ in 0..rng.usize(1..4) {
            let (at, from) = (rng.usize(..text.len()), rng.usize(..text.len()));
            match rng.u8(0..4) {
                0 => drop(text.drain(at..(at + rng.usize(1..9)).min(text.len()))),
                1 => text[at] = strays[rng.usize(..strays.len())],
                2 => text.insert(at, text[from]),
                _ => text.swap(at, from),
            }
        }
        let text = String::from_iter(text);
        let Ok(draft) = draft_of_text(name, &text.as_str().into()) else { continue };
        for system in
            [draft.system(), rounding::propose(&draft).draft.system()].into_iter().flatten()
        {
            let again = System::from_toml(&system_file::text(&system, std::slice::from_ref(&text)))
                .unwrap();
            assert!(again.is_same_as(&system), "{text}");
            read += 1;
        }
    }
    println!("files: {rounds} tried, {read} systems and proposals written and read back");
    assert!(read > 2000);
}
