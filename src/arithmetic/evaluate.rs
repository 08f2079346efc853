//! Enclosing exact numbers in intervals.

use super::{Big, Field, Interval, Node, Number, moran_root};
use crate::error::{Error, Result, refuse};
use crate::limits::MAGNITUDE_BITS;
use rug::Rational;
use std::{cell::RefCell, collections::HashMap};

/// The closed range of the variable.
pub type Span = (Rational, Rational);

/// Encloses numbers at one precision, for all values of the variable in one range.
pub struct Evaluator {
    precision: u32,
    variable: Option<Big>,
    /// Results by node. Holding the node keeps its address from being used again.
    known: HashMap<usize, (Number, Big)>,
}

impl Evaluator {
    pub fn new(precision: u32, span: Option<&Span>) -> Self {
        let end = |x| Big::rational(x, precision);
        let variable = span.map(|(from, to)| end(from).hull(&end(to)));
        Self { precision, variable, known: HashMap::new() }
    }

    /// A bounded enclosure of `x`. Success also proves that every operation in `x` is defined.
    pub fn enclose(&mut self, x: &Number) -> Result<Big> {
        if let Some((_, value)) = self.known.get(&x.id()) {
            return Ok(value.clone());
        }
        let value = if matches!(x.node(), Node::Dimension) {
            self.dimension(x.operands())?
        } else {
            let operands = x.operands().iter().map(|x| self.enclose(x));
            let operands = operands.collect::<Result<Vec<_>>>()?;
            self.apply(x.node(), &operands)?
        };
        if !value.is_within(MAGNITUDE_BITS as i32) {
            refuse!("a number is past the limit of 2^{MAGNITUDE_BITS}");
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
        moran_root(ratios, self.precision)
            .ok_or_else(|| Error::input("the dimension cannot be enclosed"))
    }

    fn apply(&self, node: &Node, operands: &[Big]) -> Result<Big> {
        let p = self.precision;
        Ok(match (node, operands) {
            (Node::Rational(q), []) => Big::rational(q, p),
            (Node::PiTimes(q), []) => Big::pi(p).mul(&Big::rational(q, p)),
            (Node::CosPi(q), []) => cos_pi(q, p),
            (Node::Variable, []) => match &self.variable {
                Some(range) => range.clone(),
                None => refuse!("a parameter has no value"),
            },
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
            _ => refuse!("an operation has the wrong number of operands"),
        })
    }
}

/// cos(qπ). Exact ties ask for the same few cosines again and again, to thousands of bits.
fn cos_pi(q: &Rational, precision: u32) -> Big {
    thread_local! {
        static KNOWN: RefCell<HashMap<(Rational, u32), Big>> = RefCell::default();
    }
    KNOWN.with_borrow_mut(|known| {
        if known.len() > 1000 {
            known.clear();
        }
        let compute = || Big::pi(precision).mul(&Big::rational(q, precision)).cos();
        known.entry((q.clone(), precision)).or_insert_with(compute).clone()
    })
}
