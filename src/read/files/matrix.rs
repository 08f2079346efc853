//! From a matrix to the ratio and the angle or mirrors of the same map, exactly.

use crate::arithmetic::linear::{self, Vector};
use crate::arithmetic::{Domain, Field, Interval, Number};
use crate::error::{Error, Result, refuse};
use crate::limits::DIMENSION;
use crate::read::formula::angle;
use crate::system::{Expression, MapDescription, Scope};

/// The advice for a matrix that is nearly a similitude.
const ROUNDING_ADVICE: &str =
    "if its decimals are rounded, `packcert convert SYSTEM --exact` proposes exact values";
/// Stretches that differ by less than this share of the larger may come from rounding.
const CLOSE: f64 = 0.04;
/// Stretches that differ by less than this share would be printed alike.
const ALIKE: f64 = 1e-5;
/// Sweeps of Jacobi's method, which converges quadratically.
const SWEEPS: usize = 12;

/// A map whose linear part is a matrix.
#[derive(Clone)]
pub struct Linear {
    pub rows: Vec<Vec<Expression>>,
    /// The fixed point if `is_fixed`, and otherwise the shift.
    pub point: Vec<Expression>,
    pub is_fixed: bool,
    /// Its line, if it is a row of a table.
    pub line: Option<usize>,
}

pub struct Converter {
    pub scope: Scope,
    pub domain: Domain,
}

impl Converter {
    /// Takes a negative ratio on the line, and an angle with arctangents in the plane.
    pub fn turning(&self, given: &MapDescription) -> Result<MapDescription> {
        let mut map = given.clone();
        let space = map.shift.iter().chain(&map.fixed_point).next().map_or(0, Vec::len);
        if space == 1 && map.mirrors.is_empty() && self.is_negative(&map.ratio) {
            (map.ratio, map.reflect) = (map.ratio.negated(), !map.reflect);
        }
        let is_planar = space == 2 && map.mirrors.is_empty() && map.degrees.is_none();
        let angle = map.radians.as_ref().filter(|angle| is_planar && angle.calls("atan"));
        if let Some(normal) = angle.and_then(angle::half_direction) {
            // Two mirrors make a rotation by twice the angle between their normals.
            let n = Expression::integer;
            map.mirrors.extend(map.reflect.then(|| vec![n(0), n(1)]));
            map.mirrors.extend([vec![n(1), n(0)], normal.into()]);
            (map.radians, map.reflect) = (None, false);
        }
        Ok(map)
    }

    pub fn linear(&self, given: &Linear) -> Result<MapDescription> {
        let (rows, space) = (&given.rows, given.point.len());
        if !(1..=DIMENSION).contains(&space) {
            refuse!("the dimension {space} is not from 1 to the limit of {DIMENSION}");
        }
        if rows.len() != space || rows.iter().any(|row| row.len() != space) {
            refuse!(
                "matrix: mixed dimensions: in dimension {space} it needs {space} rows of {space}"
            );
        }
        let column = |j: usize| rows.iter().map(|row| self.scope.checked(&row[j])).collect();
        let columns: Vec<Vector<Number>> =
            (0..space).map(column).collect::<Result<_>>().map_err(|e| e.at("matrix"))?;
        if columns.iter().flatten().all(|x| self.domain.is_zero(x)) {
            refuse!("the matrix is zero, but a ratio must lie strictly between 0 and 1");
        }
        let mut map = match &rows[..] {
            [first, second] => {
                let ([a, b], [c, d]) = ([&first[0], &first[1]], [&second[0], &second[1]]);
                let fits = |sign| self.is_multiple(d, sign, a) && self.is_multiple(b, -sign, c);
                let sign = [1, -1].into_iter().find(|&sign| fits(sign));
                self.planar(a, c, sign.ok_or_else(|| self.no_similitude(&columns))? < 0)?
            }
            _ => self.spatial(rows, &columns)?,
        };
        let point = Some(given.point.iter().map(|x| self.tidy(x.clone())).collect());
        *(if given.is_fixed { &mut map.fixed_point } else { &mut map.shift }) = point;
        Ok(map)
    }

    fn is_negative(&self, x: &Expression) -> bool {
        let value = self.scope.checked(x).ok().and_then(|x| self.domain.enclose(&x.neg()));
        value.is_some_and(|opposite| opposite.is_positive())
    }

