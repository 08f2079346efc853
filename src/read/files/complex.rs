//! Maps of the plane written in a complex variable, as a·z + b or a·conj(z) + b.

use super::matrix::Linear;
use crate::error::{Result, refuse};
use crate::read::formula;
use crate::read::formula::notation::Context;
use crate::system::Expression;
use crate::text::quote;

/// The most operations in a part of a coefficient. Each product may double them.
const MOST_OPERATIONS: usize = 2000;
/// The largest whole power that is multiplied out.
const LARGEST_POWER: u32 = 24;

pub fn map(text: &str, parameters: &[String]) -> Result<Linear> {
    if let Some(name) = parameters.iter().find(|name| ["i", "z"].contains(&name.as_str())) {
        refuse!("`{name}` has its own meaning in a complex map; give the parameter another name");
    }
    let context = Context { parameters: Some(parameters), is_complex: true };
    let [constant, direct, conjugate] = affine(&formula::read_in(text, context)?, context)?;
    let parts = |x: Complex| [x.re, x.im].map(|part| part.unwrap_or(Expression::integer(0)));
    let rows = match (direct.is_zero(), conjugate.is_zero()) {
        (false, true) => {
            let [a, c] = parts(direct);
            vec![vec![a.clone(), c.clone().negated()], vec![c, a]]
        }
        (true, false) => {
            let [a, c] = parts(conjugate);
            vec![vec![a.clone(), c.clone()], vec![c, a.negated()]]
        }
        (true, true) => refuse!("{} does not depend on z", quote(text)),
        (false, false) => {
            refuse!("a map with both z and conj(z) is self-affine, and no similitude")
        }
    };
    Ok(Linear { rows, point: parts(constant).into(), is_fixed: false, line: None })
}

/// A real number. None is a zero that was never written.
type Part = Option<Expression>;

fn sum(a: Part, b: Part) -> Part {
    match (a, b) {
        (Some(a), Some(b)) => {
            let (is_negative, size) = b.without_sign();
            Some(a.join(if is_negative { '-' } else { '+' }, size))
        }
        (a, b) => a.or(b),
    }
}

fn product(a: &Part, b: &Part) -> Part {
    Some(a.clone()?.join('*', b.clone()?))
}

#[derive(Clone, Default)]
struct Complex {
    re: Part,
    im: Part,
}

impl Complex {
    fn real(x: Expression) -> Self {
        Self { re: Some(x), im: None }
    }

    fn is_zero(&self) -> bool {
        self.re.is_none() && self.im.is_none()
    }

    fn conjugate(self) -> Self {
        Self { re: self.re, im: self.im.map(Expression::negated) }
    }

    fn negated(self) -> Self {
        Self { re: self.re.map(Expression::negated), im: self.im.map(Expression::negated) }
    }

    fn plus(self, other: Self) -> Self {
        Self { re: sum(self.re, other.re), im: sum(self.im, other.im) }
    }

    fn times(&self, other: &Self) -> Result<Self> {
        let across = product(&self.im, &other.im).map(Expression::negated);
        let re = sum(product(&self.re, &other.re), across);
        let im = sum(product(&self.re, &other.im), product(&self.im, &other.re));
        if re.iter().chain(&im).any(|part| part.size() > MOST_OPERATIONS) {
            refuse!("multiplied out, it is past the limit of {MOST_OPERATIONS} operations");
        }
        Ok(Self { re, im })
    }

    /// x/y = x·conj(y)/|y|².
    fn over(&self, other: &Self) -> Result<Self> {
        let (top, bottom) = match other.im {
            None => (self.clone(), other.re.clone()),
            Some(_) => {
                let conjugate = other.clone().conjugate();
                (self.times(&conjugate)?, other.times(&conjugate)?.re)
            }
        };
        let bottom = bottom.unwrap_or(Expression::integer(0));
        let divide = |part: Part| part.map(|part| part.join('/', bottom.clone()));
        Ok(Self { re: divide(top.re), im: divide(top.im) })
    }

    fn exp(self) -> Result<Self> {
        let size = self.re.map_or(Expression::integer(1), |re| Expression::call("exp", re));
        let Some(angle) = self.im else { return Ok(Self::real(size)) };
        let [re, im] = ["cos", "sin"].map(|f| Some(Expression::call(f, angle.clone())));
        Self::real(size).times(&Self { re, im })
    }

    fn power(&self, exponent: &Expression) -> Result<Self> {
        let whole = exponent.rational().ok().filter(|k| k.is_integer());
        let Some(k) =
            whole.and_then(|k| k.numer().to_i32()).filter(|k| k.unsigned_abs() <= LARGEST_POWER)
        else {
            refuse!(
                "a complex number takes only whole powers up to {LARGEST_POWER}; use exp(i*ANGLE)"
            );
        };
        let one = Self::real(Expression::integer(1));
        let power = (0..k.abs()).try_fold(one.clone(), |power, _| power.times(self))?;
        if k < 0 { one.over(&power) } else { Ok(power) }
    }
}

/// The coefficients of 1, of z and of conj(z).
type Affine = [Complex; 3];

fn affine(x: &Expression, context: Context) -> Result<Affine> {
    let is_unit = |name: &str| name == "i" || name == "I" && !context.is_parameter(name);
    let is_constant = |x: &Expression| !x.names().contains(&"z");
    let constant = |x: Complex| [x, Complex::default(), Complex::default()];
    let value = |x: &Expression| affine(x, context).map(|[value, ..]| value);
    let each = |x: &Expression, f: &dyn Fn(&Complex) -> Result<Complex>| {
        let [a, b, c] = affine(x, context)?;
        Ok([f(&a)?, f(&b)?, f(&c)?])
    };
    let one = Some(Expression::integer(1));
    match x {
        _ if is_constant(x) && !x.names().into_iter().any(is_unit) && !x.calls("conj") => {
            Ok(constant(Complex::real(x.clone())))
        }
        Expression::Name(name) if name == "z" => {
            Ok([Complex::default(), Complex { re: one, im: None }, Complex::default()])
        }
        Expression::Name(_) => Ok(constant(Complex { re: None, im: one })),
        Expression::Negative(a) => Ok(affine(a, context)?.map(Complex::negated)),
        Expression::Call(f, a) if f == "conj" => {
            let [constant, direct, conjugate] = affine(a, context)?.map(Complex::conjugate);
            Ok([constant, conjugate, direct])
        }
        Expression::Call(f, a) if f == "exp" && is_constant(a) => Ok(constant(value(a)?.exp()?)),
        Expression::Binary(sign @ ('+' | '-'), a, b) => {
            let ([a, b, c], other) = (affine(a, context)?, affine(b, context)?);
            let [x, y, z] = if *sign == '-' { other.map(Complex::negated) } else { other };
            Ok([a.plus(x), b.plus(y), c.plus(z)])
        }
        Expression::Binary('*', a, b) if is_constant(a) || is_constant(b) => {
            let (factor, rest) = if is_constant(a) { (value(a)?, b) } else { (value(b)?, a) };
            each(rest, &|x| factor.times(x))
        }
        Expression::Binary('/', a, b) if is_constant(b) => {
            let divisor = value(b)?;
            each(a, &|x| x.over(&divisor))
        }
        Expression::Binary('^', a, b) if is_constant(x) => Ok(constant(value(a)?.power(b)?)),
        _ if is_constant(x) => {
            refuse!("in {}: only `exp` and `conj` take a complex number", quote(&x.to_string()))
        }
        _ => refuse!("{} is not of the form a*z + b or a*conj(z) + b", quote(&x.to_string())),
    }
}
