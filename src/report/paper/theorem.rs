//! A whole theorem: the maps, the dimension, the range and the statement, with the file that proves it.

use super::lines::{breakable, display, formula};
use super::system;
use crate::arithmetic::Decimal;
use crate::certificate::{Extent, Family, Quantity};
use crate::check::{Proved, Side, Verdict};
use crate::question::UnitDiameter;
use crate::read::Claim;
use crate::report::latex::{self, decimal, outward};
use crate::report::theorem::Judged;
use crate::report::{closed_form, family};
use crate::search::ranges::cuts;
use crate::system::Expression;
use sha2::{Digest, Sha256};

/// Bounds are rounded outward to this many digits, so that both fit on a line.
const MOST_DIGITS: u32 = 26;
/// The digits of the dimension, and of a measure that has a formula.
const FEW_DIGITS: u32 = 11;
/// The digits of the dimension of a family.
const RANGE_DIGITS: u32 = 4;
/// More parts than this are stated as one, unless some have a formula.
const MOST_PARTS: usize = 12;
/// If they are scattered, only this many stretches are named.
const MOST_STRETCHES: usize = 4;
/// The name of a file is kept on one line if it has at most this many bytes.
const LONGEST_NAME: usize = 40;
/// An end of a range is written with a slash if it has at most this many characters.
const LONGEST_END: usize = 20;

/// The file that a reader can check.
pub struct File {
    name: Option<String>,
    sha256: String,
}

impl File {
    pub fn new(name: Option<&std::path::Path>, bytes: &[u8]) -> Self {
        Self {
            name: name.and_then(|path| path.file_name()).map(|name| name.to_string_lossy().into()),
            sha256: Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect(),
        }
    }

    /// The theorem of `a.json` is `thm:a`. A name with other than letters, digits and dashes gives none.
    fn label(&self) -> String {
        let stem = self.name.as_ref().and_then(|name| name.strip_suffix(".json"));
        let stem = stem.filter(|x| x.chars().all(|c| c.is_ascii_alphanumeric() || c == '-'));
        stem.map(|stem| format!("\\label{{thm:{stem}}}")).unwrap_or_default()
    }
}

pub fn text(
    proved: &Proved,
    claims: &[&Judged],
    unit: Option<&UnitDiameter>,
    file: &File,
) -> String {
    let (contents, system) = (&proved.certificate().0, proved.system());
    let is_free = |name: &&str| !contents.system.parameters.contains_key(*name);
    let set = ["E", "K", "F"].into_iter().find(is_free).unwrap_or("\\Lambda");
    let symbol = format!("\\mathcal{{{}}}^s", proved.quantity().symbol());
    let writer = Writer { proved, measure: format!("{symbol}({set})") };
    let family = contents.as_family();

    let mut text = String::from("\\ifdefined\\theorem\\else\\newtheorem{theorem}{Theorem}\\fi\n");
    // Nothing checks the label, so it is no part of the theorem.
    text.extend(contents.system.name.iter().map(|name| format!("% {}\n", latex::text(name))));
    text += &format!("\\begin{{theorem}}{}\\rightskip=0pt plus 1fil\\relax\n", file.label());
    text.extend(family.iter().map(|family| format!("Let {}.\n", range(family))));
    let space = if system.space() > 1 { format!("^{{{}}}", system.space()) } else { String::new() };
    text += &format!("Let ${set} \\subset \\mathbb{{R}}{space}$ be the attractor of the maps\n");
    text += &system::maps(system, &contents.variables());
    let (low, high) = proved.dimension();
    text += &format!(
        "Let $s$ be their similarity dimension, and ${symbol}$ the {}, in which a {} of diameter $\\delta$ counts as $\\delta^s$.\nThen ${}$, and\n",
        proved.quantity().title(),
        match proved.quantity() {
            Quantity::Hausdorff => "set",
            Quantity::Spherical | Quantity::Centred | Quantity::Packing => "ball",
        },
        between(low, "s", high, if family.is_some() { RANGE_DIGITS } else { FEW_DIGITS })
    );

    let mut rows = family.as_deref().map_or_else(|| writer.of_one_set(), |x| writer.of_family(x));
    let (own, mut unstated, mut inequalities) = (rows.len(), String::new(), Vec::new());
    for claim in claims {
        let (said, finding) = (&claim.expression, claim.finding(proved.quantity()));
        let verdict = latex::text(&format!("{said} is {finding}"));
        match writer.consequence(claim) {
            Some(row) if rows.contains(&row) || inequalities.contains(&row) => {}
            Some(row)
                if family.is_some() && claim.verdict == Verdict::Proved && claim.is_inequality =>
            {
                inequalities.push(row);
            }
            Some(row) => {
                rows.push(row);
                unstated.extend(claim.is_refuted().then(|| format!("% The claim {verdict}\n")));
            }
            None => unstated += &format!("% Not stated: {verdict}\n"),
        }
    }
    // An inequality on a range is the theorem. The bounds of its parts were only made to prove it.
    if !inequalities.is_empty() {
        let is_spare = family.as_deref().is_some_and(|x| family::only_formula(x).is_none());
        rows.splice(..if is_spare { own } else { 0 }, inequalities);
    }
    if let Some(unit) = unit {
        let scaled = format!("{} / (\\operatorname{{diam}} {set})^s", writer.measure);
        rows.push(between(unit.lower(), &scaled, unit.upper(), MOST_DIGITS));
    }
    let last = rows.len() - 1;
    rows.iter_mut().enumerate().for_each(|(k, row)| row.push(if k == last { '.' } else { ',' }));
    text + &display(&rows) + "\\end{theorem}\n" + &unstated + &proof(file)
}

