//! Lemma "diameter": bounds on |E|, and so on the measure of E scaled to diameter 1.

use crate::arithmetic::linear::{self, Vector};
use crate::arithmetic::{Big, Decimal, Domain, Field, Interval};
use crate::budget;
use crate::check::Proved;
use crate::check::ground::cylinder::Cylinder;
use crate::check::ground::distances::Geometry;
use crate::check::ground::enclosure;
use crate::check::ground::frame::Frame;
use crate::error::{Error, Result, refuse};
use crate::limits;

/// No pairs are split past this much work, or past this many at once. The bounds are then wider.
const MOST_WORK: u64 = 1 << 25;
const MOST_PAIRS: usize = 20_000;
/// Bits beyond those of the proof.
const SPARE_BITS: u32 = 64;
/// The bounds are written with at least this many digits.
const LEAST_DIGITS: u32 = 6;

/// Proved bounds on the measure over |E|^s. That is the measure of E scaled to diameter 1.
#[derive(Clone, Debug)]
pub struct UnitDiameter {
    measure: (Decimal, Decimal),
    diameter: (Decimal, Decimal),
}

impl UnitDiameter {
    /// A decimal that is at most the measure over |E|^s.
    pub fn lower(&self) -> &str {
        self.measure.0.as_str()
    }

    /// A decimal that is at least the measure over |E|^s.
    pub fn upper(&self) -> &str {
        self.measure.1.as_str()
    }

    /// Decimals below and above the diameter |E|.
    pub fn diameter(&self) -> (&str, &str) {
        (self.diameter.0.as_str(), self.diameter.1.as_str())
    }
}

impl Proved {
    /// Bounds on the measure of the set scaled to diameter 1. A certificate for a range has none.
    ///
    /// ```
    /// use packcert::{Options, certify};
    ///
    /// // In the unit square this set has P = 6 and s = 1.
    /// let made = certify(&"corners:r=1/4".parse()?, &Options::default())?;
    /// let scaled = made.proved().unit_diameter()?;
    /// assert!(scaled.diameter().0.starts_with("1.41421356"));
    /// assert!(scaled.lower().starts_with("4.24264068") && scaled.upper().starts_with("4.24264068"));
    /// # Ok::<(), packcert::Error>(())
    /// ```
    pub fn unit_diameter(&self) -> Result<UnitDiameter> {
        self.scaled_bounds().map_err(|e| e.at("--unit-diameter"))
    }

    fn scaled_bounds(&self) -> Result<UnitDiameter> {
        let contents = &self.certificate().0;
        let Some(proof) = &contents.proof else {
            refuse!("the certificate is for a range, and a diameter is found only for one system");
        };
        let precision = (proof.precision + SPARE_BITS).min(limits::PRECISION);
        let written = contents.lower.length().max(contents.upper.length());
        let digits = written.min(proof.precision * 3 / 10).max(LEAST_DIGITS);
        let domain = Domain { span: None, budget: self.question_budget() };
        let frame = Frame::new(self.system(), domain, precision, &proof.levels)?;
        let geometry = enclosure::prove(&frame, &proof.enclosure)?;

        let tolerance =
            Big::one().div(&Big::integer(10).with_precision(precision).powi(digits + 1));
        let diameter = diameter(&frame, &geometry, &tolerance)?;
        if !diameter.is_positive() {
            return Err(Error::limit("the diameter is not shown to be positive"));
        }
        let measure = contents.lower.enclose(precision).hull(&contents.upper.enclose(precision));
        let outward =
            |x: &Big| Result::Ok((Decimal::below(x, digits)?, Decimal::above(x, digits)?));
        Ok(UnitDiameter {
            measure: outward(&measure.div(&diameter.pow(&frame.dimension)))?,
            diameter: outward(&diameter)?,
        })
    }
}

type Pair = [Cylinder<Big>; 2];

/// An interval that holds |E|. Its relative width is within the tolerance, if the work allows.
fn diameter(frame: &Frame, geometry: &Geometry<Big>, tolerance: &Big) -> Result<Big> {
    let (space, vertices) = (frame.system.space(), geometry.vertices.len());
    let operations = vertices * space * (3 * vertices + 4 * space) + frame.system.matrix_cost();
    let cost = operations.div_ceil(40) as u64 * budget::weight(frame.precision);

    // E × E is the union of the open pairs, and of closed ones with no distance above `closed`.
    let mut open: Vec<Pair> = vec![[Cylinder::whole(space), Cylinder::whole(space)]];
    let (mut lower, mut closed, mut work) = (Big::zero(), Big::zero(), 0);
    loop {
        let mut uppers = Vec::new();
        for pair in &open {
            frame.domain.budget.spend(cost)?;
            let (attained, upper) = farthest(geometry, pair);
            lower = lower.max(&attained.lower());
            uppers.push(upper.upper());
        }
        let enough = lower.add(&lower.mul(tolerance));
        let upper = uppers.iter().fold(closed.clone(), |most, upper| most.max(upper));
        let (done, left): (Vec<_>, Vec<_>) =
            open.into_iter().zip(uppers).partition(|(_, upper)| upper.at_most(&enough));
        closed = done.iter().fold(closed, |most, (_, upper)| most.max(upper));

        let coming = left.len() * geometry.pieces.len();
        work += coming as u64 * cost;
        if left.is_empty() || coming > MOST_PAIRS || work > MOST_WORK {
            return Ok(lower.hull(&upper));
        }
        open = left.iter().flat_map(|(pair, _)| split(geometry, pair)).collect();
    }
}

/// D, which two points of the cylinders attain, and D + (r_u + r_w)·ε, which no two pass.
fn farthest(geometry: &Geometry<Big>, pair: &Pair) -> (Big, Big) {
    let [xs, ys]: [Vec<Vector<Big>>; 2] =
        pair.each_ref().map(|part| geometry.vertices.iter().map(|q| part.map.apply(q)).collect());
    let squares = xs.iter().flat_map(|x| ys.iter().map(|y| linear::distance_squared(x, y)));
    let attained = squares.fold(Big::zero(), |most, x| most.max(&x)).sqrt_of_nonnegative();
    let ratios = pair[0].map.ratio.add(&pair[1].map.ratio);
    let upper = geometry.pad.iter().fold(attained.clone(), |sum, pad| ratios.mul_add(pad, &sum));
    (attained, upper)
}

/// The pairs that come of splitting the larger cylinder.
fn split(geometry: &Geometry<Big>, [x, y]: &Pair) -> Vec<Pair> {
    let (small, large) = if x.map.ratio.below(&y.map.ratio) { (x, y) } else { (y, x) };
    geometry.pieces.iter().map(|piece| [small.clone(), large.then(piece)]).collect()
}
