//! From the description of a map to its exact numbers.
//!
//! Each orthogonal part is a product of rotations and reflections, so it is orthogonal by
//! construction (Lemma "similitudes").

use super::{Expression, MapDescription, Similitude};
use crate::arithmetic::linear::{self, Matrix, Vector};
use crate::arithmetic::{Big, Domain, Evaluator, Field, Interval, Number};
use crate::budget::Budget;
use crate::error::{Error, Result, refuse};
use crate::{limits, text::quote};
use std::{cell::RefCell, collections::BTreeMap, sync::Arc};

/// One map of a system, in exact numbers.
#[derive(Clone, Debug)]
pub struct Map {
    pub ratio: Number,
    /// The orthogonal part, or none for the identity.
    pub turn: Option<Arc<Matrix<Number>>>,
    /// The fixed point if `is_fixed`, and otherwise the shift.
    pub point: Vector<Number>,
    pub is_fixed: bool,
}

impl Map {
    pub fn similitude(&self) -> Similitude<Number> {
        let (ratio, turn) = (self.ratio.clone(), self.turn.clone());
        if self.is_fixed {
            Similitude::fixing(ratio, turn, &self.point)
        } else {
            Similitude { ratio, turn, shift: self.point.clone() }
        }
    }

    pub fn fixed_point(&self) -> Vector<Number> {
        if self.is_fixed { self.point.clone() } else { self.similitude().fixed_point() }
    }

    /// Whether the two are proved to be the same map.
    pub fn equals(&self, other: &Self, domain: &Domain) -> bool {
        let same = |a: &Number, b: &Number| a.is_identical(b) || domain.are_equal(a, b);
        let all = |a: &[Number], b: &[Number]| a.iter().zip(b).all(|(a, b)| same(a, b));
        if self.point.len() != other.point.len() || !same(&self.ratio, &other.ratio) {
            return false;
        }
        let (f, g) = (self.similitude(), other.similitude());
        all(&f.shift, &g.shift) && all(f.orthogonal().entries(), g.orthogonal().entries())
    }
}

/// The values of the names so far. It remembers enclosures, since many numbers share a parameter.
pub struct Scope {
    pub names: BTreeMap<String, Number>,
    evaluators: RefCell<[Evaluator; 2]>,
}

impl Scope {
    pub fn new(names: BTreeMap<String, Number>, budget: &Budget) -> Self {
        let evaluators = [64, 4096].map(|bits| Evaluator::new(bits, None).paying(budget));
        Self { names, evaluators: evaluators.into() }
    }

    /// A coarse enclosure if it is good enough, and else a fine one.
    fn enclose(&self, x: &Number, is_enough: fn(&Big) -> bool) -> Result<Big> {
        let [coarse, fine] = &mut *self.evaluators.borrow_mut();
        coarse.enclose(x).ok().filter(is_enough).map_or_else(|| fine.enclose(x), Ok)
    }

    /// The value of an expression, which must be defined. What depends on the variable of a range
    /// is checked when the range is known.
    pub fn checked(&self, expression: &Expression) -> Result<Number> {
        if expression.has_extremes() {
            refuse!("`max` and `min` can be used only in a claim");
        }
        let value = expression.value(&self.names)?;
        if !value.varies() {
            self.enclose(&value, |_| true).map_err(|e| e.at(quote(&expression.to_string())))?;
        }
        Ok(value)
    }
}

pub fn build(descriptions: &[MapDescription], scope: &Scope) -> Result<Vec<Map>> {
    match descriptions.len() {
        count @ 0..2 => refuse!("a system needs at least two maps, and this has {count}"),
        count if count > limits::MAPS => {
            return Err(Error::too_large(format!(
                "{count} maps are past the limit of {}",
                limits::MAPS
            )));
        }
        _ => {}
    }
    let mut maps: Vec<Map> = Vec::new();
    let mut entries = 0;
    for (index, description) in descriptions.iter().enumerate() {
        let place = format!("map {}", index + 1);
        let map = Builder { description, scope }.map(&mut entries).map_err(|e| e.at(&place))?;
        if let Some(first) = maps.first().filter(|first| first.point.len() != map.point.len()) {
            refuse!(
                "{place}: mixed dimensions: it acts in dimension {}, and map 1 in dimension {}",
                map.point.len(),
                first.point.len()
            );
        }
        maps.push(map);
    }
    Ok(maps)
}

struct Builder<'a> {
    description: &'a MapDescription,
    scope: &'a Scope,
}

