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
    assert!(out.contains("10 of 10 certificates are valid"));
    for (file, value) in [("spiral.toml", "3.138801"), ("twisted-tetrahedron.toml", "7.715441")] {
        desk.write(file, std::fs::read(frozen.join(file)).unwrap());
        assert_encloses(&desk.json(&format!("certify {file}"), 0), &number(value), &unit(value));
    }
}
