//! The commands that the README and the docs show do what those pages say.
#![cfg(unix)]

use super::*;

fn page(path: &str) -> String {
    std::fs::read_to_string(root().join(path)).unwrap()
}

#[track_caller]
fn shell(desk: &Desk, line: &str, exit: i32) -> Ran {
    let binaries = Path::new(env!("CARGO_BIN_EXE_packcert")).parent().unwrap();
    let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
    let mut shell = Command::new("sh");
    shell.args(["-c", line]).env("PATH", path).current_dir(desk.0.path());
    Ran::expect(shell.output().unwrap(), exit)
}

/// A `toml` block is saved under the name in its first line. In a `console` block, a line after
/// `$` is run, and each other line, unless it is `…`, must be a line of the output. Returns the
/// number of commands.
fn run_page(desk: &Desk, path: &str) -> usize {
    let (mut output, mut commands) = (String::new(), 0);
    for block in page(path).split("```").skip(1).step_by(2) {
        if let Some(file) = block.strip_prefix("toml\n# ") {
            let (name, text) = file.split_once('\n').unwrap();
            desk.write(name, text);
        }
        for line in block.strip_prefix("console\n").unwrap_or("").lines() {
            if let Some(command) = line.strip_prefix("$ ") {
                let exit = command.split_once("# exits ").map_or(0, |(_, n)| n.parse().unwrap());
                output = shell(desk, command, exit).out;
                commands += 1;
            } else {
                // A line that ends in `…` gives only how the output's line begins.
                let matches = |printed: &str| match line.strip_suffix('…') {
                    Some(start) => printed.starts_with(start),
                    None => printed.trim_end() == line,
                };
                assert!(output.lines().any(matches), "`{line}` is not in:\n{output}");
            }
        }
    }
    commands
}

#[test]
fn the_tutorial_runs() {
    let desk = Desk::new();
    assert!(run_page(&desk, "docs/tutorial.md") >= 6 && desk.path("triangle.svg").exists());
}

#[test]
fn the_readme_runs() {
    assert!(run_page(&Desk::new(), "README.md") >= 4);
}

#[test]
fn the_workflow_passes_only_a_proved_claim() {
    let (desk, page) = (Desk::new(), page("docs/ci.md"));
    let steps: Vec<_> =
        page.lines().filter_map(|line| line.trim().strip_prefix("- run: ")).collect();
    assert!(steps.len() == 3 && !steps.concat().contains('|') && !page.contains("vars."));
    desk.write("certificates/README", "");
    desk.write("systems/README", "");
    desk.run("convert gasket:r=1/4 -o systems/main.toml", 0);
    desk.run("prove systems/main.toml -o certificates/main.json", 0);
    for step in &steps {
        shell(&desk, step, 0);
    }
    for (slip, exit) in [("(1-q)", 2), ("(1-r", 2), ("(1+r)", 1)] {
        shell(&desk, &steps[2].replace("(1-r)", slip), exit);
    }
    desk.run("certify systems/main.toml -o certificates/main.json", 0);
    assert!(shell(&desk, steps[2], 1).err.contains("`consistent`, and not `proved`"));
}