impl Builder<'_> {
    fn number(&self, key: &str, expression: &Expression) -> Result<Number> {
        self.scope.checked(expression).map_err(|e| e.at(key))
    }

    fn vector(&self, key: &str, expressions: &[Expression]) -> Result<Vector<Number>> {
        if !(1..=limits::DIMENSION).contains(&expressions.len()) {
            return Err(Error::too_large(format!(
                "{key}: the dimension {} is not from 1 to the limit of {}",
                expressions.len(),
                limits::DIMENSION
            )));
        }
        expressions.iter().map(|expression| self.number(key, expression)).collect()
    }

    /// A vector that gives a direction in R^space, and its squared length.
    fn direction(
        &self,
        key: &str,
        expressions: &[Expression],
        space: usize,
    ) -> Result<(Vector<Number>, Number)> {
        let v = self.vector(key, expressions)?;
        if v.len() != space {
            refuse!("{key}: mixed dimensions: it has {} coordinates in dimension {space}", v.len());
        }
        let length = linear::dot(&v, &v);
        if !length.varies() && !self.scope.enclose(&length, Big::is_positive)?.is_positive() {
            refuse!("{key}: the zero vector, or one too near it to tell, gives no direction");
        }
        Ok((v, length))
    }

    /// `entries` counts the matrix entries that the system has needed so far.
    fn map(&self, entries: &mut usize) -> Result<Map> {
        let given = self.description;
        let ratio = self.number("ratio", &given.ratio)?;
        if !ratio.varies() {
            let inside = |x: &Big| *x.lo() > 0 && *x.hi() < 1;
            let value = self.scope.enclose(&ratio, inside)?;
            if !inside(&value) {
                refuse!(
                    "ratio: {} is {value}, but a ratio must lie strictly between 0 and 1",
                    quote(&given.ratio.to_string())
                );
            }
        }
        let (point, is_fixed) = match (&given.shift, &given.fixed_point) {
            (Some(shift), None) => (self.vector("shift", shift)?, false),
            (None, Some(point)) => (self.vector("fixed_point", point)?, true),
            _ => refuse!("give exactly one of `shift` and `fixed_point`"),
        };
        let space = point.len();
        let rotates = given.degrees.is_some() || given.radians.is_some() || given.axis.is_some();
        if !rotates && !given.reflect && given.mirrors.is_empty() {
            return Ok(Map { ratio, turn: None, point, is_fixed });
        }
        *entries += space * space * (1 + given.mirrors.len());
        if *entries > limits::MATRIX_ENTRIES || given.mirrors.len() > 2 * limits::DIMENSION {
            return Err(Error::too_large(format!(
                "the system is past the limit of {} matrix entries, or {} mirrors in a map",
                limits::MATRIX_ENTRIES,
                2 * limits::DIMENSION
            )));
        }
        let turn = match (given.mirrors.is_empty(), rotates || given.reflect) {
            (true, _) => self.rotation(space)?.times(&self.reflection(space)?),
            (false, false) => self.mirrors(space)?,
            (false, true) => refuse!(
                "`mirrors` gives the whole orthogonal part: leave out `reflect`, `degrees`, `radians` and `axis`"
            ),
        };
        Ok(Map { ratio, turn: Some(Arc::new(turn)), point, is_fixed })
    }

    /// `reflect` changes the sign of the last coordinate.
    fn reflection(&self, space: usize) -> Result<Matrix<Number>> {
        let reflect = self.description.reflect;
        if reflect && space > 2 {
            refuse!("`reflect` is for the line and the plane; in dimension {space} use `mirrors`");
        }
        let sign = |i| if reflect && i + 1 == space { -1 } else { 1 };
        Ok(Matrix::from_fn(space, |i, j| Number::integer(if i == j { sign(i) } else { 0 })))
    }

    fn rotation(&self, space: usize) -> Result<Matrix<Number>> {
        let given = self.description;
        let angle = match (&given.degrees, &given.radians, &given.axis) {
            (Some(degrees), None, _) => {
                self.number("degrees", degrees)?.mul(&Number::pi_times((1, 180)))
            }
            (None, Some(radians), _) => self.number("radians", radians)?,
            (None, None, None) => return Ok(Matrix::identity(space)),
            (None, None, Some(_)) => refuse!("`axis` needs `degrees` or `radians`"),
            (Some(_), Some(_), _) => refuse!("give `degrees` or `radians`, not both"),
        };
        let (cos, sin) = (angle.cos(), angle.sin());
        match (space, &given.axis) {
            (2, None) => {
                let rows = [[cos.clone(), sin.neg()], [sin, cos]];
                Ok(Matrix::from_fn(2, |i, j| rows[i][j].clone()))
            }
            // Rodrigues: cos·1 + sin·[a]×/|a| + (1 − cos)·a·aᵀ/|a|².
            (3, Some(axis)) => {
                let (a, length) = self.direction("axis", axis, 3)?;
                let (across, along) =
                    (sin.div(&length.sqrt()), Number::one().sub(&cos).div(&length));
                Ok(Matrix::from_fn(3, |i, j| {
                    let rest = match (3 + j - i) % 3 {
                        0 => cos.clone(),
                        1 => across.mul(&a[3 - i - j]).neg(),
                        _ => across.mul(&a[3 - i - j]),
                    };
                    along.mul(&a[i].mul(&a[j])).add(&rest)
                }))
            }
            (3, None) => refuse!("a rotation in dimension 3 needs an `axis`"),
            (2, Some(_)) => {
                refuse!("`axis` is for dimension 3; a rotation of the plane needs none")
            }
            (1, _) => refuse!("the line has no rotations; `reflect = true` gives x ↦ −x"),
            _ => refuse!("in dimension {space}, give the orthogonal part by `mirrors`"),
        }
    }

    /// The reflection with normal a is x ↦ x − 2(a·x)/|a|²·a. The first mirror acts first.
    fn mirrors(&self, space: usize) -> Result<Matrix<Number>> {
        let mut turn = Matrix::identity(space);
        for normal in &self.description.mirrors {
            let (a, length) = self.direction("mirrors", normal, space)?;
            let row = linear::scale(&Number::integer(2).div(&length), &turn.apply_transposed(&a));
            turn = Matrix::from_fn(space, |i, j| turn.at(i, j).sub(&a[i].mul(&row[j])));
        }
        Ok(turn)
    }
}
