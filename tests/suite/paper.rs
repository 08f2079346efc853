//! Theorems and tables in LaTeX.

use super::*;
use sha2::{Digest, Sha256};
use std::io::Write;

const HOSTILE: &str = r"\input{x} 50% $a_b^^M & #1 漢 é WWWWWWWWWWWWWW";

fn sha256(bytes: impl AsRef<[u8]>) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

/// The theorem of a certificate in the repository.
fn theorem(desk: &Desk, path: &str) -> String {
    desk.write("it.json", std::fs::read(root().join(path)).unwrap());
    desk.run("verify it.json --latex", 0).out
}

#[test]
fn a_theorem_ends_with_the_version_and_the_hash_of_its_file() {
    let desk = Desk::new();
    let made = desk.run("prove corners:r=1/4 --latex -o six.json", 0).out;
    assert!(made.contains(r"\mathcal{P}^s(E) = 6.") && made.contains(r"r = \frac{1}{4}"), "{made}");
    assert!(made.contains(&format!("packcert {}", env!("CARGO_PKG_VERSION"))));
    assert!(made.contains(&sha256(desk.read("six.json"))));
    assert_eq!(desk.run("verify six.json --latex", 0).out, made);

    let other = desk.read("six.json").replace('\n', "\r\n");
    desk.write("dos.json", &other);
    let read = desk.run("verify dos.json --latex", 0).out;
    assert!(read.contains(&sha256(&other)));
    let file = desk.path("dos.json");
    let proved = packcert::verify(&packcert::Certificate::read(&file).unwrap()).unwrap();
    let outcome = packcert::Outcome::from(proved);
    assert_eq!(outcome.to_latex_theorem(Some(&file)).unwrap(), read);
    desk.sample("crude", "crude.json");
    assert!(outcome.to_latex_theorem(Some(&desk.path("crude.json"))).is_err());

    assert!(desk.run("certify cantor:r=1/4 --latex", 0).err.contains("is not saved"));
    desk.refuses("verify six.json --latex --json", "not both");
    assert_eq!(desk.run("verify six.json --latex --measure H", 1).out, "");
}

#[test]
fn a_theorem_states_only_what_is_proved() {
    let desk = Desk::new();
    desk.run("certify gasket:r=0.42 --digits 4 -o g.json", 0);
    let stated = |claim: &str, exit| {
        let text = desk.run(&format!("verify g.json --latex --claim {claim}"), exit).out;
        text.split_once("Then").unwrap().1.split_once(r"\end{theorem}").unwrap().0.to_string()
    };
    assert!(stated("P<4", 0).contains(r"\mathcal{P}^s(E) < 4"));
    assert!(stated("P<3", 1).contains(r"\mathcal{P}^s(E) \ge 3"));
    assert!(stated("5", 1).contains(r"\mathcal{P}^s(E) < 5"));
    assert!(!stated("3.62918944", 0).contains("3.62918944"));
    assert!(!stated("P<3.62918944", 3).contains("3.62918944"));

    let strict = theorem(&desk, "certificates/gasket-strict-range.json");
    assert!(strict.contains(r"Let $1/3 < r \le 0.49$") && strict.contains(r"^s(E) > \left("));
    let open = theorem(&desk, "certificates/gasket-hausdorff-range.json");
    assert!(open.contains(r"Let $0 < r \le 1/3$") && open.contains(r"\mathcal{H}^s(E) = 1."));
    assert!(!open.contains("where $r ="));
    let refuted = desk.run("verify it.json --latex --claim 2", 1).out;
    assert!(refuted.contains(r"< 2 \quad\text{if } r = "), "{refuted}");
}

#[test]
fn a_gap_stays_out_of_the_range() {
    let desk = Desk::new();
    let [mut first, second] = ["1/10..1/8", "(1/5,1/4]"].map(|range| {
        desk.run(&format!("prove cantor --for r={range} -o part.json"), 0);
        desk.read("part.json").parse::<Value>().unwrap()
    });
    first["family"]["parts"].as_array_mut().unwrap().push(second["family"]["parts"][0].clone());
    first["family"]["asked"] = serde_json::json!(second["family"]["asked"]);
    (first["lower"], first["upper"]) = ("1".into(), "9".into());
    desk.write("both.json", first.to_string());
    let text = desk.run("verify both.json --latex", 0).out;
    let range = text.lines().find(|line| line.starts_with("Let ")).unwrap();
    assert!(range.contains("$, or $") && range.contains(r"< r \le"), "{range}");
}

#[test]
fn the_latex_compiles_in_amsart_and_fits_its_page() {
    let desk = Desk::new();
    let mut body = String::new();
    for name in ["polygon-7-range", "twisted-tetrahedron-exact", "gasket-1_4-1000-digits"] {
        body += &theorem(&desk, &format!("certificates/{name}.json"));
    }
    for name in ["box", "band", "irrational-end", "strict-range"] {
        body += &theorem(&desk, &format!("tests/frozen/format-4/{name}.json"));
    }
    body += &desk.run("estimate gasket:r=0.42 --levels 4 --format latex", 0).out;
    let mut odd: Value = desk.sample("turning", "odd.json").parse().unwrap();
    odd["system"]["name"] = HOSTILE.into();
    desk.write("a_b%#漢.json", odd.to_string());
    body += &desk.run("verify a_b%#漢.json --latex --unit-diameter", 0).out;
    desk.run("certify cantor:r=1/4 --measure all --digits 12 -o all", 0);
    body += &desk.run("table all a_b%#漢.json --format latex", 0).out;
    desk.run(&format!("sweep cantor --vary r=0.1..0.6 --steps 5 --claim {F} -o few"), 1);
    desk.run(&format!("sweep cantor --vary r=0.1..0.3 --steps 40 --claim {F} -o many"), 0);
    let many = desk.read("many/table.tex");
    assert!(!many.contains("note") && many.contains(r"\frac{2 \left(1 - r"), "{many}");
    body += &(desk.read("few/table.tex") + &many);
    assert!(!body.contains(r"\input") && !body.contains('漢'));

    let page = format!("\\documentclass{{amsart}}\n\\begin{{document}}\n{body}\\end{{document}}\n");
    desk.write("note.tex", page);
    let mut pdflatex = Command::new("pdflatex");
    pdflatex.args(["-interaction=nonstopmode", "-halt-on-error", "note.tex"]);
    let Ok(ran) = pdflatex.current_dir(desk.path("")).output() else {
        // Unlike `eprintln`, this is shown although the test passes.
        return writeln!(std::io::stderr(), "no pdflatex, so the LaTeX is not compiled").unwrap();
    };
    let log = String::from_utf8_lossy(&ran.stdout);
    assert!(
        ran.status.success() && !log.contains("Overfull") && !log.contains("too large"),
        "{log}"
    );
}

#[test]
fn the_citation_names_this_release() {
    let read = |name: &str| std::fs::read_to_string(root().join(name)).unwrap();
    let version = env!("CARGO_PKG_VERSION");
    assert!(read("CITATION.cff").contains(&format!("\nversion: {version}\n")));
    assert!(read("README.md").contains(&format!("version {version}")));
}
