//! The tables of `docs/performance.md`: `make bench`, or `cargo bench --bench table -- TEXT` for the rows
//! that contain TEXT. Each figure is for a whole process. Quick rows give the median of five runs.

use serde_json::Value;
use std::io::Read;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;
use wait4::Wait4;

const CERTIFY: [(&str, u32); 16] = [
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
    ("gasket-0.42.toml", 12),
];

struct Run {
    seconds: f64,
    mebibytes: u64,
    output: Value,
}

fn run_once(directory: &Path, arguments: &str) -> Run {
    let start = Instant::now();
    let mut command = Command::new(env!("CARGO_BIN_EXE_packcert"));
    command.args(arguments.split(' ')).arg("--json").current_dir(directory);
    #[allow(clippy::zombie_processes, reason = "wait4 reaps it")]
    let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
    let mut output = String::new();
    child.stdout.take().unwrap().read_to_string(&mut output).unwrap();
    let used = child.wait4().unwrap();
    let seconds = start.elapsed().as_secs_f64();
    assert!(used.status.success(), "packcert {arguments}: {}", used.status);
    let _ = std::fs::remove_dir_all(directory.join("sweep"));
    Run { seconds, mebibytes: used.rusage.maxrss >> 20, output: output.parse().unwrap() }
}

fn run(directory: &Path, arguments: &str) -> Run {
    let mut runs = vec![run_once(directory, arguments)];
    if runs[0].seconds < 2.0 {
        runs.extend((0..4).map(|_| run_once(directory, arguments)));
    }
    runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    runs.swap_remove(runs.len() / 2)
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
    let triangle = ["0, 0", "1, 0", "0.5, 'sqrt(3)/2'"].map(String::from).into();
    for (name, text) in [
        ("spiral.toml", include_str!("../examples/spiral.toml").into()),
        ("rectangle.toml", include_str!("../examples/rectangle.toml").into()),
        ("hundred-maps.toml", maps("1/200", (0..100).map(|k| format!("'{k}/99'")).collect())),
        ("gasket-0.42.toml", maps("0.42", triangle)),
    ] {
        std::fs::write(directory.join(name), text).unwrap();
    }
}

fn main() {
    let filter = std::env::args().skip(1).find(|word| !word.starts_with('-')).unwrap_or_default();
    let directory = tempfile::tempdir().unwrap();
    let directory = directory.path();
    write_systems(directory);

    println!(
        "| system | digits | certify | on one thread | verify | memory | cylinders | certificate |"
    );
    println!("| --- | ---: | ---: | ---: | ---: | ---: | ---: | ---: |");
    for (system, digits) in CERTIFY {
        let arguments = format!("certify {system} --digits {digits} -o out.json");
        if !arguments.contains(&filter) {
            continue;
        }
        let (made, alone) =
            (run(directory, &arguments), run(directory, &format!("{arguments} --threads 1")));
        let checked = run(directory, "verify out.json");
        let cylinders =
            ["search", "check"].map(|part| made.output["cylinders"][part].as_u64().unwrap());
        println!(
            "| `{system}` | {digits} | {} | {} | {} | {} MiB | {:.1e} | {:.1} kB |",
            time(&made),
            time(&alone),
            time(&checked),
            made.mebibytes,
            (cylinders[0] + cylinders[1]) as f64,
            directory.join("out.json").metadata().unwrap().len() as f64 / 1000.0
        );
    }

    println!("\n| command | time | memory |\n| --- | ---: | ---: |");
    for arguments in [
        "estimate gasket:r=0.42 --levels 9 --literal",
        "estimate gasket:r=0.42 --levels 9",
        "estimate gasket:r=0.42 --levels 12",
        "estimate gasket:r=0.42 --levels 16",
        "certify gasket:r=1/4 --digits 1000 --no-contact",
        "sweep gasket --vary r=0.05..0.40 --steps 49 -o sweep",
        "prove polygon:n=8,r=1/10",
        "prove gasket --for r=1/100..1/3 --claim (2*(1-r)/r)^s",
    ] {
        if arguments.contains(&filter) {
            let done = run(directory, arguments);
            println!("| `{arguments}` | {} | {} MiB |", time(&done), done.mebibytes);
        }
    }
}
