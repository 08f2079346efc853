//! `verify --system S --claim C`: the claim uses the parameters of S, which *lends* them. The
//! certificate may call its parameters otherwise, or give the same names other values.

use crate::check::Proved;
use crate::error::{Error, Result, refuse};
use crate::limits;
use crate::read::Claim;
use crate::report::theorem::Judged;
use crate::system::{Expression, System};

/// Judges a claim in the names of `lender`, which has the certificate's maps. The claim is first
/// put into the certificate's names, so the verdict is true of the system printed beside it.
pub fn judge(proved: &Proved, claim: &Claim, lender: &System) -> Result<Judged> {
    let text = claim.text.as_str();
    if claim.printed.is_some() {
        return Ok(Judged::of(claim, claim.judge(proved)?, proved));
    }
    let place = |error: Error| error.at("claim");
    claim.require_about(proved.quantity())?;
    let (own, whole) = (proved.system(), claim);
    // A parameter of either system hides a constant such as `e`.
    let claim =
        &claim.formula_in(&[lender.description.names(), own.description.names()].concat())?;
    lender.value_of(claim).map_err(place)?;
    let mut translator = Translator { own, lender, room: limits::SYSTEM_SIZE };
    let translated = translator.translate(claim).map_err(place)?;
    let verdict = proved.judge_relation(whole.relation, &translated)?;
    let judged = Judged::of(whole, verdict, proved);

    let mut names = claim.names();
    names.retain(|name| translator.lent(name).is_some());
    names.sort_unstable();
    names.dedup();
    if names.iter().any(|name| own.description.parameters.contains_key(*name)) {
        let (expression, given) = (whole.text_with(&translated), Some(text.into()));
        return Ok(Judged { expression, given, ..judged });
    }
    translator.room = limits::SYSTEM_SIZE;
    let value =
        |name: &str| Ok((name.into(), translator.translate(&Expression::Name(name.into()))?));
    let lent = names.into_iter().map(value).collect::<Result<_>>()?;
    Ok(Judged { lent, ..judged })
}

struct Translator<'a> {
    own: &'a System,
    lender: &'a System,
    /// Parameters that use one another can double in size at each step.
    room: usize,
}

impl<'a> Translator<'a> {
    /// What the lender means by a parameter, unless the certificate means the same.
    fn lent(&self, name: &str) -> Option<&'a Expression> {
        let meaning = self.lender.description.parameters.get(name)?;
        let value = |system: &System| system.value_of(&Expression::Name(name.into())).ok();
        let same = value(self.own).zip(value(self.lender)).is_some_and(|(a, b)| a.is_identical(&b));
        (!same).then_some(meaning)
    }

    fn translate(&mut self, x: &Expression) -> Result<Expression> {
        let Some(room) = self.room.checked_sub(1) else {
            refuse!(
                "with the parameters of --system written out, it is past the limit of {} operations",
                limits::SYSTEM_SIZE
            );
        };
        self.room = room;
        Ok(match x {
            Expression::Name(name) => match self.lent(name) {
                Some(meaning) => self.translate(meaning)?,
                None => x.clone(),
            },
            Expression::Negative(a) => Expression::Negative(self.translate(a)?.into()),
            Expression::Call(f, a) => Expression::Call(f.clone(), self.translate(a)?.into()),
            Expression::Binary(operator, a, b) => {
                Expression::Binary(*operator, self.translate(a)?.into(), self.translate(b)?.into())
            }
            Expression::Literal(_) | Expression::Pi => x.clone(),
        })
    }
}
