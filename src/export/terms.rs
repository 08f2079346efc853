//! Expressions and maps as Coq terms.

use crate::arithmetic::{Big, Domain, Interval};
use crate::error::{Result, refuse};
use crate::limits;
use crate::question::question_budget;
use crate::system::{Expression, MapDescription, System};
use crate::text::quote;

/// Whole exponents up to this are written as natural numbers, which allow any base.
const LARGEST_EXPONENT: u32 = 4096;

pub struct Writer<'a> {
    system: &'a System,
    pub domain: Domain,
}

/// A name that is no keyword of Coq, and hides nothing that the file uses.
pub fn name(given: &str) -> String {
    match given.as_bytes() {
        [b'a'..=b'z'] => given.into(),
        _ => format!("{given}'"),
    }
}

pub fn list(items: impl IntoIterator<Item = impl std::fmt::Display>) -> String {
    format!("[{}]", Vec::from_iter(items.into_iter().map(|x| x.to_string())).join("; "))
}

/// Whether a map reverses orientation.
pub fn is_odd(map: &MapDescription) -> bool {
    map.reflect || map.mirrors.len() % 2 == 1
}

/// Coq wants digits on both sides of a point.
pub fn decimal(text: &str) -> String {
    let text = text.to_ascii_lowercase();
    let (mantissa, exponent) = text.split_at(text.find('e').unwrap_or(text.len()));
    let zero = if mantissa.starts_with('.') { "0" } else { "" };
    format!("{zero}{}{exponent}", mantissa.trim_end_matches('.'))
}

impl<'a> Writer<'a> {
    pub fn new(system: &'a System) -> Self {
        Self { system, domain: Domain { span: None, budget: question_budget(limits::WORK, 0) } }
    }

    /// The name and the value of each parameter, after those that it uses.
    pub fn parameters(&self) -> Result<Vec<(String, String)>> {
        let mut waiting = Vec::from_iter(&self.system.description.parameters);
        let mut written = Vec::new();
        loop {
            let is_known = |used: &&str| !waiting.iter().any(|x| self.resolved(used) == *x.0);
            let Some(ready) = waiting.iter().position(|x| x.1.names().iter().all(is_known)) else {
                return Ok(written);
            };
            let (given, value) = waiting.remove(ready);
            written.push((name(given), self.term(value)?));
        }
    }

    /// The parameter that a name stands for, or else the name itself.
    pub fn resolved(&self, used: &str) -> String {
        let known = self.system.description.parameters.keys().map(String::as_str).chain(["s"]);
        crate::system::find_name(used, &Vec::from_iter(known)).unwrap_or(used).into()
    }

    /// Whether an enclosure of x passes the test.
    fn shows(&self, x: &Expression, test: fn(&Big) -> bool) -> bool {
        self.system.value_of(x).ok().and_then(|x| self.domain.enclose(&x)).is_some_and(|x| test(&x))
    }

    fn is_zero(&self, x: &Expression) -> bool {
        self.system.value_of(x).is_ok_and(|x| self.domain.is_zero(&x))
    }

    pub fn term(&self, expression: &Expression) -> Result<String> {
        Ok(match expression {
            Expression::Literal(text) => decimal(text),
            Expression::Name(given) => name(&self.resolved(given)),
            Expression::Pi => "PI".into(),
            Expression::Negative(x) => format!("- {}", self.atom(x)?),
            Expression::Call(function, x) => {
                format!("{} {}", if function == "log" { "ln" } else { function }, self.atom(x)?)
            }
            Expression::Binary('^', base, exponent) => self.power(base, exponent)?,
            Expression::Binary(operator, a, b) => {
                // Sums and products group from the left, as in a certificate.
                let binding = |operator: char| usize::from("*/".contains(operator));
                let side = |x: &Expression, least: usize| match x {
                    Expression::Binary(inner, ..) if *inner != '^' && binding(*inner) >= least => {
                        self.term(x)
                    }
                    Expression::Call(..) => self.term(x),
                    _ => self.atom(x),
                };
                let own = binding(*operator);
                format!("{} {operator} {}", side(a, own)?, side(b, own + 1)?)
            }
        })
    }

    pub fn atom(&self, expression: &Expression) -> Result<String> {
        match expression {
            Expression::Literal(_) | Expression::Name(_) | Expression::Pi => self.term(expression),
            _ => Ok(format!("({})", self.term(expression)?)),
        }
    }

    /// Coq's `Rpower` is the power only for a positive base: `Rpower 0 y` is 1.
    fn power(&self, base: &Expression, exponent: &Expression) -> Result<String> {
        let value = self.system.value_of(exponent).ok();
        let whole = value.as_ref().and_then(|x| x.as_rational()).filter(|x| x.is_integer());
        let small =
            whole.and_then(|x| x.numer().to_i32()).filter(|k| k.unsigned_abs() <= LARGEST_EXPONENT);
        Ok(match small {
            Some(k @ 0..) => format!("{} ^ {k}", self.atom(base)?),
            Some(k) => format!("/ {} ^ {}", self.atom(base)?, -k),
            None if self.shows(base, Big::is_positive) => {
                format!("Rpower {} {}", self.atom(base)?, self.atom(exponent)?)
            }
            None if self.is_zero(base) && self.shows(exponent, Big::is_positive) => "0".into(),
            None => refuse!(
                "Coq's checker does not cover this power of {}, which is not shown to be positive",
                quote(&base.to_string())
            ),
        })
    }

    pub fn map(&self, map: &MapDescription) -> Result<String> {
        let kind = if map.shift.is_some() { "with_shift" } else { "with_fixed_point" };
        let point = map.shift.iter().chain(&map.fixed_point).flatten().map(|x| self.term(x));
        let point = point.collect::<Result<Vec<_>>>()?;
        let (mirrored, point) = match &point[..] {
            [x] => (false, format!("{x}, 0")),
            _ => (is_odd(map), point.join(", ")),
        };
        Ok(format!("{kind} {} {} {mirrored} ({point})", self.atom(&map.ratio)?, self.angle(map)?))
    }

    pub fn angle(&self, map: &MapDescription) -> Result<String> {
        if self.system.space() == 1 {
            return Ok(if is_odd(map) { "PI" } else { "0" }.into());
        }
        let mut angle = match (&map.degrees, &map.radians) {
            (Some(degrees), _) => Some(format!("({} * PI / 180)", self.atom(degrees)?)),
            (_, radians) => radians.as_ref().map(|radians| self.atom(radians)).transpose()?,
        };
        for normal in &map.mirrors {
            let own = self.mirror(&normal[0], &normal[1])?;
            angle = Some(angle.map_or(own.clone(), |earlier| format!("({own} - {earlier})")));
        }
        Ok(angle.unwrap_or_else(|| "0".into()))
    }

    /// The mirror with the normal (a, b) reflects in the first axis, and then turns by this angle.
    /// It is −2·atan(a/b), and up to a full turn also π + 2·atan(b/a). Coq's division by zero is no
    /// error, so the divisor must be shown not to be zero.
    fn mirror(&self, a: &Expression, b: &Expression) -> Result<String> {
        let is_nonzero = |x| self.shows(x, |x| !x.holds_zero());
        Ok(if is_nonzero(b) {
            format!("(-2 * atan ({} / {}))", self.atom(a)?, self.atom(b)?)
        } else if self.is_zero(b) {
            "PI".into()
        } else if is_nonzero(a) {
            format!("(PI + 2 * atan ({} / {}))", self.atom(b)?, self.atom(a)?)
        } else {
            refuse!("Coq's checker does not cover a mirror whose normal is so close to zero");
        })
    }
}
