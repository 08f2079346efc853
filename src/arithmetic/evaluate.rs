//! Enclosing exact numbers in intervals.

use super::{Big, Field, Interval, Node, Number, Region, moran_root};
use crate::budget::{self, Budget};
use crate::error::{Error, ErrorKind, Result, refuse};
use crate::limits::MAGNITUDE_BITS;
use rug::Rational;
use std::{cell::RefCell, collections::HashMap};

/// About how many logarithms and exponentials Moran's equation takes for each ratio.
const MORAN_FUNCTIONS: u64 = 8;
/// Up to this k, MPFR takes a k-th root of an integer with k times the bits. Above, it takes exp(log).
const LARGEST_INTEGER_ROOT: u32 = 100;

/// Encloses numbers at one precision, for all values of the variables in one region, its open ends
/// included.
pub struct Evaluator {
    precision: u32,
    region: Option<Region>,
    /// Results by node. Holding the node keeps its address from being used again.
    known: HashMap<usize, (Number, Big)>,
    budget: Option<Budget>,
    /// Whether an operand is proved to lie outside the domain of its operation.
    is_undefined: bool,
}

impl Evaluator {
    pub fn new(precision: u32, region: Option<&Region>) -> Self {
        Self {
            precision,
            region: region.cloned(),
            known: HashMap::new(),
            budget: None,
            is_undefined: false,
        }
    }

    /// Makes it pay a surcharge for each root and function.
    pub fn paying(self, budget: &Budget) -> Self {
        Self { budget: Some(budget.clone()), ..self }
    }

    fn pay(&self, units: u64) -> Result<()> {
        self.budget.as_ref().map_or(Ok(()), |budget| budget.surcharge(units))
    }

    /// Says what an error of [`Self::enclose`] shows about the number.
    pub fn explain(&self, error: Error) -> Error {
        match error.kind() {
            ErrorKind::Limit => error,
            _ if self.is_undefined => error.at("it is undefined"),
            _ => error.at("it is not shown to be defined"),
        }
    }

    /// A bounded enclosure of `x`. Success also proves that every operation in `x` is defined.
    pub fn enclose(&mut self, x: &Number) -> Result<Big> {
        if let Some((_, value)) = self.known.get(&x.id()) {
            return Ok(value.clone());
        }
        let value = if matches!(x.node(), Node::Dimension) {
            self.dimension(x.operands())?
        } else if let Node::Variable(index) = x.node() {
            let range = self.region.as_ref().and_then(|region| region.ranges.get(*index)).cloned();
            let Some([from, to]) = range else { refuse!("a parameter has no value") };
            self.enclose(&from.value)?.hull(&self.enclose(&to.value)?)
        } else {
            let operands = x.operands().iter().map(|x| self.enclose(x));
            let operands = operands.collect::<Result<Vec<_>>>()?;
            self.pay(surcharge(x.node(), &operands, self.precision))?;
            self.is_undefined |= is_outside_domain(x.node(), &operands);
            self.apply(x.node(), &operands)?
        };
        if !value.is_within(MAGNITUDE_BITS as i32) {
            return Err(Error::too_large(format!(
                "a number is past the limit of 2^{MAGNITUDE_BITS}"
            )));
        }
        self.known.insert(x.id(), (x.clone(), value.clone()));
        Ok(value)
    }

    fn dimension(&mut self, ratios: &[Number]) -> Result<Big> {
        let (distinct, classes) = Number::classes(ratios);
        let mut counted = Vec::new();
        for (class, ratio) in distinct.iter().enumerate() {
            let count = classes.iter().filter(|&&other| other == class).count();
            counted.push((self.enclose(ratio)?, count as i32));
        }
        self.root_of(&counted)
    }

    fn root_of(&self, ratios: &[(Big, i32)]) -> Result<Big> {
        self.pay(ratios.len() as u64 * MORAN_FUNCTIONS * function_cost(self.precision))?;
        moran_root(ratios, self.precision)
            .ok_or_else(|| Error::input("the dimension cannot be enclosed"))
    }

