//! The maps of a system in words: ratio and angle, with decimals beside long expressions.

use super::nearest;
use crate::arithmetic::linear::Matrix;
use crate::arithmetic::{Big, Domain, Field, Interval, Number};
use crate::limits;
use crate::question::question_budget;
use crate::system::{Expression, Map, MapDescription, System};

/// A fraction of up to this many characters needs no decimal beside it.
const SHORT: usize = 9;
/// The significant digits of such a decimal.
const DIGITS: u32 = 6;
/// An enclosure gives a decimal only if its width is this many bits below its size.
const SHARP_BITS: i32 = 40;

pub struct Describer<'a> {
    system: &'a System,
    domain: Domain,
}

impl<'a> Describer<'a> {
    pub fn new(system: &'a System) -> Self {
        Self {
            system,
            domain: Domain { span: None, budget: question_budget(limits::LEAST_WORK, 0) },
        }
    }

    /// A line for each map. It gives the map exactly, and marks what is only approximate.
    pub fn maps(&self) -> Vec<String> {
        let maps = self.system.description.maps.iter().zip(&self.system.maps);
        maps.map(|(given, map)| self.map(given, map)).collect()
    }

    /// The expression, with its decimal if it is long.
    pub fn number(&self, x: &Expression) -> String {
        match self.decimal(x).filter(|_| is_long(x)) {
            Some(decimal) => format!("{x} ≈ {decimal}"),
            None => x.to_string(),
        }
    }

    /// The dimension s as a decimal.
    pub fn dimension(&self) -> Option<String> {
        self.decimal(&Expression::Name("s".into()))
    }

    fn decimal(&self, x: &Expression) -> Option<String> {
        let value = self.system.value_of(x).ok()?;
        if value.as_rational().is_some_and(|x| *x == 0) {
            return Some("0".into());
        }
        self.enclose(&value).filter(is_sharp).map(|x| trimmed(nearest(&x, DIGITS)))
    }

    fn enclose(&self, x: &Number) -> Option<Big> {
        if x.varies() { None } else { self.domain.enclose(x) }
    }

    fn vector(&self, v: &[Expression]) -> String {
        let decimals = || v.iter().map(|x| self.decimal(x)).collect::<Option<Vec<_>>>();
        match v.iter().any(is_long).then(decimals).flatten() {
            Some(decimals) => format!("{} ≈ ({})", exactly(v), decimals.join(", ")),
            None => exactly(v),
        }
    }

    fn map(&self, given: &MapDescription, map: &Map) -> String {
        let mut parts = vec![format!("ratio {}", self.number(&given.ratio))];
        parts.extend(given.reflect.then(|| "reflect".to_string()));
        if let Some(turn) = map.turn.as_deref().filter(|_| !given.mirrors.is_empty()) {
            parts.push(self.mirrors(given, map, turn));
        }
        parts.extend(given.degrees.iter().map(|x| format!("rotate {} degrees", self.number(x))));
        parts.extend(given.radians.iter().map(|x| format!("rotate {} radians", self.number(x))));
        for (label, vector) in
            [("axis", &given.axis), ("shift", &given.shift), ("fixed point", &given.fixed_point)]
        {
            parts.extend(vector.iter().map(|v| format!("{label} {}", self.vector(v))));
        }
        parts.join(", ")
    }

    fn mirrors(&self, given: &MapDescription, map: &Map, turn: &Matrix<Number>) -> String {
        let listed = given.mirrors.iter().map(|normal| format!("mirror {}", exactly(normal)));
        let listed = listed.collect::<Vec<_>>().join(", ");
        let reverses = given.mirrors.len() % 2 == 1;
        let Some(degrees) = self.degrees(turn, map.point.len(), reverses) else { return listed };
        let exact = (map.point.len() == 2).then(|| self.direction(given, map, turn)).flatten();
        format!(
            "{}rotate about {degrees} degrees ({})",
            if reverses { "reflect, " } else { "" },
            exact.map_or(listed, |v| format!("the angle of {}", exactly(&v)))
        )
    }

    /// The angle of a map of the plane, or of a rotation of space.
    fn degrees(&self, turn: &Matrix<Number>, space: usize, reverses: bool) -> Option<String> {
        let skew = |i, j| turn.at(i, j).sub(turn.at(j, i)).square();
        let (cos, sin) = match space {
            2 => (self.enclose(turn.at(0, 0))?, self.enclose(turn.at(1, 0))?),
            // The trace is 1 + 2·cos, and the skew part holds 2·sin times the axis.
            3 if !reverses => {
                let cos = turn.at(0, 0).add(turn.at(1, 1)).add(turn.at(2, 2)).sub(&Number::one());
                let square = skew(0, 1).add(&skew(1, 2)).add(&skew(2, 0));
                (self.enclose(&cos)?, self.enclose(&square)?.sqrt_of_nonnegative())
            }
            _ => return None,
        };
        let is_narrow = |x: &Big| x.upper().sub(&x.lower()).is_within(-SHARP_BITS);
        let degrees = sin.approximate().atan2(cos.approximate()).to_degrees();
        (is_narrow(&cos) && is_narrow(&sin)).then(|| trimmed(format!("{degrees:.4}")))
    }

    /// A short vector that is proved to point where the map turns (1, 0).
    fn direction(
        &self,
        given: &MapDescription,
        map: &Map,
        turn: &Matrix<Number>,
    ) -> Option<[Expression; 2]> {
        let column = [0, 1].map(|i| turn.at(i, 0));
        if let [Some(x), Some(y)] = column.map(Number::as_rational) {
            return Some([x.to_string().parse().ok()?, y.to_string().parse().ok()?]);
        }
        // The last mirror of a matrix with first column (a, c) has the normal (a − ratio, c).
        let [Expression::Binary('-', a, _), c] = &given.mirrors.last()?[..] else { return None };
        let vector = [(**a).clone(), c.clone()];
        let fits = |(x, entry): (&Expression, &Number)| {
            self.system.value_of(x).is_ok_and(|x| self.domain.are_equal(&x, &map.ratio.mul(entry)))
        };
        vector.iter().zip(column).all(fits).then_some(vector)
    }
}

fn exactly(v: &[Expression]) -> String {
    format!("({})", v.iter().map(Expression::to_string).collect::<Vec<_>>().join(", "))
}

fn is_long(x: &Expression) -> bool {
    let text = x.to_string();
    text.parse::<f64>().is_err() && text.len() > SHORT && x.size() > 1
}

fn is_sharp(x: &Big) -> bool {
    !x.holds_zero() && x.upper().sub(&x.lower()).scaled(SHARP_BITS).at_most(&x.abs())
}

/// A decimal without the zeros that end it.
fn trimmed(decimal: String) -> String {
    match decimal.contains('.') && !decimal.contains('e') {
        true => decimal.trim_end_matches('0').trim_end_matches('.').into(),
        false => decimal,
    }
}
