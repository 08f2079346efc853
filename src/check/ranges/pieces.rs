//! Lemma "pieces": the proofs of a certificate, each with the values that it is for. They cover
//! each part with no hole.

use crate::arithmetic::{Decimal, Domain, End, Field, Number, Region};
use crate::budget::Budget;
use crate::certificate::{Contents, Cut, Extent, Family, FamilyPart, Proof, Range};
use crate::error::{Error, Result, require, within_limit};
use crate::limits::VARIABLES;
use crate::system::Expression;

/// One proof, and what it has to show.
pub struct Piece<'a> {
    pub region: Option<Region>,
    pub proof: &'a Proof,
    pub lower: &'a Decimal,
    pub upper: &'a Decimal,
    pub formula: Option<&'a Expression>,
    /// Where it stands in the file, for errors.
    pub place: Option<String>,
}

/// There is at least one.
pub fn of<'a>(contents: &'a Contents, budget: &Budget) -> Result<Vec<Piece<'a>>> {
    let Contents { lower, upper, .. } = contents;
    let piece = |proof| Piece { region: None, proof, lower, upper, formula: None, place: None };
    match (&contents.proof, &contents.range, &contents.family) {
        (Some(proof), None, None) => Ok(vec![piece(proof)]),
        (None, Some(range), None) => of_range(range, piece).map_err(|e| e.at("range")),
        (None, None, Some(family)) => {
            let constants = Domain { span: None, budget: budget.clone() };
            of_family(contents, family, &constants).map_err(|e| e.at("family"))
        }
        _ => {
            Err(Error::rejected("a certificate needs exactly one of `proof`, `range` and `family`"))
        }
    }
}

fn of_range<'a>(
    range: &'a Range,
    whole: impl Fn(&'a Proof) -> Piece<'a>,
) -> Result<Vec<Piece<'a>>> {
    let spans = range.cuts.windows(2).map(|ends| (ends[0].0.clone(), ends[1].0.clone()));
    let fits = !range.proofs.is_empty() && spans.len() == range.proofs.len();
    require!(fits, "there must be a proof between each two neighbouring cuts");
    require!(spans.clone().all(|(from, to)| from < to), "the cuts must increase");
    require!(
        range.proofs.iter().all(|proof| proof.is_exact() && proof.gap.is_some()),
        "every proof must be exact, and have a `gap`"
    );
    let pieces = spans.zip(&range.proofs).map(|(span, proof)| {
        let place = Some(format!("range {}..{}", span.0, span.1));
        Piece { region: Some(Region::from(&span)), place, ..whole(proof) }
    });
    Ok(pieces.collect())
}

fn of_family<'a>(
    contents: &Contents,
    family: &'a Family,
    constants: &Domain,
) -> Result<Vec<Piece<'a>>> {
    let names = &family.parameters;
    within_limit!(names.len() <= VARIABLES, "it is past the limit of {VARIABLES} parameters");
    let is_new = |(k, name)| !names[..k].contains(name);
    require!(
        !names.is_empty() && names.iter().enumerate().all(is_new),
        "it needs a parameter, and none twice"
    );
    require!(!family.parts.is_empty(), "it needs a part");
    let (mut pieces, mut last) = (Vec::new(), None::<Number>);
    for (part, number) in family.parts.iter().zip(1..) {
        let mut add = || {
            require!(part.ranges.len() == names.len(), "it needs a range for each parameter");
            require!(
                contents.lower.value() <= part.lower.value()
                    && part.upper.value() <= contents.upper.value(),
                "its bounds are not within those of the whole certificate"
            );
            let region = region(&part.ranges, constants)?;
            if let [[from, to]] = &region.ranges[..] {
                let before = last.replace(to.value.clone());
                require!(
                    before.is_none_or(|end| constants.is_at_most(&end, &from.value)),
                    "it starts before the end of the part before it"
                );
            }
            let cut = cut_up(part, region, constants)?.into_iter().zip(&part.proofs).zip(1..);
            pieces.extend(cut.map(|((region, proof), k)| Piece {
                region: Some(region),
                proof,
                lower: &part.lower,
                upper: &part.upper,
                formula: part.formula.as_ref(),
                place: Some(format!("part {number}, piece {k}")),
            }));
            Ok(())
        };
        add().map_err(|e| e.at(format!("part {number}")))?;
    }
    Ok(pieces)
}

/// The box of these ranges, each of which is proved to have a positive length.
pub fn region(extents: &[Extent], constants: &Domain) -> Result<Region> {
    let range = |Extent { ends, are_open }: &Extent| {
        let end = |k: usize| Result::Ok(End { value: constant(&ends[k])?, is_open: are_open[k] });
        let [from, to] = [end(0)?, end(1)?];
        require!(
            constants.is_positive(&to.value.sub(&from.value)),
            "a range is not shown to end above its start"
        );
        Ok([from, to])
    };
    Ok(Region { ranges: extents.iter().map(range).collect::<Result<_>>()?, is_family: true })
}

fn constant(x: &Expression) -> Result<Number> {
    require!(!x.has_extremes(), "`max` and `min` can be used only in a claim");
    x.value(&Default::default())
}

/// The leaves of the part's tree, as many as it has proofs.
pub fn cut_up(part: &FamilyPart, whole: Region, constants: &Domain) -> Result<Vec<Region>> {
    let (mut waiting, mut pieces) = (vec![whole], Vec::new());
    for cut in &part.cuts {
        constants.budget.spend(1)?;
        let region =
            waiting.pop().ok_or_else(|| Error::rejected("the cuts go on past their tree"))?;
        let Cut::At(variable, value) = cut else {
            pieces.push(region);
            continue;
        };
        let range = region.ranges.get(*variable);
        let [from, to] = range.ok_or_else(|| Error::rejected("a cut names no parameter"))?;
        let value = constant(value)?;
        require!(
            constants.is_positive(&value.sub(&from.value))
                && constants.is_positive(&to.value.sub(&value)),
            "a cut is not shown to be inside its box"
        );
        waiting.extend(region.cut(*variable, &value).into_iter().rev());
    }
    require!(waiting.is_empty(), "the cuts leave a box with no proof");
    require!(pieces.len() == part.proofs.len(), "there must be one proof for each piece");
    Ok(pieces)
}
