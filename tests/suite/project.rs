//! What the project says of itself.

use super::*;

const TRUSTED: [&str; 9] =
    ["arithmetic", "budget", "certificate", "check", "error", "limits", "object", "system", "text"];

/// The files of a module, without its tests.
fn sources(module: impl AsRef<Path>) -> Vec<(PathBuf, String)> {
    let path = root().join("src").join(module);
    let file = path.with_extension("rs");
    match path.read_dir() {
        _ if path.file_stem().unwrap() == "tests" => Vec::new(),
        _ if path.extension().is_some_and(|ending| ending != "rs") => Vec::new(),
        Ok(entries) => entries.flat_map(|entry| sources(entry.unwrap().path())).collect(),
        Err(_) => vec![(file.clone(), std::fs::read_to_string(file).unwrap())],
    }
}

/// All the pages of the mathematics.
fn lemmas() -> String {
    let files = root().join("docs/mathematics").read_dir().unwrap().map(|x| x.unwrap().path());
    let pages = files.filter(|path| path.extension().is_some_and(|ending| ending == "md"));
    pages.map(|path| std::fs::read_to_string(path).unwrap()).collect()
}

#[test]
fn the_certificate_that_is_worked_by_hand_verifies() {
    let docs = lemmas();
    let json = docs.split_once("```json").unwrap().1.split_once("```").unwrap().0;
    let check = |json: &str| packcert::verify(&packcert::Certificate::from_json(json).unwrap());
    assert_eq!(check(json).unwrap().lower(), "0.48");
    assert!(check(&json.replace("0.48", "0.49")).is_err());
}

#[test]
fn trusted_modules_import_only_one_another() {
    for (path, text) in TRUSTED.into_iter().flat_map(sources) {
        let lines = text.lines().filter(|line| !line.trim_start().starts_with("//"));
        let code = lines.collect::<String>().replace(' ', "");
        let escapes = ["super::super", "#[path", "include!", "crateas", "externcrate"];
        assert!(!escapes.iter().any(|escape| code.contains(escape)), "{path:?}");
        // From these files, `super` is the root of the crate.
        let module = if path.ends_with("mod.rs") { path.parent().unwrap() } else { &path };
        let at_top = module.parent().unwrap().ends_with("src");
        assert!(!at_top || !code.contains("super::"), "{path:?}");
        for rest in code.split("crate::").skip(1) {
            let group = rest.strip_prefix('{').map(|group| group.split_once("};").unwrap().0);
            for item in group.map_or(vec![rest], |group| group.split(',').collect()) {
                let module = item.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap();
                assert!(TRUSTED.contains(&module), "{path:?} imports `{module}`");
            }
        }
    }
}

#[test]
fn every_lemma_that_the_code_cites_is_in_the_docs() {
    let docs = lemmas();
    let code: String = TRUSTED.into_iter().flat_map(sources).map(|(_, text)| text).collect();
    let cited: Vec<_> =
        code.split("Lemma \"").skip(1).map(|x| x.split_once('"').unwrap().0).collect();
    assert!(cited.len() > 15);
    for name in cited {
        let heading = format!("Lemma \"{name}\"");
        assert!(
            docs.lines().any(|line| line.starts_with('#') && line.contains(&heading)),
            "{name}"
        );
    }
}

#[test]
fn every_lemma_has_its_file_or_is_listed_as_an_exception() {
    let page = |name: &str| std::fs::read_to_string(root().join("docs").join(name)).unwrap();
    let (lemmas, map) = (lemmas(), page("architecture.md"));
    let files = sources("check");
    let rows: String = map.lines().filter(|line| line.starts_with("| \"")).collect();
    for line in lemmas.lines().filter_map(|line| line.strip_prefix("### Lemma ")) {
        let name = line.trim_matches('"').replace([' ', '-'], "_");
        let is_named = |path: &Path| {
            path.ends_with(format!("{name}.rs")) || path.ends_with(format!("{name}/mod.rs"))
        };
        assert!(files.iter().any(|(path, _)| is_named(path)) || rows.contains(line), "{line}");
    }
}

#[test]
fn help_comes_in_every_form() {
    let desk = Desk::new();
    let (manual, completions) = (desk.run("man", 0).out, desk.run("completions bash", 0).out);
    for command in
        ["certify", "verify", "table", "estimate", "plot", "compare", "sweep", "prove", "convert"]
    {
        let help = desk.run(&format!("{command} --help"), 0).out;
        assert!(
            help.contains(&format!("Examples:\n  packcert {command}"))
                && help.contains("--threads")
        );
        assert!(manual.contains(&format!(".SH PACKCERT {}", command.to_uppercase())));
        assert!(completions.contains(command));
    }
    let version = desk.run("--version", 0).out;
    assert!(version.contains("intervals: ") && version.contains("certificate formats: 1, 2, 3"));
}

#[test]
fn no_certificate_of_a_record_set_is_sharper_than_its_record() {
    let statements = |directory: &str| {
        let paths = root().join(directory).read_dir().unwrap().map(|entry| entry.unwrap().path());
        let read = |path: PathBuf| {
            // All that comes before the proof.
            let text = std::fs::read_to_string(&path).unwrap();
            let head: Value = format!("{}}}", text.split_once(",\n  \"work\"")?.0).parse().unwrap();
            Some((path, head))
        };
        Vec::from_iter(paths.filter_map(read))
    };
    let others = [statements("certificates"), statements("gallery/certificates")].concat();
    let mut compared = 0;
    for (path, record) in statements("records") {
        let subject = |x: &Value| {
            [&x["quantity"], &x["system"]["maps"], &x["system"]["parameters"]].map(Value::clone)
        };
        let width = |x: &Value| field(x, "upper") - field(x, "lower");
        let rivals = Vec::from_iter(others.iter().filter(|(_, x)| subject(x) == subject(&record)));
        compared += rivals.len();
        for (rival, other) in rivals {
            assert!(width(&record) <= width(other), "{rival:?} is sharper than {path:?}");
        }
    }
    assert!(compared > 0);
}

/// The thread that waits for a signal computes nothing, and so needs no large stack.
#[test]
fn threads_are_built_in_one_place() {
    let builds = |text: &str| {
        text.contains("ThreadPoolBuilder")
            || text.contains("Builder::new().stack_size")
            || text.contains("thread::Builder")
            || text.contains("thread::spawn")
    };
    let mut builders = sources(root().join("src"));
    builders.retain(|(_, text)| builds(text));
    let mut names = Vec::from_iter(builders.iter().map(|(path, _)| path.file_name().unwrap()));
    names.sort();
    assert_eq!(names, ["signals.rs", "threads.rs"]);
}
