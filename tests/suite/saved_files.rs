//! Files as people save them.

use super::*;

fn encodings(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{text}");
    vec![
        marked.clone().into_bytes(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.replace('\n', "\r\n").into_bytes(),
        format!("\n  {}", text.replace('\n', " \t\n")).into_bytes(),
    ]
}

#[test]
fn system_files_give_the_same_result_however_they_are_saved() {
    let desk = Desk::new();
    for (file, entry) in [("spiral.toml", ""), ("fractint.ifs", ":Pinwheel")] {
        let line = format!("certify {file}{entry} --digits 4");
        let (clean, text) = (desk.json(&line, 0), desk.read(file));
        let comment: &[u8] = if entry.is_empty() { b"# Mor\xe1n\n" } else { b"; Mor\xe1n\n" };
        let legacy = [comment, text.replace(|c: char| !c.is_ascii(), "").as_bytes()].concat();
        let shouted = text.replace("ratio", "Ratio").replace("[[map]]", "[[ MAP ]]").into_bytes();
        for bytes in encodings(&text).into_iter().chain([legacy, shouted]) {
            desk.write(file, bytes);
            assert_eq!(desk.json(&line, 0), clean);
        }
    }
}

#[test]
fn a_name_in_a_legacy_code_page_is_read() {
    let desk = Desk::new();
    let maps = "[[map]]\nratio = 0.3\nshift = [0]\n[[map]]\nratio = 0.3\nshift = [1]";
    desk.write("old.toml", [b"name = 'Mor\xe1n'\n", maps.as_bytes()].concat());
    assert_eq!(desk.json("certify old.toml", 0)["system"]["name"], "Morán");
}

#[test]
fn certificates_give_the_same_result_however_they_are_saved() {
    let desk = Desk::new();
    let text = desk.sample("induction", "saved.json");
    let clean = desk.json("verify saved.json", 0);
    for bytes in encodings(&text) {
        desk.write("saved.json", bytes);
        assert_eq!(desk.json("verify saved.json", 0), clean);
    }
}

#[test]
fn formulas_may_be_pasted() {
    let made = Desk::new().json("prove ~Gasket:~R~=~1/4 --claim (2(1~−~r)/r)**s·ln(exp(1))", 3);
    assert_eq!(made["claim"]["verdict"], "consistent");
    assert_encloses(&made, &formula(3, "1/4"), &number("0"));
}

#[test]
fn a_fractint_file_says_how_it_was_read() {
    let err = Desk::new().run("certify fractint.ifs:Dust", 0).err;
    assert!(err.contains("taken exactly") && err.contains("probabilities are ignored"));
}

#[test]
fn frozen_files_still_open() {
    let (desk, frozen) = (Desk::new(), root().join("tests/frozen/format-1"));
    let out = Ran::expect(desk.command("verify").arg(&frozen).output().unwrap(), 0).out;
    assert!(out.contains("11 of 11 certificates are valid"));
    for (file, value) in [("spiral.toml", "3.138801"), ("twisted-tetrahedron.toml", "7.715441")] {
        desk.write(file, std::fs::read(frozen.join(file)).unwrap());
        assert_encloses(&desk.json(&format!("certify {file}"), 0), &number(value), &unit(value));
    }
}

#[test]
fn a_guessed_character_is_never_part_of_a_number() {
    let desk = Desk::new();
    desk.input("mac-roman.toml");
    let maps = b"[[map]]\nratio\xa0= 0.3\nshift = [0]\n[[map]]\nratio = 0.3\nshift = ['2";
    desk.write("space.toml", [&maps[..], b"\xa0']"].concat());
    desk.write("rows.ifs", b"a {\n.3 0 0 .3 0 0 1\n.3 0 0 .3 1\xa00 1\n}");
    for (file, line) in [("mac-roman.toml", 6), ("space.toml", 6), ("rows.ifs", 3)] {
        desk.refuses(&format!("certify {file}"), &format!("line {line}: the file is not valid"));
    }
    desk.write("indented.toml", [&maps[..], b"']"].concat());
    desk.run("certify indented.toml", 0);
    desk.input("other-parameter.json");
    let text = desk.read("other-parameter.json");
    let (start, end) = text.split_once("\"4\"").unwrap();
    desk.write("old.json", [start.as_bytes(), b"\"4\xb9\"", end.as_bytes()].concat());
    let err = desk.run("verify old.json", 2).err;
    assert!(err.contains("save it as UTF-8") && err.contains("line 5"), "{err}");
}

#[test]
fn a_bare_value_must_be_a_number() {
    let desk = Desk::new();
    let file =
        |x| format!("[[map]]\nratio = 0.3\nshift = [0]\n[[map]]\nratio = 0.3\nshift = [{x}]");
    for value in ["1_0-2", "1_2pi", "1_0*2", "1.0_1-2", "1e1_0-2", "1_0/3"] {
        desk.write("bare.toml", file(value));
        desk.refuses("certify bare.toml", "line 6");
    }
    for value in ["1_0", "+1_0.2_5e-0_1", "-3E2"] {
        desk.write("bare.toml", file(value));
        desk.run("certify bare.toml", 0);
    }
}

#[test]
fn an_exponent_that_could_be_a_parameter_is_refused() {
    let desk = Desk::new();
    desk.input("parameter-e.toml");
    desk.refuses("certify parameter-e.toml", "line 10: `2e+1` is ambiguous");
    let text = desk.read("parameter-e.toml");
    desk.write("e1.toml", text.replace("2e+1", "2e1").replace("]\ne =", "]\ne1 = 1\ne ="));
    desk.refuses("certify e1.toml", "`2e1` is ambiguous");
    // A bare number is a number, and so is what the certificate then holds.
    desk.write("e.toml", text.replace("\"2e+1\"", "2e+1"));
    let made = desk.json("certify e.toml -o e.json", 0);
    assert_eq!(made["system"]["maps"][1]["shift"][0], "2e+1");
    desk.write("twenty.toml", text.replace("2e+1", "20"));
    desk.run("verify e.json --system twenty.toml", 0);
    for line in [
        "certify e.toml --claim 2e+1",
        "certify e.toml --set e=2e-1",
        "prove e.toml --claim 2e+1",
        "prove e.toml --for e=0.1..0.2 --claim 2e+1",
        "verify e.json --claim 2e+1",
        "compare e.json 2e+1",
        "sweep e.toml --vary e=0.1,2e-1 -o all",
        "sweep e.toml --vary e=0.1,0.2 --claim 2e+1 -o all",
        "estimate e.toml --levels 3 --gap 2e-1",
    ] {
        assert!(desk.run(line, 2).err.contains("is ambiguous"), "{line}");
    }
}
