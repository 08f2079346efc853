use super::*;
use crate::report::latex;
use fastrand::Rng;

fn plain(text: &str, parameters: &[&str]) -> Result<String> {
    let parameters: Vec<String> = parameters.iter().map(|name| name.to_string()).collect();
    formula::read(text, &parameters).map(|x| x.to_string())
}

#[test]
fn notations_become_the_plain_grammar() {
    for (text, meaning) in [
        (r"\left(\frac{2(1-r)}{r}\right)^{s}", "(2*(1-r)/r)^s"),
        (r"$4^{\log 2/\log 3}$", "4^(log(2)/log(3))"),
        (r"4^{\frac{\ln 2}{\ln 3}}", "4^(log(2)/log(3))"),
        (r"\frac12 + \dfrac\pi r", "1/2+pi/r"),
        (r"1/\frac{2}{3}", "1/(2/3)"),
        (r"2\,\sqrt3 \cdot \sqrt[3]{r}", "2*sqrt(3)*r^(1/3)"),
        (r"\log_3 2 - \log_{10}(r)", "log(2)/log(3)-log(r)/log(10)"),
        (r"\cos^2\frac{\pi}{5}", "cos(pi/5)^2"),
        (r"e^{s\log 4}", "exp(s*log(4))"),
        (r"\bigl[1-r\bigr]\{1+r\}", "(1-r)*(1+r)"),
        ("Sqrt[3] Log[2]/Pi", "sqrt(3)*log(2)/pi"),
        ("Log[3, 2]", "log(2)/log(3)"),
        ("log(2, 3)", "log(2)/log(3)"),
        ("E^2 - e + 2e", "exp(2)-exp(1)+2*exp(1)"),
        ("2e+1", "2e+1"),
        (r"λ + \lambda + \[Lambda] + Λ", "lambda+lambda+lambda+Lambda"),
        (r"ρ₁₂ + \varrho_{12} + r_{1}", "rho_12+rho_12+r_1"),
        ("abs(r-1) + |1 - |r||", "sqrt((r-1)^2)+sqrt((1-sqrt(r^2))^2)"),
        ("1/cot(r)", "1/(cos(r)/sin(r))"),
        ("ArcTan[1] + atan(-sqrt(3))", "pi/4+(-pi/3)"),
        ("atan(2)", "atan(2)"),
    ] {
        assert_eq!(plain(text, &["r"]).unwrap(), meaning, "{text}");
    }
}

#[test]
fn a_parameter_hides_a_constant_or_a_function() {
    assert_eq!(plain("e^2+abs(2)+cot", &["e", "abs", "cot"]).unwrap(), "e^2+abs*2+cot");
}

#[test]
fn a_certificate_takes_no_new_notation() {
    for text in [r"\frac{1}{2}", "Log[2]", "log(2,3)", "λ", "|2|"] {
        assert!(text.parse::<Expression>().is_err() && plain(text, &[]).is_ok(), "{text}");
    }
    let value = |text: &str| text.parse::<Expression>()?.value(&Default::default());
    assert!(value("atan(2)").is_err() && value("e").is_err() && value("2 ln(2)·√3²").is_ok());
}

#[test]
fn two_readings_are_refused_and_only_near_names_are_suggested() {
    for (text, cause) in [
        (r"\cos \pi/5", "ambiguous"),
        (r"\log 2r", "ambiguous"),
        (r"\log 2^r", "ambiguous"),
        (r"\sin^{-1}(r)", "ambiguous"),
        (r"2\frac{1}{2}", "ambiguous"),
        ("Log(2, 8)", "base is ambiguous"),
        ("log[2, 8]", "base is ambiguous"),
        ("sqrt(0,42)", "comma"),
        (r"\sqrt 12", "expected an operator"),
        (r"\frac{1}", "at the end"),
        (r"\frac{1}{2)", "column 11: expected `}`"),
        (r"\lfloor r", r"unknown command `\lfloor`"),
        ("P = 2", "right side"),
        ("max(a,b)", "only in a claim"),
        ("floor(a)", "unknown function `floor`; the choices are"),
        ("abs", "the choices are"),
        ("i", "the choices are"),
        (&"cot(".repeat(150), "expected"),
        (&("cot(".repeat(150) + "1" + &")".repeat(150)), "limit"),
        (&r"\frac".repeat(5000), "limit"),
    ] {
        let error = value(text).unwrap_err().to_string();
        assert!(error.contains(cause), "{text}: {error}");
    }
}

#[test]
fn a_printed_sum_is_not_a_value_with_an_error() {
    let sum = plain("2.4+(-0.01)", &[]).unwrap();
    assert!(Printed::read(&sum).unwrap().is_none() && Printed::read("2+-r").unwrap().is_none());
    assert_eq!(
        Printed::read(r"2.4 \pm 0.01").unwrap().unwrap().error,
        rug::Rational::from((1, 100))
    );
    assert!(Printed::read("2.4+-1/100").is_err());
}

#[test]
fn fuzzed_formulas_never_panic_and_read_back() {
    let pieces: Vec<&str> = r"1 0 0.5 9e9 2e-1 4096 r r a_b pi + - * / ^ ( ) ( ) ) sqrt( log( tan( exp( √ ² e . − é
        { } } [ ] | , _ \ $ ₁ λ \frac \sqrt \log \cos \left( \right) \cdot \pi \mathit{ Log[ abs( atan( acos( ° cot("
        .split_whitespace()
        .chain([" "])
        .collect();
    let names = ["r".to_string(), "a_b".into()];
    let values = names.clone().map(|name| (name, Number::rational((2, 7)))).into();
    let enclose = |x: &Expression| Domain::default().enclose(&x.value(&values).ok()?);
    let (mut rng, mut read, mut as_before) = (Rng::with_seed(4), 0, 0);
    let rounds = samples::rounds(100_000);
    for _ in 0..rounds {
        let text: String =
            (0..rng.usize(1..10)).map(|_| pieces[rng.usize(..pieces.len())]).collect();
        // What a certificate may hold means the same when it is typed, unless it looks like a value
        // with an error, as `0.5+-1` and `0.5(1)` do. That is refused, and never read in another way.
        if let Ok(before) = text.parse::<Expression>() {
            let own: Vec<String> = before.names().into_iter().map(String::from).collect();
            if before.require_one_reading(own.iter()).is_ok() {
                match formula::read(&text, &own) {
                    Ok(typed) => {
                        assert_eq!(typed, before, "{text}");
                        as_before += 1;
                    }
                    Err(error) => assert!(error.to_string().contains("exact number"), "{error}"),
                }
            }
        }
        let Ok(x) = formula::read(&text, &names) else { continue };
        let Some(value) = enclose(&x) else { continue };
        assert_eq!(formula::read(&x.to_string(), &names).unwrap(), x, "{text}");
        assert!(Printed::read(&x.to_string()).unwrap().is_none(), "{text}");
        let again = formula::read(&latex::expression(&x), &names).unwrap();
        assert!(enclose(&again).is_some_and(|again| again.sub(&value).holds_zero()), "{text}");
        read += 1;
    }
    println!("formulas: {rounds} tried, {read} read back, {as_before} as in a certificate");
    assert!(read > 2000 && as_before > 2000);
}