fn proof(File { name, sha256 }: &File) -> String {
    let name = name.as_ref().map(|name| {
        let name = if name.len() > LONGEST_NAME || !name.is_ascii() {
            breakable(name)
        } else {
            latex::text(name)
        };
        format!("\\texttt{{{name}}},")
    });
    format!(
        "\\begin{{proof}}\\rightskip=0pt plus 1fil\\relax\nChecked by packcert {} from {} whose SHA-256 is \\texttt{{{sha256}}}.\n\\end{{proof}}\n",
        env!("CARGO_PKG_VERSION"),
        name.unwrap_or("the certificate".into())
    )
}

/// The values that the parts cover, and none in a gap between them.
fn range(family: &Family) -> String {
    // What was asked for is not checked with the file. It stands for many boxes only if they fill it.
    let is_filled = |asked: &&Vec<Extent>| {
        asked.len() > 1
            && asked.len() == family.parameters.len()
            && family.gaps(asked).is_ok_and(|gaps| gaps.is_empty())
    };
    let filled = family.asked.as_ref().filter(is_filled);
    let mut boxes = filled.map_or_else(|| family::stretches(family), |asked| vec![asked.clone()]);
    // With no row for each part, the theorem may be stated for the longest stretches alone.
    if boxes.len() > MOST_PARTS && family.parts.iter().all(|part| part.formula.is_none()) {
        let length = |x: &[Extent]| cuts::share(x, &family.parts[0].ranges);
        let mut order = Vec::from_iter(0..boxes.len());
        order.sort_by(|&a, &b| length(&boxes[b]).total_cmp(&length(&boxes[a])));
        order[..MOST_STRETCHES].sort_unstable();
        boxes = order[..MOST_STRETCHES].iter().map(|&k| boxes[k].clone()).collect();
    }
    let each = boxes.iter().map(|x| format!("${}$", place(&family.parameters, x, "$ and $")));
    Vec::from_iter(each).join(", or ")
}

