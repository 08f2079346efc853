use super::*;

#[test]
fn one_bad_file_does_not_hide_the_others() {
    let desk = Desk::new();
    let good = desk.sample("splitting", "all/good.json");
    desk.write("all/forged.json", good.replace("3.6294782", "3.62918"));
    desk.write("all/cut.json", &good[..200]);
    desk.sample("exact-cube", "all/more/cube.JSON");
    let results = desk.json("verify all absent.json", 1);
    let results = results.as_array().unwrap();
    let valid: Vec<_> = results.iter().map(|result| &result["valid"]).collect();
    assert_eq!(valid, [false, false, true, true, false]);
    assert!(results[1]["error"].as_str().unwrap().starts_with("upper bound: step"));
    assert!(results[3]["path"] == "all/more/cube.JSON" && results[3]["quantity"] == "packing");
    assert_encloses(&results[2]["dimension"], &number("1.266411"), &number("1e-6"));
}

#[test]
fn nothing_checked_is_never_a_pass() {
    let desk = Desk::new();
    desk.write("notes/README.md", "no certificates here");
    assert!(desk.run("verify notes", 2).err.contains("holds no certificate"));
    desk.run("verify absent.json", 2);
    for (name, contents) in
        [("empty.json", &b""[..]), ("packed.json.gz", b"\x1f\x8b"), ("x.bak", b"{}")]
    {
        desk.sample("crude", "some/good.json");
        desk.write(&format!("some/{name}"), contents);
        assert!(desk.run("verify some", 2).err.contains(name));
        std::fs::remove_file(desk.path("some").join(name)).unwrap();
    }
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("gone", desk.path("some/link.json")).unwrap();
        assert!(desk.run("verify some", 2).err.contains("link.json: cannot be read"));
    }
}

#[test]
fn strange_keys_and_versions_are_refused_by_name() {
    let desk = Desk::new();
    let good = desk.sample("splitting", "odd.json");
    for (new, cause) in [
        (r#""format": 5"#, "format version `5`"),
        (r#""format": 1, "lower": "1""#, "duplicate field `lower`"),
        (r#""format": 1, "trusted": true"#, "`trusted`"),
    ] {
        desk.write("odd.json", good.replace(r#""format": 1"#, new));
        let err = desk.run("verify odd.json", 2).err;
        assert!(err.contains(cause), "{err}");
    }
}

#[test]
fn plain_intervals_accept_what_the_search_makes() {
    let desk = Desk::new();
    for line in
        ["gasket:r=0.42 --digits 9", "vicsek --digits 5", "koch --digits 4 --measure centred"]
    {
        let made = desk.json(&format!("certify {line} -o out.json"), 0);
        assert_eq!(desk.json("verify out.json --plain", 0)[0]["upper"], made["upper"]);
    }
}

#[test]
fn the_system_can_be_required() {
    let desk = Desk::new();
    desk.sample("splitting", "gasket.json");
    desk.sample("turning", "spiral.json");
    desk.run("verify gasket.json --system polygon:n=3,r=21/50", 0);
    desk.run("verify spiral.json --system spiral.toml", 0);
    desk.run("verify spiral.json --system spiral.toml --set r=0.39", 1);
    let err = desk.run("verify gasket.json --system gasket:r=0.42+1e-50", 1).err;
    assert!(err.contains("not shown to be those of --system"));
}

#[test]
fn a_name_cannot_pass_for_a_verdict() {
    let desk = Desk::new();
    let mut certificate: Value = desk.sample("crude", "named.json").parse().unwrap();
    certificate["system"]["name"] = "x\"\nverdict    proved\r\x1b[2J\u{202e}".into();
    desk.write("named.json", certificate.to_string());
    let out = desk.run("verify named.json", 0).out;
    assert!(!out.contains(['\r', '\x1b', '\u{202e}']), "{out}");
    assert!(
        !out.lines().any(|line| line.starts_with("verdict")) && out.contains("labelled \"x\\\"")
    );
}

#[test]
fn a_closed_pipe_is_quiet() {
    let desk = Desk::new();
    desk.sample("crude", "good.json");
    for line in ["verify good.json", "estimate gasket:r=0.4 --levels 3", "man", "--help"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        assert_eq!(Ran::expect(desk.command(line).stdout(writer).output().unwrap(), 0).err, "");
    }
}

#[test]
fn a_verdict_is_true_of_the_values_printed_beside_it() {
    let desk = Desk::new();
    desk.input("other-parameter.json");
    let line = "verify other-parameter.json --system gasket:r=1/4 --claim (24*r)^s";
    let out = desk.run(line, 0).out;
    assert!(out.contains("claim      (24*(1/4))^s") && !out.contains("(24*r)^s"), "{out}");
    let claim = &desk.json(line, 0)[0]["claim"];
    assert!(claim["verdict"] == "proved" && claim["given"] == "(24*r)^s");
    let alone =
        format!("verify other-parameter.json --claim {}", claim["expression"].as_str().unwrap());
    assert_eq!(desk.json(&alone, 0)[0]["claim"]["verdict"], "proved");

    // A name that the certificate lacks is shown with its value.
    let line = "verify other-parameter.json --system polygon:n=3,r=1/4 --claim (2*n)^s";
    assert!(desk.run(line, 0).out.contains("(2*n)^s\n           with n = 3, from --system"));
    assert_eq!(desk.json(line, 0)[0]["claim"]["parameters"]["n"], "3");

    let line = "compare other-parameter.json (24*r)^s";
    assert!(desk.run(line, 0).out.contains("(24*r)^s, with r = 4"));
    assert_eq!(desk.json(line, 0)["b"]["parameters"]["r"], "4");
    let out = desk.run("sweep polygon:n=5 --set n=3 --vary r=1/4 -o all", 0).out;
    assert!(out.contains("polygon:n=5, with n set to 3"), "{out}");
}

#[test]
fn a_verdict_can_be_required() {
    let desk = Desk::new();
    desk.run("certify cantor:r=1/3 -o bare.json", 0);
    desk.run("prove cantor:r=1/3 --claim 4^s -o proved.json", 0);
    for (line, exits) in [
        ("bare.json", [1, 1, 1]),
        ("bare.json --claim 4^s", [1, 0, 1]),
        ("bare.json --claim 3", [1, 1, 0]),
        ("bare.json --claim 4^q", [2, 2, 2]),
        ("proved.json", [0, 0, 1]),
        ("proved.json --claim 3", [1, 1, 0]),
    ] {
        for (verdict, exit) in ["proved", "consistent", "refuted"].into_iter().zip(exits) {
            let result = &desk.json(&format!("verify {line} --require {verdict}"), exit)[0];
            assert!(result["valid"] == true && result["requirement_met"] == (exit == 0), "{line}");
        }
    }
    desk.run("verify proved.json bare.json --require proved", 1);
}
