//! Joining the pieces that a search has proved into the parts of one certificate.

use super::request::Request;
use crate::arithmetic::Domain;
use crate::certificate::{Contents, Cut, Extent, Family, FamilyPart, Fraction, Quantity, Range};
use crate::check::claims::order::Order;
use crate::check::ranges::pieces;
use crate::error::Result;
use crate::question::coverage;
use crate::report::closed_form;
use crate::search::ranges::{Goal, cuts};
use crate::system::Expression;
use rayon::prelude::*;

/// One part may have a maximum or a minimum of up to this many formulas.
const MOST_FORMULAS: usize = 4;

/// The parts of an earlier run that serve this goal too.
pub fn worth_keeping(mut parts: Vec<FamilyPart>, goal: Goal) -> Vec<FamilyPart> {
    parts.retain(|part| match goal {
        Goal::Formula(_) => part.is_exact(),
        Goal::Bounds { digits: None, .. } => true,
        Goal::Bounds { digits: Some(digits), .. } => {
            let scale = rug::Integer::from(rug::Integer::u_pow_u(10, digits));
            part.width() * scale <= part.lower.value()
        }
    });
    parts
}

fn contents(
    request: &Request,
    quantity: Quantity,
    parts: &[FamilyPart],
    label: &str,
) -> Option<Contents> {
    let lower = parts.iter().map(|part| &part.lower).min_by_key(|x| x.value())?;
    let upper = parts.iter().map(|part| &part.upper).max_by_key(|x| x.value())?;
    let mut contents =
        crate::search::contents(&request.system, quantity, (lower.clone(), upper.clone()), None);
    // The label of a family names no more than is proved.
    if let Some((name, own)) = contents.system.name.as_mut().zip(request.in_label.as_ref()) {
        *name = name.replace(own, label).replace(":,", ":").trim_end_matches([':', ',']).into();
    }
    Some(contents)
}

/// Pieces that cover one closed range with rational ends, in the first three formats.
pub fn as_range(
    request: &Request,
    quantity: Quantity,
    mut pieces: Vec<FamilyPart>,
) -> Option<Contents> {
    pieces.sort_by_key(|piece| cuts::span(&piece.ranges[0]).0);
    let (from, to) = cuts::span(&request.ranges[0]);
    let mut contents = contents(request, quantity, &pieces, &format!("r={from}..{to}"))?;
    let parameter = request.names[0].clone();
    contents.system.parameters.insert(parameter.clone(), Expression::of_rational(&from));
    let cuts = [from].into_iter().chain(pieces.iter().map(|piece| cuts::span(&piece.ranges[0]).1));
    let cuts = cuts.map(Fraction).collect();
    let proofs = pieces.into_iter().flat_map(|piece| piece.proofs).collect();
    Some(Contents { range: Some(Range { parameter, cuts, proofs }), ..contents })
}

/// There must be a piece.
pub fn as_family(
    request: &Request,
    quantity: Quantity,
    mut pieces: Vec<FamilyPart>,
) -> Result<Contents> {
    pieces.sort_by_cached_key(|piece| Vec::from_iter(piece.ranges.iter().map(|x| cuts::span(x).0)));
    let parts = Joiner { request, quantity }.joined(pieces);
    let family =
        Family { parameters: request.names.clone(), asked: Some(request.ranges.clone()), parts };
    let label = crate::report::family::closed_range(&family).map(|(a, b)| format!("r={a}..{b}"));
    let contents = contents(request, quantity, &family.parts, &label.unwrap_or_default());
    let contents = contents.ok_or_else(|| crate::Error::limit("no part is proved"))?;
    Ok(Contents { family: Some(family), ..contents })
}

struct Joiner<'a> {
    request: &'a Request,
    quantity: Quantity,
}

/// Whether a proof states a closed form, and so needs no bounds of its own.
fn has_formula(part: &FamilyPart) -> bool {
    part.proofs.iter().all(|proof| proof.is_exact() || proof.chords.is_some())
}