fn place(names: &[String], ranges: &[Extent], and: &str) -> String {
    let side = |(name, Extent { ends, are_open }): (&String, &Extent)| {
        let [a, b] = are_open.map(|is_open| if is_open { "<" } else { "\\le" });
        let [from, to] = ends.each_ref().map(|end| {
            let text = end.to_string();
            let is_plain = text.chars().all(|c| c.is_ascii_digit() || "./".contains(c));
            if is_plain && text.len() <= LONGEST_END { text } else { formula(end) }
        });
        format!("{from} {a} {} {b} {to}", latex::name(name))
    };
    Vec::from_iter(names.iter().zip(ranges).map(side)).join(and)
}

fn between(lower: &str, middle: &str, upper: &str, digits: u32) -> String {
    let (lower, upper) =
        (outward(lower, Decimal::below, digits), outward(upper, Decimal::above, digits));
    format!("{} \\le {middle} \\le {}", decimal(&lower), decimal(&upper))
}

struct Writer<'a> {
    proved: &'a Proved,
    measure: String,
}

impl Writer<'_> {
    fn bounds(&self, digits: u32) -> String {
        between(self.proved.lower(), &self.measure, self.proved.upper(), digits)
    }

    fn equals(&self, value: &Expression) -> String {
        format!("{} = {}", self.measure, formula(value))
    }

    fn of_one_set(&self) -> Vec<String> {
        match (closed_form::as_fraction(self.proved), closed_form::of(self.proved)) {
            (Some(fraction), _) => vec![self.equals(&fraction)],
            (None, Some(value)) => vec![self.equals(&value), self.bounds(FEW_DIGITS)],
            (None, None) => vec![self.bounds(MOST_DIGITS)],
        }
    }

    fn of_family(&self, family: &Family) -> Vec<String> {
        if let Some(value) = family::only_formula(family) {
            return vec![self.equals(value)];
        }
        let has_formula = family.parts.iter().any(|part| part.formula.is_some());
        if !has_formula && !(2..=MOST_PARTS).contains(&family.parts.len()) {
            return vec![self.bounds(FEW_DIGITS)];
        }
        let rows = family.parts.iter().map(|part| {
            let bounds =
                || between(part.lower.as_str(), &self.measure, part.upper.as_str(), FEW_DIGITS);
            let statement = part.formula.as_ref().map_or_else(bounds, |x| self.equals(x));
            let place = place(&family.parameters, &part.ranges, "\\text{ and }\\allowbreak ");
            format!("{statement} \\penalty-100 \\quad\\text{{if }} {place}")
        });
        rows.collect()
    }

    /// What the verdict proves. One that is only consistent proves nothing, and a printed value or
    /// a formula in names that the theorem lacks is left out too.
    fn consequence(&self, judged: &Judged) -> Option<String> {
        let claim = Claim::read(&judged.expression).ok();
        let claim = claim.filter(|claim| claim.printed.is_none() && judged.lent.is_empty())?;
        let value = formula(&claim.formula(self.proved.system()).ok()?);
        let (sign, at) = match (&judged.verdict, claim.relation) {
            (Verdict::Consistent { .. }, _) => return None,
            (Verdict::Proved, relation) => {
                return Some(format!("{} {} {value}", self.measure, latex::relation(relation)));
            }
            (Verdict::Refuted { at, .. }, Some(relation)) => {
                (latex::relation(Some(relation.opposite())), at)
            }
            (Verdict::Refuted { side: Side::TooSmall, at, .. }, None) => (">", at),
            (Verdict::Refuted { side: Side::TooLarge, at, .. }, None) => ("<", at),
        };
        // On a range, a claim is refuted by one value.
        let variables = self.proved.certificate().0.variables();
        let names = Vec::from_iter(variables.iter().map(|name| latex::name(name))).join(", ");
        let place = match (variables.len(), at) {
            (0, _) => String::new(),
            (1, Some(at)) => format!(" \\quad\\text{{if }} {names} = {}", breakable(at)),
            (_, Some(at)) => format!(" \\quad\\text{{if }} ({names}) = ({})", breakable(at)),
            (_, None) => format!(" \\quad\\text{{for some }} {names}"),
        };
        Some(format!("{} {sign} {value}{place}", self.measure))
    }
}