    /// Whether x = sign·y is proved. Numbers that are not algebraic must be written alike.
    fn is_multiple(&self, x: &Expression, sign: i32, y: &Expression) -> bool {
        let [(i, x), (j, y)] = [x, y].map(|x| x.clone().without_sign());
        let (Ok(x), Ok(y)) = (self.scope.checked(&x), self.scope.checked(&y)) else { return false };
        if (i != j) == (sign < 0) {
            self.domain.are_equal(&x, &y)
        } else {
            self.domain.is_zero(&x.add(&y))
        }
    }

    /// A constant as a fraction, or in any form that is shorter.
    fn tidy(&self, x: Expression) -> Expression {
        let Ok(value) = x.value(&Default::default()) else { return x };
        let is_better =
            |short: &Expression| value.as_rational().is_some() || short.size() < x.size();
        Expression::of_number(&value, &self.domain).filter(is_better).unwrap_or(x)
    }

    /// The length of a vector.
    fn length(&self, vector: &[&Expression]) -> Expression {
        let is_zero = |x| self.scope.checked(x).is_ok_and(|x| self.domain.is_zero(&x));
        let parts: Vec<Expression> =
            vector.iter().filter(|x| !is_zero(x)).map(|&x| x.clone()).collect();
        self.tidy(match &parts[..] {
            [only] if self.is_negative(only) => only.clone().negated(),
            [only] => only.clone(),
            _ => {
                let square = |x: Expression| x.without_sign().1.join('^', Expression::integer(2));
                let sum = parts.into_iter().map(square).reduce(|a, b| a.join('+', b));
                Expression::call("sqrt", self.tidy(sum.unwrap_or(Expression::integer(0))))
            }
        })
    }

    /// The similitude of the plane that takes (1, 0) to (a, c).
    fn planar(&self, a: &Expression, c: &Expression, reflect: bool) -> Result<MapDescription> {
        let (x, y) = (self.scope.checked(a)?, self.scope.checked(c)?);
        let mut map = MapDescription::with_ratio(self.length(&[a, c]));
        let polar = polar(a, c).filter(|(size, _)| self.is_negative(&size.clone().negated()));
        if let Some(degrees) = angle::degrees(&x, &y, &self.domain) {
            // Without the root, a ratio that holds a parameter stays within reach of ties.
            if let Some((size, _)) = polar {
                map.ratio = size;
            } else if !map.ratio.names().is_empty() && !(degrees.clone() / 90u32).is_integer() {
                let cosine = self.tidy(format!("cos({degrees}*pi/180)").parse()?);
                map.ratio = a.clone().join('/', cosine);
            }
            map.degrees = (degrees != 0).then(|| degrees.to_string().parse()).transpose()?;
            map.reflect = reflect;
        } else if let Some((size, angle)) = polar {
            (map.ratio, map.radians, map.reflect) = (size, Some(angle), reflect);
        } else {
            // The mirror with normal (a − r, c) takes (r, 0) to (a, c), and reverses the orientation.
            let across = self.tidy(a.clone()).join('-', map.ratio.clone());
            let across = if across.rational().is_ok() { self.tidy(across) } else { across };
            map.mirrors.extend((!reflect).then(|| [0, 1].map(Expression::integer).into()));
            map.mirrors.push(vec![across, self.tidy(c.clone())]);
        }
        Ok(map)
    }

    /// A is a similitude of ratio r exactly when AᵀA = r²·1.
    fn spatial(
        &self,
        rows: &[Vec<Expression>],
        columns: &[Vector<Number>],
    ) -> Result<MapDescription> {
        let square = linear::dot(&columns[0], &columns[0]);
        let fits = |i: usize, j: usize| {
            let expected = if i == j { square.clone() } else { Number::zero() };
            self.domain.are_equal(&linear::dot(&columns[i], &columns[j]), &expected)
        };
        if !(0..columns.len()).all(|i| (0..=i).all(|j| fits(i, j))) {
            return Err(self.no_similitude(columns));
        }
        let ratio = self.length(&Vec::from_iter(rows.iter().map(|row| &row[0])));
        let Some(mirrors) = self.mirrors(columns, &self.scope.checked(&ratio)?) else {
            refuse!("no exact mirrors are found for this matrix; give `ratio` and `mirrors`");
        };
        let map = MapDescription::with_ratio(ratio);
        Ok(match columns.len() {
            1 => MapDescription { reflect: !mirrors.is_empty(), ..map },
            _ => MapDescription { mirrors, ..map },
        })
    }

