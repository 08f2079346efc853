//! The tables of `docs/performance.md`: `make bench`, or `make bench ROWS=TEXT` for the rows that
//! contain TEXT. Each figure is for a whole process. Quick rows give the median of five runs.
//!
//! `PACKCERT_BASE` may name another build, to time in the same run.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;
use wait4::Wait4;

const CURRENT: &str = env!("CARGO_BIN_EXE_packcert");

const SEPARATED: [(&str, u32); 15] = [
    ("gasket:r=1/3", 12),
    ("gasket:r=0.42", 12),
    ("gasket:r=0.42", 16),
    ("gasket:r=0.45", 10),
    ("gasket:r=0.49", 7),
    ("gasket:r=0.34", 40),
    ("corners:r=1/3", 12),
    ("corners:r=0.4", 8),
    ("cube:n=3,r=1/10", 30),
    ("polygon:n=12,r=0.08", 30),
    ("spiral.toml", 100),
    ("rectangle.toml", 100),
    ("gasket:r=1/4", 100),
    ("gasket:r=1/4", 1000),
    ("hundred-maps.toml", 12),
];

const HARDER: [(&str, u32); 17] = [
    ("corners:r=0.49", 5),
    ("corners:r=0.26 --no-contact", 30),
    ("thousand-maps.toml", 8),
    ("cantor:r=0.49999", 10),
    ("gasket:r=0.4999", 7),
    ("gasket:r=1/2", 5),
    ("gasket:r=1/2 --measure centred", 5),
    ("polygon:n=5,r=(3-sqrt(5))/2", 6),
    ("polygon:n=5,r=(3-sqrt(5))/2 --measure centred", 4),
    ("vicsek", 10),
    ("vicsek --measure centred", 6),
    ("carpet", 3),
    ("carpet --measure centred", 2),
    ("koch", 10),
    ("koch --measure centred", 7),
    ("gasket:r=0.42 --measure centred", 8),
    ("cantor:r=1/3 --measure centred", 1000),
];

const PROFILES: [(&str, u32); 8] = [
    ("sierpinski", 8),
    ("sierpinski", 10),
    ("sierpinski --measure C", 9),
    ("carpet", 6),
    ("carpet --measure C", 5),
    ("pentagasket --measure C", 6),
    ("gasket:r=0.42", 20),
    ("pedal.toml", 4),
];

const HAUSDORFF: [(&str, u32); 12] = [
    ("gasket:r=1/2 --measure H", 3),
    ("koch --measure H", 4),
    ("corners:r=1/3 --measure H", 5),
    ("gasket:r=0.42 --measure H", 4),
    ("vicsek --measure H", 3),
    ("polygon:n=5,r=(3-sqrt(5))/2 --measure H", 3),
    ("cube:n=3,r=1/3 --measure H", 2),
    ("carpet --measure H", 1),
    ("digits:base=4,set=0~1~3 --measure H", 50),
    ("digits:base=5,set=0~1~4 --measure H", 50),
    ("line-fifths.toml --measure H", 50),
    ("gasket:r=1/5 --measure H", 50),
];

const TURNING: [(&str, u32); 8] = [
    ("turning.toml", 8),
    ("turning.toml --measure H", 4),
    ("pedal.toml", 3),
    ("pedal.toml --measure H", 1),
    ("gasket:r=1/2", 3),
    ("arrowhead.toml", 3),
    ("pentigree.toml --measure C", 2),
    ("pinwheel-fractal.csv", 2),
];

const SPHERICAL: [(&str, u32); 3] =
    [("sierpinski --measure S", 3), ("dust --measure S", 6), ("koch --measure S", 4)];

/// These get `--digits 2 --time-limit 20`, and the row is the upper bound on H over the lower.
const FAT: [&str; 10] = [
    "carpet",
    "pentaflake.toml",
    "quad32.toml",
    "jerusalem-cross.toml",
    "quad18.toml",
    "monkeys-tree.toml",
    "pyramid.toml",
    "icosahedron.toml",
    "koch-surface.toml",
    "menger",
];

const COMMANDS: [&str; 17] = [
    "estimate gasket:r=0.42 --levels 9 --literal",
    "estimate gasket:r=0.42 --levels 9",
    "estimate gasket:r=0.42 --levels 12",
    "estimate gasket:r=0.42 --levels 16",
    "certify gasket:r=1/4 --digits 1000 --no-contact",
    "sweep gasket --vary r=0.05..0.40 --steps 49 -o sweep",
    "prove polygon:n=8,r=1/10",
    "prove gasket --for r=0..1/3",
    "prove gasket:r=0.3 --measure C",
    "prove digits:base=4,set=0~1~3 --measure H",
    "prove gasket --measure H --for r=0..1/3",
    "prove gasket --measure C --for r=0..0.277",
    "prove corners --for r=0..sqrt(2)/4",
    "prove gasket --for r=(1/3,0.49] --claim P>(2(1-r)/r)^s",
    "certify gasket --for r=0.35..0.45",
    "certify gasket --measure H --for r=0.36..0.45 --claim H<1",
    "prove two-maps.toml --for a=1/20..2/5 --for b=1/20..2/5",
];

struct Run {
    seconds: f64,
    mebibytes: u64,
}

