//! The values that the variables take: a range for each, and so a box.

use super::{Evaluator, Field, Number};
use rug::Rational;

/// A closed range with rational ends.
pub type Span = (Rational, Rational);

/// An end of a range. No variable occurs in it.
#[derive(Clone, Debug)]
pub struct End {
    pub value: Number,
    /// Whether the end itself is left out.
    pub is_open: bool,
}

#[derive(Clone, Debug)]
pub struct Region {
    /// The lower and the upper end for each variable.
    pub ranges: Vec<[End; 2]>,
    /// Whether it belongs to a `family`. A `range` of the first three formats has fewer rules.
    pub is_family: bool,
}

impl End {
    pub fn closed(value: Number) -> Self {
        Self { value, is_open: false }
    }
}

impl From<&Span> for Region {
    fn from((from, to): &Span) -> Self {
        let ends = [from, to].map(|end| End::closed(Number::rational(end)));
        Self { ranges: vec![ends], is_family: false }
    }
}

impl Region {
    /// The one point at which the variables have these values.
    pub fn at(&self, values: impl IntoIterator<Item = Number>) -> Self {
        let ranges = values.into_iter().map(|x| [End::closed(x.clone()), End::closed(x)]);
        Self { ranges: ranges.collect(), ..*self }
    }

    pub fn at_rationals(&self, values: &[Rational]) -> Self {
        self.at(values.iter().map(Number::rational))
    }

    /// The parts up to and from a value of one variable. Both hold that value.
    pub fn cut(&self, variable: usize, value: &Number) -> [Self; 2] {
        let [mut below, mut above] = [self.clone(), self.clone()];
        below.ranges[variable][1] = End::closed(value.clone());
        above.ranges[variable][0] = End::closed(value.clone());
        [below, above]
    }

    /// A rational point of the region, at its middle or very near it. There is none if a range has
    /// an irrational end and is too short.
    pub fn middle(&self) -> Option<Vec<Rational>> {
        let of_range = |[from, to]: &[End; 2]| {
            if let Some(sum) = from.value.add(&to.value).as_rational() {
                return Some(Rational::from(sum / 2u32));
            }
            let enclose = |end: &End| Evaluator::new(128, None).enclose(&end.value).ok();
            let (from, to) = (enclose(from)?, enclose(to)?);
            from.below(&to).then_some(())?;
            Some((from.hi().to_rational()? + to.lo().to_rational()?) / 2u32)
        };
        self.ranges.iter().map(of_range).collect()
    }

    /// The corners that are rational and belong to the region.
    pub fn corners(&self) -> Vec<Vec<Rational>> {
        self.ranges.iter().fold(vec![Vec::new()], |corners, ends| {
            let closed = ends.iter().filter(|end| !end.is_open);
            let values = closed.filter_map(|end| end.value.as_rational());
            let longer = |x: &Rational| {
                Vec::from_iter(corners.iter().map(|c| [c, std::slice::from_ref(x)].concat()))
            };
            values.flat_map(longer).collect()
        })
    }
}
