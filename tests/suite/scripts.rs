//! `scripts/setup.sh`, and how the second checker finds its files.
#![cfg(unix)]

use super::*;
use std::os::unix::fs::{PermissionsExt, symlink};

/// Runs the script with nothing on the path but these stand-ins, so that it installs nothing.
#[track_caller]
fn setup(argument: &str, tools: &[(&str, &str)], exit: i32) -> String {
    let desk = Desk::new();
    for (name, body) in tools {
        let file = format!("bin/{name}");
        desk.write(&file, format!("#!/bin/sh\n{body}\n"));
        std::fs::set_permissions(desk.path(&file), PermissionsExt::from_mode(0o755)).unwrap();
    }
    let mut shell = Command::new("/bin/sh");
    shell.arg(root().join("scripts/setup.sh")).arg(argument).env("PATH", desk.path("bin"));
    Ran::expect(shell.current_dir(desk.path(".")).output().unwrap(), exit).err
}

#[test]
fn setup_says_what_to_install() {
    let err = setup("m4", &[("id", "echo 1000"), ("apt-get", "exit 1")], 1);
    assert!(
        err.contains("ask an administrator to run\n    apt-get install")
            && !err.contains("not found"),
        "{err}"
    );
    let err = setup("m4", &[("m4", "exit 1"), ("brew", "exit 0")], 1);
    assert!(err.contains("brew install m4") && err.contains("does not work"), "{err}");
    assert_eq!(setup("m4", &[("m4", "echo 42")], 0), "");
    for (version, is_warned) in [("8.16.1", false), ("8.20.0", true)] {
        let coqc = format!("echo The Coq Proof Assistant, version {version}");
        let err = setup("coq", &[("coqc", &coqc), ("brew", "exit 0")], 1);
        assert_eq!(err.contains("written for Coq 8.16"), is_warned, "{err}");
        assert!(err.contains("Interval is needed") && !err.contains("brew install"), "{err}");
    }
    let err = setup("python", &[("python3", "echo Python 3.9.2; exit 1")], 1);
    assert!(err.contains("3.10 or later is needed, and python3 is Python 3.9.2"), "{err}");
}

#[test]
fn both_checkers_find_the_same_files() {
    let desk = Desk::new();
    for name in [
        "a.json",
        "sub/deep/b.JSON",
        "sub/c.json.gz",
        ".hidden/d.json",
        ".git/e.json",
        ".packcert-1.tmp",
    ] {
        desk.write(&format!("all/{name}"), "text");
    }
    desk.write("all/sub/renamed", "\u{feff} {");
    desk.write("all/notes.txt", "text");
    symlink("..", desk.path("all/sub/circle")).unwrap();
    symlink("absent", desk.path("all/dangling")).unwrap();
    let first = desk.json("verify all", 2);
    let first: Vec<_> =
        first.as_array().unwrap().iter().map(|x| x["path"].as_str().unwrap()).collect();
    let list = "import pathlib, packcheck.files as f\nfor path, _ in f.find(pathlib.Path('all')): print(path)";
    let mut python = Command::new("python3");
    python.args(["-B", "-c", list]).env("PYTHONPATH", root().join("checker"));
    let second = Ran::expect(python.current_dir(desk.path(".")).output().unwrap(), 0).out;
    assert_eq!(first, Vec::from_iter(second.lines()));
    assert_eq!(first.len(), 6);
}