    fn apply(&self, node: &Node, operands: &[Big]) -> Result<Big> {
        let p = self.precision;
        Ok(match (node, operands) {
            (Node::Rational(q), []) => Big::rational(q, p),
            (Node::PiTimes(q), []) => Big::pi(p).mul(&Big::rational(q, p)),
            (Node::CosPi(q), []) => self.cos_pi(q)?,
            // z = 2^−s, where s is the dimension for the ratios 2^−k.
            (Node::UnitRoot(exponents), []) => {
                let half = Big::rational(&(1, 2).into(), p);
                let ratios: Vec<_> = exponents.iter().map(|&k| (half.powi(k), 1)).collect();
                half.pow(&self.root_of(&ratios)?)
            }
            (Node::Add, [a, b]) => a.add(b),
            (Node::Sub, [a, b]) => a.sub(b),
            (Node::Mul, [a, b]) => a.mul(b),
            (Node::Div, [a, b]) if !b.holds_zero() => a.div(b),
            (Node::Div, _) => refuse!("division by a number that is zero, or too near it to tell"),
            (Node::Power(k), [a]) => a.powi(*k).with_precision(p),
            (Node::Root(k), [a]) => match a.root(*k) {
                Some(root) => root,
                None => refuse!("a root of {a}, which is negative or too near zero to tell"),
            },
            (Node::Pow, [a, b]) if a.is_positive() => a.pow(b),
            (Node::Pow, [a, _]) => refuse!("a power of {a}, which is not shown to be positive"),
            (Node::Exp, [a]) => a.exp(),
            (Node::Log, [a]) if a.is_positive() => a.ln(),
            (Node::Log, [a]) => refuse!("the logarithm of {a}, which is not shown to be positive"),
            (Node::Cos, [a]) => a.cos(),
            (Node::Atan, [a]) => a.atan(),
            (Node::Max, [a, b]) => a.max(b),
            (Node::Min, [a, b]) => a.min(b),
            _ => refuse!("an operation has the wrong number of operands"),
        })
    }

    /// cos(qπ). Exact ties ask for the same few cosines again and again, to thousands of bits.
    fn cos_pi(&self, q: &Rational) -> Result<Big> {
        thread_local! {
            static KNOWN: RefCell<HashMap<(Rational, u32), Big>> = RefCell::default();
        }
        let key = (q.clone(), self.precision);
        KNOWN.with_borrow_mut(|known| {
            if let Some(value) = known.get(&key) {
                return Ok(value.clone());
            }
            if known.len() > 1000 {
                known.clear();
            }
            self.pay(function_cost(self.precision))?;
            let value = Big::pi(self.precision).mul(&Big::rational(q, self.precision)).cos();
            known.insert(key, value.clone());
            Ok(value)
        })
    }
}

/// The units of work in one logarithm, exponential or cosine of an interval.
fn function_cost(precision: u32) -> u64 {
    16 * budget::weight(precision)
}

/// The units of work that an operation takes beyond those of a product.
fn surcharge(node: &Node, operands: &[Big], precision: u32) -> u64 {
    match (node, operands) {
        (Node::Power(k), _) => u64::from(k.max(&1).ilog2()) * budget::weight(precision) / 16,
        (Node::Root(k @ 3..=LARGEST_INTEGER_ROOT), _) => u64::from(*k) * budget::weight(precision),
        (Node::Root(3..) | Node::Pow, _) => 2 * function_cost(precision),
        (Node::Exp | Node::Log | Node::Atan, _) => function_cost(precision),
        // Reducing the angle takes π to as many more bits as the angle has before its point.
        (Node::Cos, [angle]) => {
            function_cost(precision + angle.lo().get_exp().unwrap_or(0).max(0).unsigned_abs())
        }
        _ => 0,
    }
}

/// Whether the operation is undefined for all members of its operands.
fn is_outside_domain(node: &Node, operands: &[Big]) -> bool {
    match (node, operands) {
        (Node::Div, [_, b]) => b.abs().is_nonpositive(),
        (Node::Root(_), [a]) => a.below(&Big::zero()),
        (Node::Log, [a]) => a.is_nonpositive(),
        _ => false,
    }
}