impl Joiner<'_> {
    fn joined(&self, pieces: Vec<FamilyPart>) -> Vec<FamilyPart> {
        if self.request.names.len() > 1 {
            return self.in_boxes(pieces);
        }
        let meet = |a: &FamilyPart, b: &FamilyPart| {
            let (a, b, are_exact) = (&a.ranges[0], &b.ranges[0], has_formula(a) && has_formula(b));
            are_exact && cuts::span(a).1 == cuts::span(b).0 && !a.are_open[1] && !b.are_open[0]
        };
        let of_run = |run: &[FamilyPart]| match self.common_formula(run) {
            Some(formula) => vec![whole(run, formula)],
            None => {
                let alike = run.chunk_by(|a, b| a.formula == b.formula);
                alike.map(|run| whole(run, run[0].formula.clone())).collect()
            }
        };
        pieces.chunk_by(meet).flat_map(of_run).collect()
    }

    /// One part if the pieces fill a box and share a formula, and else those of its two sides.
    fn in_boxes(&self, pieces: Vec<FamilyPart>) -> Vec<FamilyPart> {
        let Some((_, [below, above])) = sides(&pieces).filter(|_| pieces.iter().any(has_formula))
        else {
            return pieces;
        };
        let boxes = Vec::from_iter(pieces.iter().map(|piece| &piece.ranges[..]));
        let is_full = coverage::gaps(&hull(&pieces), &boxes).is_ok_and(|gaps| gaps.is_empty());
        let may_join = is_full && pieces.iter().all(has_formula) && can_be_cut(&pieces);
        match may_join.then(|| self.common_formula(&pieces)).flatten() {
            Some(formula) => vec![whole(&pieces, formula)],
            None => [self.in_boxes(below), self.in_boxes(above)].concat(),
        }
    }

    /// The formula, or the lack of one, that serves for all the pieces.
    fn common_formula(&self, pieces: &[FamilyPart]) -> Option<Option<Expression>> {
        if pieces.iter().all(|piece| piece.formula == pieces[0].formula) {
            return Some(pieces[0].formula.clone());
        }
        let mut values = Vec::new();
        for piece in pieces {
            for value in closed_form::values_in(piece.formula.as_ref()?) {
                values.extend((!values.contains(&value)).then_some(value));
            }
        }
        let best = closed_form::best_of(self.quantity, values.clone())
            .filter(|_| values.len() <= MOST_FORMULAS)?;
        let system = &self.request.system;
        let serves = |formula: &Expression, piece: &FamilyPart| {
            let (constants, own) =
                (Domain { span: None, ..self.request.domain() }, piece.formula.as_ref()?);
            let regions =
                pieces::cut_up(piece, pieces::region(&piece.ranges, &constants).ok()?, &constants)
                    .ok()?;
            let [a, b] = [system.value_of(formula).ok()?, system.value_of(own).ok()?];
            regions
                .into_iter()
                .all(|x| Order { system, domain: &constants.on(x) }.are_equal(&a, &b))
                .then_some(())
        };
        // Two spellings may have one value.
        values.sort_by_key(Expression::size);
        values.truncate(1);
        values
            .into_iter()
            .chain([best])
            .find(|x| pieces.par_iter().all(|piece| serves(x, piece).is_some()))
            .map(Some)
    }
}

/// The least box that holds the pieces.
fn hull(pieces: &[FamilyPart]) -> Vec<Extent> {
    let side = |k: usize| {
        let all = || pieces.iter().map(|piece| &piece.ranges[k]);
        let first = all().min_by_key(|x| cuts::span(x).0).unwrap_or(&pieces[0].ranges[k]);
        let last = all().max_by_key(|x| cuts::span(x).1).unwrap_or(first);
        Extent {
            ends: [first.ends[0].clone(), last.ends[1].clone()],
            are_open: [first.are_open[0], last.are_open[1]],
        }
    };
    (0..pieces[0].ranges.len()).map(side).collect()
}

/// A cut that passes through no piece and parts them most evenly, and the pieces on its two sides.
fn sides(pieces: &[FamilyPart]) -> Option<(Cut, [Vec<FamilyPart>; 2])> {
    let mut best: Option<(usize, usize, Vec<&FamilyPart>)> = None;
    for axis in 0..pieces.first()?.ranges.len() {
        let mut sorted = Vec::from_iter(pieces);
        sorted.sort_by_cached_key(|piece| cuts::span(&piece.ranges[axis]));
        let mut reach = cuts::span(&sorted[0].ranges[axis]).1;
        for (count, piece) in sorted.iter().enumerate().skip(1) {
            let (from, to) = cuts::span(&piece.ranges[axis]);
            let unevenness = |count: usize| (2 * count).abs_diff(pieces.len());
            if from >= reach
                && best.as_ref().is_none_or(|best| unevenness(count) < unevenness(best.1))
            {
                best = Some((axis, count, sorted.clone()));
            }
            reach = reach.max(to);
        }
    }
    let (axis, count, sorted) = best?;
    let cut = Cut::At(axis, sorted[count].ranges[axis].ends[0].clone());
    Some((
        cut,
        [&sorted[..count], &sorted[count..]].map(|side| side.iter().copied().cloned().collect()),
    ))
}

fn can_be_cut(pieces: &[FamilyPart]) -> bool {
    pieces.len() == 1
        || sides(pieces).is_some_and(|(_, sides)| sides.iter().all(|side| can_be_cut(side)))
}

/// The part that these pieces fill. Cuts must be able to part them.
fn whole(pieces: &[FamilyPart], formula: Option<Expression>) -> FamilyPart {
    let Some((cut, sides)) = sides(pieces) else {
        return FamilyPart { formula, ..pieces[0].clone() };
    };
    let [a, b] = sides.map(|side| whole(&side, None));
    FamilyPart {
        ranges: hull(pieces),
        lower: std::cmp::min_by_key(a.lower, b.lower, |x| x.value()),
        upper: std::cmp::max_by_key(a.upper, b.upper, |x| x.value()),
        formula,
        cuts: [vec![cut], a.cuts, b.cuts].concat(),
        proofs: [a.proofs, b.proofs].concat(),
    }
}
