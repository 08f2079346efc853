use super::table::{Entry, Format, Table};
use super::*;
use crate::arithmetic::Domain;
use crate::read::formula::simplify;
use crate::system::Expression;

#[test]
fn text_stays_text_in_every_table() {
    let hostile = "=a,\"b\"|<i>\\input{x}$%\n\x1b[2J";
    let table = Table {
        caption: hostile.into(),
        header: vec!["name".into()],
        rows: vec![vec![hostile.into()], vec![Entry::from("-1.5")]],
    };
    assert_eq!(
        table.render(Format::Csv),
        "name\n\"'=a,\"\"b\"\"|<i>\\input{x}$%\\n\\u{1b}[2J\"\n-1.5\n"
    );
    assert!(table.render(Format::Markdown).contains("\"b\"\\|\\<i\\>\\\\input{x}\\$"));
    assert!(
        table
            .render(Format::Latex)
            .contains("\\textbar{}\\textless{}i\\textgreater{}\\textbackslash{}input\\{x\\}\\$\\%")
    );
    assert!(!table.render(Format::Text).contains('\x1b'));
}

#[test]
fn formulas_become_latex() {
    let latex = |text: &str| latex::expression(&text.parse().unwrap());
    assert_eq!(latex("(2*(1-r)/r)^s"), r"\left(\frac{2 \cdot \left(1 - r\right)}{r}\right)^{s}");
    assert_eq!(
        latex("sqrt(a_b-cos(pi))^s"),
        r"\left(\sqrt{\mathit{a\_b} - \cos\left(\pi\right)}\right)^{s}"
    );
}

#[test]
fn simplifying_keeps_the_value() {
    let value =
        |text: &str| text.parse::<Expression>().unwrap().value(&Default::default()).unwrap();
    let cases = [
        ("sqrt(8)*sqrt(3)/sqrt(2)", "2*sqrt(3)"),
        ("sin(2*pi/5)/sin(pi/5)", "2*cos(pi/5)"),
        ("sin(pi/7)^2+cos(pi/7)^2", "1"),
        ("1/(1+sqrt(2))", "(1)/(1+sqrt(2))"),
    ];
    for (text, short) in cases {
        assert_eq!(simplify::text(&value(text)).unwrap(), short);
        assert!(Domain::default().are_equal(&value(text), &value(short)));
    }
}

#[test]
fn shared_digits_count_only_like_places() {
    assert_eq!(theorem::shared_digits("3.6291", "3.6295"), (5, 4));
    assert_eq!(theorem::shared_digits("0.00123", "0.00129"), (6, 2));
    assert_eq!(theorem::shared_digits("1.23e5", "1.23e6"), (0, 0));
    assert_eq!(theorem::shared_digits("12.5", "125.0"), (0, 0));
    assert_eq!(
        [(57, 1000), (-1, 8), (1, 3), (4, 1)].map(|q| rational(&q.into())),
        ["0.057", "-0.125", "1/3", "4"]
    );
}
