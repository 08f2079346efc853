//! Tests of the command, as a user runs it.

mod all_measures;
mod angles;
mod bad_input;
mod centred;
mod certify;
mod claims;
mod convert;
mod estimate;
mod export;
mod extremes;
mod families;
mod figures;
mod going_on;
mod hausdorff;
mod limits;
mod misreading;
mod named;
mod notation;
mod pages;
mod paper;
mod pictures;
mod printed;
mod project;
mod prove;
mod saved_files;
mod saving;
mod scripts;
mod shell;
mod spherical;
mod sweep;
mod table;
mod touching;
mod turning;
mod unit_diameter;
mod verify;

use rug::{Float, Rational};
use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

/// The formula of the paper.
const F: &str = "(2*(1-r)/r)^s";

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// A scratch directory, with a copy of the example systems, in which commands run.
struct Desk(tempfile::TempDir);

impl Desk {
    fn new() -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        for entry in root().join("examples").read_dir().unwrap().map(Result::unwrap) {
            std::fs::copy(entry.path(), desk.0.path().join(entry.file_name())).unwrap();
        }
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// Copies a frozen certificate here, as `name`.
    fn sample(&self, frozen: &str, name: &str) -> String {
        let path = root().join(format!("tests/frozen/format-1/{frozen}.json"));
        self.write(name, std::fs::read(path).unwrap());
        self.read(name)
    }

    /// Copies a file of `tests/inputs` here.
    fn input(&self, name: &str) {
        self.write(name, std::fs::read(root().join("tests/inputs").join(name)).unwrap());
    }

    /// The arguments are split at spaces. A `~` stands for a space within one.
    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_packcert"));
        command.args(line.split(' ').map(|word| word.replace('~', " "))).current_dir(self.0.path());
        command
    }

    #[track_caller]
    fn run(&self, line: &str, exit: i32) -> Ran {
        Ran::expect(self.command(line).output().unwrap(), exit)
    }

    #[track_caller]
    fn json(&self, line: &str, exit: i32) -> Value {
        self.run(&format!("{line} --json"), exit).out.parse().unwrap()
    }

    /// Asserts that the command exits 2, prints no result, and names the cause.
    #[track_caller]
    fn refuses(&self, line: &str, cause: &str) {
        let Ran { out, err } = self.run(line, 2);
        assert!(out.is_empty() && err.contains(cause), "expected `{cause}` in: {err}");
    }
}

struct Ran {
    out: String,
    err: String,
}

impl Ran {
    #[track_caller]
    fn expect(output: Output, exit: i32) -> Self {
        let [out, err] = [output.stdout, output.stderr].map(|x| String::from_utf8(x).unwrap());
        assert_eq!(output.status.code(), Some(exit), "{out}{err}");
        Self { out, err }
    }
}

fn number(text: &str) -> Float {
    Float::with_val(4000, Float::parse(text).unwrap())
}

fn field(object: &Value, key: &str) -> Float {
    number(object[key].as_str().unwrap())
}

/// One unit in the last place of a decimal.
fn unit(text: &str) -> Float {
    number(&format!("1e-{}", text.split_once('.').map_or(0, |(_, places)| places.len())))
}

/// Asserts that the bounds of a result hold a value, give or take `error`.
#[track_caller]
fn assert_encloses(result: &Value, value: &Float, error: &Float) {
    let (lower, upper) = (field(result, "lower") - error, field(result, "upper") + error);
    assert!(lower <= *value && *value <= upper, "{value:.20} is outside {result}");
}

#[track_caller]
fn assert_digits(result: &Value, digits: u32) {
    let (lower, upper) = (field(result, "lower"), field(result, "upper"));
    assert!((upper - &lower) / lower <= number(&format!("1e-{digits}")), "{result}");
}

/// (2(1 − r)/r)^s for `maps` maps of ratio r, worked out without packcert.
fn formula(maps: u32, ratio: &str) -> Float {
    let r = Float::with_val(4000, ratio.parse::<Rational>().unwrap());
    let s = Float::with_val(4000, maps).ln() / -r.clone().ln();
    let base: Float = (1 - r.clone()) * 2 / r;
    (base.ln() * s).exp()
}

/// Waits for something that another process does. The bound only keeps a fault from hanging.
fn wait_until(mut happened: impl FnMut() -> bool) {
    for _ in 0..60_000 {
        if happened() {
            return;
        }
        std::thread::sleep(std::time::Duration::from_millis(2));
    }
    panic!("it never happened");
}