/// The arguments are split at spaces, and `~` stands for a space within one. A run that fails
/// gives nothing.
fn run_once(binary: &str, directory: &Path, arguments: &str) -> Option<Run> {
    let start = Instant::now();
    let mut command = Command::new(binary);
    let words = arguments.split(' ').map(|word| word.replace('~', " "));
    command.args(words).arg("--json").current_dir(directory);
    #[allow(clippy::zombie_processes, reason = "wait4 reaps it")]
    let mut child = command.stdout(Stdio::null()).spawn().unwrap();
    let used = child.wait4().unwrap();
    let seconds = start.elapsed().as_secs_f64();
    let _ = std::fs::remove_dir_all(directory.join("sweep"));
    // A run that a limit of its own stops has a result too.
    let is_stopped = arguments.contains("--time-limit") && used.status.code() == Some(3);
    (used.status.success() || is_stopped)
        .then_some(Run { seconds, mebibytes: used.rusage.maxrss >> 20 })
}

fn run(binary: &str, directory: &Path, arguments: &str) -> Option<Run> {
    let mut runs = vec![run_once(binary, directory, arguments)?];
    if runs[0].seconds < 1.0 {
        runs.extend((0..4).filter_map(|_| run_once(binary, directory, arguments)));
    }
    runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    Some(runs.swap_remove(runs.len() / 2))
}

fn time(run: &Run) -> String {
    match run.seconds {
        ..1.0 => format!("{:.0} ms", run.seconds * 1000.0),
        _ => format!("{:.1} s", run.seconds),
    }
}

fn write_systems(directory: &Path) {
    let maps = |ratio: &str, points: Vec<String>| -> String {
        let map = |point| format!("[[map]]\nratio = '{ratio}'\nfixed_point = [{point}]\n");
        points.iter().map(map).collect()
    };
    for (name, text) in [
        ("spiral.toml", include_str!("../examples/spiral.toml").into()),
        ("rectangle.toml", include_str!("../examples/rectangle.toml").into()),
        ("turning.toml", include_str!("../tests/inputs/turning.toml").into()),
        ("pedal.toml", include_str!("../tests/inputs/pedal.toml").into()),
        ("arrowhead.toml", include_str!("../tests/inputs/arrowhead.toml").into()),
        ("pentigree.toml", include_str!("../tests/inputs/pentigree.toml").into()),
        ("pinwheel-fractal.csv", include_str!("../tests/inputs/pinwheel-fractal.csv").into()),
        ("line-fifths.toml", include_str!("../examples/line-fifths.toml").into()),
        ("two-maps.toml", include_str!("../examples/two-maps.toml").into()),
        ("hundred-maps.toml", maps("1/200", (0..100).map(|k| format!("'{k}/99'")).collect())),
        ("thousand-maps.toml", maps("1/2000", (0..1000).map(|k| format!("'{k}/999'")).collect())),
    ] {
        std::fs::write(directory.join(name), text).unwrap();
    }
    for name in FAT.iter().filter(|name| name.ends_with(".toml")) {
        let inputs = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/inputs");
        std::fs::copy(inputs.join(name), directory.join(name)).unwrap();
    }
}

fn heading(columns: &[&str]) {
    println!("\n| {} |\n| --- |{}", columns.join(" | "), " ---: |".repeat(columns.len() - 1));
}

fn main() {
    let filter = std::env::args().skip(1).find(|word| !word.starts_with('-')).unwrap_or_default();
    let base = std::env::var("PACKCERT_BASE").ok().filter(|path| !path.is_empty());
    let directory = tempfile::tempdir().unwrap();
    let directory = directory.path();
    write_systems(directory);
    let current = |arguments: &str| run(CURRENT, directory, arguments).expect(arguments);
    let more = Vec::from_iter(base.as_ref().map(|_| "base over this"));
    let against =
        |arguments: &str, own: &Run| match base.as_ref().map(|x| run(x, directory, arguments)) {
            Some(Some(old)) => format!(" {:.2} |", old.seconds / own.seconds),
            Some(None) => " fails |".into(),
            None => String::new(),
        };

    for rows in [&SEPARATED[..], &HARDER, &PROFILES, &HAUSDORFF, &SPHERICAL, &TURNING] {
        heading(
            &[&["system", "digits", "certify", "memory", "verify", "file"][..], &more].concat(),
        );
        for (system, digits) in rows {
            let arguments = format!("certify {system} --digits {digits} -o out.json");
            if !arguments.contains(&filter) {
                continue;
            }
            let made = current(&arguments);
            println!(
                "| `{}` | {digits} | {} | {} MiB | {} | {:.0} kB |{}",
                system.replace('~', " "),
                time(&made),
                made.mebibytes,
                time(&current("verify out.json --work-limit 1000000000000")),
                directory.join("out.json").metadata().unwrap().len() as f64 / 1000.0,
                against(&arguments, &made)
            );
        }
    }

    heading(&["system", "upper over lower", "memory", "file"]);
    for system in FAT {
        let arguments =
            format!("certify {system} --measure H --digits 2 --time-limit 20 -o fat.json");
        if arguments.contains(&filter) {
            let (made, path) = (current(&arguments), directory.join("fat.json"));
            let text = std::fs::read_to_string(&path).unwrap();
            let certificate: serde_json::Value = text.parse().unwrap();
            let bound = |key: &str| certificate[key].as_str().unwrap().parse::<f64>().unwrap();
            let (ratio, size) = (bound("upper") / bound("lower"), text.len() / 1000);
            println!("| `{system}` | {ratio:.3} | {} MiB | {size} kB |", made.mebibytes);
            std::fs::remove_file(path).unwrap();
        }
    }

    heading(&[&["command", "time", "memory"][..], &more].concat());
    for arguments in COMMANDS.iter().filter(|arguments| arguments.contains(&filter)) {
        let done = current(arguments);
        let (time, memory) = (time(&done), done.mebibytes);
        println!("| `{arguments}` | {time} | {memory} MiB |{}", against(arguments, &done));
    }
}
