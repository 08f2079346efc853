//! Degrees, radians, and the inverse functions.

use super::*;

/// Writes a system whose first map has this key.
fn turning(desk: &Desk, name: &str, key: &str) {
    let maps = format!(
        "[[map]]\nratio = 0.2\n{key}\nshift = [0, 0]\n[[map]]\nratio = 0.2\nshift = [1, 0]"
    );
    desk.write(name, format!("parameters.a = 60\n{maps}"));
}

#[test]
fn an_angle_in_the_wrong_unit_is_noted_and_keeps_its_meaning() {
    let desk = Desk::new();
    desk.input("degrees-with-pi.toml");
    let Ran { out, err } = desk.run("convert degrees-with-pi.toml", 0);
    assert!(
        out.contains("degrees = \"pi/3\"") && err.contains("about 1.0472 degrees"),
        "{out}{err}"
    );
    for (key, note) in [
        ("radians = 60", "use the key `degrees`"),
        ("radians = '-a'", "use the key `degrees`"),
        ("degrees = 'acos(1/2)'", "use the key `radians`"),
        ("radians = 'cos(60)'", "write `cos(60°)`"),
        ("radians = 'sin(a)'", "write `sin(a°)`"),
    ] {
        turning(&desk, "a.toml", key);
        assert!(desk.run("convert a.toml", 0).err.contains(note), "{key}");
    }
    for key in ["radians = 2", "degrees = '180/pi'", "degrees = 3", "radians = 'cos(a°)'"] {
        turning(&desk, "a.toml", key);
        assert_eq!(desk.run("convert a.toml", 0).err, "", "{key}");
    }
    let made = desk.run("certify cantor:r=1/3 --claim cos(60) -o out.json", 1);
    assert!(made.out.contains("write `cos(60°)`"));
    for (line, exit) in [
        ("verify out.json --claim cos(60)", 1),
        ("compare cos(60) 1", 0),
        ("sweep cantor --vary r=cos(70)/2 -o all", 0),
    ] {
        assert!(desk.run(line, exit).err.contains("in radians"), "{line}");
    }
}

#[test]
fn spellings_of_one_angle_give_one_system() {
    let desk = Desk::new();
    for keys in [
        ["degrees = 60", "degrees = '60°'", "radians = 'a°'", "radians = 'acos(1/2)'"],
        [
            "degrees = 180",
            "radians = 'ArcCos[-1]'",
            "radians = '2asin(1)'",
            "radians = '180^\\circ'",
        ],
        [
            "radians = 'atan(4/3)'",
            "radians = 'acos(0.6)'",
            "radians = 'arcsin(0.8)'",
            "radians = 'pi - acos(-0.6)'",
        ],
        [
            "radians = '2atan(4/3)'",
            "radians = '2acos(0.6)'",
            "radians = 'acos(-7/25)'",
            "radians = 'pi/2 - asin(-7/25)'",
        ],
    ] {
        turning(&desk, "first.toml", keys[0]);
        desk.run("certify first.toml --digits 1 -o out.json", 0);
        for key in &keys[1..] {
            turning(&desk, "other.toml", key);
            desk.run("verify out.json --system other.toml", 0);
        }
    }
}

#[test]
fn formulas_take_degree_signs_and_inverse_functions() {
    let desk = Desk::new();
    for (formula, value) in [
        ("cos(60°)", "0.50000000000..."),
        ("\\sin~30^{\\circ}", "0.50000000000..."),
        ("acos(1/3)", "1.23095941734..."),
        ("\\arcsin(1/3)", "0.33983690945..."),
        ("acos(-0.9)", "2.69056584179..."),
    ] {
        assert_eq!(desk.json(&format!("compare {formula} {value}"), 0)["larger"], Value::Null);
    }
    desk.refuses("compare cos(180/7°) 1", "ambiguous");
    desk.refuses("compare °+1 1", "column 1");
    desk.run("compare acos(2) 1", 2);
    desk.refuses(&format!("compare {}0{} 1", "asin(".repeat(40), ")".repeat(40)), "limit");
    desk.input("golden-dragon.toml");
    let out = desk.run("convert golden-dragon.toml", 0).out;
    assert!(out.contains("about 32.89") && out.contains("about 133.01"), "{out}");
}