    /// Mirrors whose product is A/r, where A has these columns (Householder's factorisation).
    fn mirrors(&self, columns: &[Vector<Number>], ratio: &Number) -> Option<Vec<Vec<Expression>>> {
        // Each entry is spelt and read again, which keeps it short and free of the parameters.
        let spelt = |x: &Number| {
            let whole =
                [0, 1, -1].into_iter().find(|&n| self.domain.are_equal(x, &Number::integer(n)));
            whole.map(Expression::integer).or_else(|| Expression::of_number(x, &self.domain))
        };
        let short = |x: Number| match x.as_rational() {
            Some(_) => Some(x),
            None => spelt(&x)?.value(&Default::default()).ok(),
        };
        let unit = |column: &Vector<Number>| column.iter().map(|x| short(x.div(ratio))).collect();
        let mut columns: Vec<Vector<Number>> = columns.iter().map(unit).collect::<Option<_>>()?;
        let mut mirrors = Vec::new();
        for k in 0..columns.len() {
            let mut normal = columns[k].clone();
            normal[k] = normal[k].sub(&Number::one());
            let length = linear::dot(&normal, &normal);
            if self.domain.is_zero(&length) {
                continue;
            }
            for column in &mut columns[k + 1..] {
                let factor = linear::dot(&normal, column).double().div(&length);
                let image = linear::sub(column, &linear::scale(&factor, &normal));
                *column = image.into_iter().map(short).collect::<Option<_>>()?;
            }
            mirrors.insert(0, normal.iter().map(spelt).collect::<Option<_>>()?);
        }
        Some(mirrors)
    }

    fn no_similitude(&self, columns: &[Vector<Number>]) -> Error {
        if columns.iter().flatten().any(Number::varies) {
            return Error::input("the matrix is not shown to be a similitude throughout the range");
        }
        let rough = |x| self.domain.enclose(x).map_or(f64::NAN, |x| x.approximate());
        let (most, least) =
            stretches(columns.iter().map(|column| column.iter().map(rough).collect()).collect());
        let affine = format!(
            "the map is self-affine, and no similitude: it stretches by about {most:.6} in one direction and {least:.6} in another"
        );
        match (most - least) / most {
            gap if gap > CLOSE => Error::input(affine),
            gap if gap > ALIKE => Error::input(affine).with_advice(ROUNDING_ADVICE),
            _ => Error::input("the matrix is not shown to be exactly a similitude")
                .with_advice(ROUNDING_ADVICE),
        }
    }
}

/// The r and t of a vector that is written (r·cos t, r·sin t).
fn polar(x: &Expression, y: &Expression) -> Option<(Expression, Expression)> {
    let parts = |x: &Expression, function: &str| {
        let (size, call) = match x {
            Expression::Binary('*', size, call) => ((**size).clone(), call),
            Expression::Binary('/', call, divisor) => {
                (Expression::integer(1).join('/', (**divisor).clone()), call)
            }
            _ => return None,
        };
        let Expression::Call(own, angle) = &**call else { return None };
        (own == function).then(|| (size, (**angle).clone()))
    };
    parts(x, "cos").filter(|first| parts(y, "sin").as_ref() == Some(first))
}

/// The largest and the smallest singular value, by rotating pairs of columns until all are
/// orthogonal (the one-sided method of Jacobi).
fn stretches(mut columns: Vec<Vec<f64>>) -> (f64, f64) {
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    for j in (0..SWEEPS).flat_map(|_| 1..columns.len()).collect::<Vec<_>>() {
        let (earlier, rest) = columns.split_at_mut(j);
        let b = &mut rest[0];
        for a in earlier {
            let (sin, cos) = ((2.0 * dot(a, b)).atan2(dot(a, a) - dot(b, b)) / 2.0).sin_cos();
            for (x, y) in a.iter_mut().zip(b.iter_mut()) {
                (*x, *y) = (cos * *x + sin * *y, cos * *y - sin * *x);
            }
        }
    }
    let lengths = columns.iter().map(|column| dot(column, column).sqrt());
    lengths.fold((0.0, f64::INFINITY), |(most, least), x| (x.max(most), x.min(least)))
}
