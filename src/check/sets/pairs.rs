//! Lemma "pairs": a set misses one end of each pair of distant cylinders, and so misses their
//! amounts of mass.

use super::case::Case;
use super::forest::{Forest, Mark, Node, add_to};
use super::side::Side;
use crate::arithmetic::{Big, Field, Interval, linear};
use crate::certificate::pairs::{Pair, Reader};
use crate::certificate::{Isometry, Pairs};
use crate::check::ground::distances::Geometry;
use crate::check::ground::setting::{Setting, in_enough_bits};
use crate::error::{Error, Result, require};
use crate::system::Similitude;

/// One step `pairs`, with all that it is checked against.
pub struct Rule<'a> {
    pub setting: &'a Setting<'a>,
    pub case: &'a Case,
    pub given: &'a Pairs,
    /// The symmetries that may be used, as listed and as maps. There are none unless the case is
    /// symmetric.
    pub symmetries: (&'a [Isometry], &'a [Similitude<Big>]),
    /// r^K, where K is `given.anchors`, if Lemma "anchors" is used.
    pub shrinkage: Option<Big>,
}

impl Rule<'_> {
    /// Proves that the case holds for the `lower` bound L.
    pub fn close(&self, lower: &Big) -> Result<()> {
        let frame = &self.setting.frame;
        frame.pay(16 + (self.case.sides.len() + self.symmetries.1.len()) as u64)?;
        let unit = self.given.unit.enclose(frame.precision);
        require!(unit.is_positive(), "the unit of the amounts is not positive");
        let power = self.case.d0.pow(&frame.dimension);
        in_enough_bits!(self.setting, |geometry| self.most_mass(geometry, &unit).and_then(|mass| {
            require!(
                lower.mul(&mass).at_most(&power),
                "sets of diameter {} may have the mass {mass}, which is too much for the bound",
                self.case.d0
            );
            Ok(())
        }))
    }

    /// M, which no set of the case passes in mass.
    fn most_mass<T: Interval>(&self, geometry: &Geometry<T>, unit: &Big) -> Result<Big> {
        let Self { case, given, .. } = self;
        let copies = case.copies.iter().map(|&k| self.setting.views.copies[k].convert(T::enclose));
        let forest = Forest::read(geometry, copies.collect(), self.symmetries.0, &given.forest)?;
        require!(
            self.shrinkage.is_none()
                || forest.nodes.iter().all(|x| x.length <= given.anchors as usize),
            "a cylinder lies below the level of the anchors"
        );
        self.require_gone(geometry, &forest.nodes)?;

        let (charges, total) = self.charges(geometry, &forest.nodes, &T::enclose(unit))?;
        let (loads, live) = (forest.added_up(charges), forest.live_masses());
        for (index, (load, live)) in loads.iter().zip(&live).enumerate() {
            let Some(load) = load else { continue };
            require!(
                live.as_ref().is_some_and(|live| load.sub(live).is_nonpositive()),
                "the load of cylinder {index} is not shown to be within its live mass"
            );
        }
        let mut copies = case.copies.iter().zip(&forest.roots);
        if copies.any(|(copy, &root)| case.met.contains(copy) && live[root].is_none()) {
            return Ok(Big::zero());
        }
        let live = linear::sum(forest.roots.iter().filter_map(|&root| live[root].clone()));
        Ok(live.sub(&total).to_big())
    }

    /// Proves that the sets of the case miss each leaf `0`.
    fn require_gone<T: Interval>(&self, geometry: &Geometry<T>, nodes: &[Node<T>]) -> Result<()> {
        let Self { setting, case, .. } = self;
        let (d1, squared) = (T::enclose(&case.d1), T::enclose(&case.d1.square()));
        let sides: Vec<Side<T>> = case.sides.iter().map(|side| side.convert()).collect();
        let met = case.met.iter().map(|&copy| setting.views.copies[copy].map.convert(T::enclose));
        let met: Vec<Similitude<T>> = met.collect();
        // Neighbouring leaves are mostly gone for one reason, so the last one is tried first.
        let (count, mut last) = (sides.len() + met.len(), 0);
        for (index, node) in nodes.iter().enumerate().filter(|(_, node)| node.mark == Mark::Out) {
            let tried = (0..count).position(|k| match (last + k) % count {
                k if k < sides.len() => sides[k].excludes(geometry, &node.cylinder, &d1),
                k => geometry.are_farther(&met[k - sides.len()], &node.cylinder.map, &squared),
            });
            geometry.budget.visit(tried.map_or(count, |k| k + 1), geometry.weight)?;
            let not_gone = || Error::rejected(format!("cylinder {index} is not shown to be gone"));
            last = (last + tried.ok_or_else(not_gone)?) % count;
        }
        Ok(())
    }

    /// Proves that the ends of each pair are more than d₁ apart. Returns the amounts that each
    /// cylinder is an end of, and Σ m_k.
    fn charges<T: Interval>(
        &self,
        geometry: &Geometry<T>,
        nodes: &[Node<T>],
        unit: &T,
    ) -> Result<(Vec<Option<T>>, T)> {
        geometry.budget.visit(self.given.list.len(), geometry.weight)?;
        let squared = T::enclose(&self.case.d1.square());
        let symmetries = Vec::from_iter(self.symmetries.1.iter().map(|x| x.convert(T::enclose)));
        let shrinkage = self.shrinkage.as_ref().map(T::enclose);
        let end = |index: usize| {
            let missing = || Error::rejected("a pair names a cylinder that is not in the forest");
            let mut map = nodes.get(index).ok_or_else(missing)?.cylinder.map.clone();
            shrinkage.iter().for_each(|shrinkage| map.ratio = map.ratio.sub(shrinkage));
            Ok::<_, Error>(map)
        };
        let (mut charges, mut total) = (vec![None; nodes.len()], T::zero());
        let mut list = Reader::new(&self.given.list, self.case.is_symmetric)?;
        while let Some(Pair { ends: [a, b], symmetry: number, amount }) = list.pair()? {
            require!(number <= symmetries.len(), "a pair names a symmetry that is not listed");
            // This is B_k, or S(B_k) in Lemma "orbits".
            let second = if number == 0 { end(b)? } else { symmetries[number - 1].then(&end(b)?) };
            require!(
                geometry.are_farther(&end(a)?, &second, &squared),
                "cylinders {a} and {b} are not shown to be more than {} apart",
                self.case.d1
            );
            let terms = amount.map(|digit| unit.mul(&T::integer(digit.into())));
            let amount = terms.reduce(|sum, term| sum.mul_add(&T::integer(32), &term));
            let amount = amount.unwrap_or_else(T::zero);
            total = total.add(&amount);
            add_to(&mut charges[a], amount.clone());
            add_to(&mut charges[b], amount);
        }
        Ok((charges, total))
    }
}
