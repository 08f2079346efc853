//! The system in intervals, in coordinates about the mean of its fixed points.

use super::cylinder::Cylinder;
use super::dimension;
use crate::arithmetic::linear::{self, Vector};
use crate::arithmetic::{Big, Domain, Evaluator, FOLDED_BITS, Field, Interval, Number, bits};
use crate::budget::{self, Lease};
use crate::check::ranges::{shares, vanishing};
use crate::error::{Result, require, within_limit};
use crate::limits;
use crate::system::{Address, Letter, Similitude, System};

/// A few powers with the exponent s take about as long as this many visits to a cylinder.
const VISITS_FOR_POWERS: u64 = 16;
/// The units of work, and the bytes, of one operation that an exact number keeps.
const EXACT_WORK: u64 = 8;
const EXACT_BYTES: usize = 200;
/// A proof has at least this many bits.
const LEAST_PRECISION: u32 = 64;

pub struct Frame<'a> {
    pub system: &'a System,
    pub domain: Domain,
    pub precision: u32,
    /// The mean of the fixed points, or over a range a point near it, in the system's own coordinates.
    pub origin: Vector<Big>,
    pub fixed_points: Vec<Vector<Big>>,
    /// The first-level cylinders.
    pub pieces: Vec<Cylinder<Big>>,
    pub dimension: Big,
    /// The least ratio.
    pub least_ratio: Big,
}

impl<'a> Frame<'a> {
    pub fn new(system: &'a System, domain: Domain, precision: u32, levels: &[u32]) -> Result<Self> {
        let most = limits::PRECISION;
        require!(precision >= LEAST_PRECISION, "proof: the precision is below {LEAST_PRECISION}");
        within_limit!(precision <= most, "proof: the precision is past the limit of {most}");
        let usable = levels.len() == system.maps.len() && !levels.contains(&0);
        require!(usable, "proof: `levels` needs one positive number for each map");
        let numbers = system.description.size() + system.maps.len() * system.matrix_cost();
        domain.budget.spend(numbers as u64 * budget::weight(precision) * 4)?;
        let _memory = domain.budget.lease(numbers * precision as usize)?;

        let mut evaluator = domain.evaluator(precision);
        let vanishes = vanishing::applies(system, &domain);
        let maps = enclose_maps(system, &mut evaluator, vanishes).map_err(|e| e.at("system"))?;
        let solved = if vanishes {
            let ratios = Vec::from_iter(maps.iter().map(|(map, _)| map.ratio.clone()));
            vanishing::prove(system, &domain, &ratios, precision)
        } else {
            let (s, masses) =
                dimension::prove(system, &mut evaluator).map_err(|e| e.at("dimension"))?;
            shares::narrowed(system, &domain, &s, masses).map(|masses| (s, masses))
        };
        let (dimension, masses) = solved.map_err(|e| e.at("dimension"))?;
        let mean = |k: usize| {
            linear::sum(maps.iter().map(|(_, p)| p[k].clone()))
                .div(&Big::integer(maps.len() as i32))
        };
        // Only Lemma "anchors" needs the mean itself, and it is for maps that do not turn. Over a
        // range, an origin that stands still keeps all the intervals tighter.
        let stands_still = domain.is_family() && maps.iter().any(|(map, _)| map.turn.is_some());
        let settled = |x: Big| if stands_still { x.middle().lower() } else { x };
        let origin: Vector<Big> = (0..system.space()).map(mean).map(settled).collect();
        let fixed_points: Vec<_> = maps.iter().map(|(_, p)| linear::sub(p, &origin)).collect();
        let piece = |(i, (map, _)): (usize, &(Similitude<Big>, _))| Cylinder {
            map: match is_by_shift(system, &domain, i) {
                true => {
                    Similitude { shift: linear::sub(&map.apply(&origin), &origin), ..map.clone() }
                }
                false => Similitude::fixing(map.ratio.clone(), map.turn.clone(), &fixed_points[i]),
            },
            mass: masses[i].clone(),
            level: levels[i].into(),
        };
        let pieces: Vec<_> = maps.iter().enumerate().map(piece).collect();
        let least_ratio =
            pieces.iter().fold(Big::one(), |least, piece| least.min(&piece.map.ratio));
        Ok(Self { system, domain, precision, origin, fixed_points, pieces, dimension, least_ratio })
    }

    /// Pays for as much many-bit arithmetic as this many visits to a cylinder take.
    pub fn pay(&self, visits: u64) -> Result<()> {
        self.domain.budget.spend(visits * budget::weight(self.precision))
    }

    /// Pays for a few powers with the exponent s.
    pub fn pay_for_powers(&self) -> Result<()> {
        self.pay(VISITS_FOR_POWERS)
    }

    /// The cylinder E_w.
    pub fn cylinder(&self, word: &[Letter]) -> Result<Cylinder<Big>> {
        let weight = budget::weight(self.precision) * self.system.matrix_cost().div_ceil(16) as u64;
        self.domain.budget.visit(word.len() + 1, weight)?;
        let whole = Cylinder::whole(self.system.space());
        Ok(word.iter().fold(whole, |outer, &i| outer.then(&self.pieces[usize::from(i)])))
    }

    /// The point of E with this address.
    pub fn point(&self, address: &Address) -> Result<Vector<Big>> {
        let fixed = match address.period[..] {
            [letter] => self.fixed_points[usize::from(letter)].clone(),
            _ => self.cylinder(&address.period)?.map.fixed_point(),
        };
        let outer = self.cylinder(&address.prefix)?;
        if !self.domain.is_family() {
            return Ok(outer.map.apply(&fixed));
        }
        Ok(self.image(&address.prefix, fixed, &self.pieces, &self.fixed_points))
    }

    /// f_w(z), with the `pieces` and the `fixed_points` in any arithmetic. It goes from the last letter
    /// to the first, which over a range gives far tighter intervals than the map of the word does.
    pub fn image<T: Field>(
        &self,
        word: &[Letter],
        z: Vector<T>,
        pieces: &[Cylinder<T>],
        fixed_points: &[Vector<T>],
    ) -> Vector<T> {
        word.iter().rev().map(|&i| usize::from(i)).fold(z, |z, i| {
            let (p, map) = (&fixed_points[i], &pieces[i].map);
            match is_by_shift(self.system, &self.domain, i) {
                true => map.apply(&z),
                false => linear::add(p, &map.stretch(&linear::sub(&z, p))),
            }
        })
    }

    /// Pays for the long fractions that exact arithmetic along these many letters may make.
    pub fn pay_for_fractions(&self, letters: usize) -> Result<()> {
        let numbers = self.system.maps.iter().flat_map(|map| {
            map.turn.iter().flat_map(|turn| turn.entries()).chain(&map.point).chain([&map.ratio])
        });
        let longest = numbers.filter_map(Number::as_rational).map(bits).max().unwrap_or(0);
        let length = (u64::from(longest) * (letters as u64 + 1)).min(FOLDED_BITS.into());
        let operations = (letters * self.system.matrix_cost()) as u64;
        self.domain.budget.surcharge(operations * budget::weight(length as u32) / 16)
    }

    /// Pays for keeping exact numbers that are built along these many letters. Each holds all the
    /// operations that made it.
    pub fn keep_exact(&self, letters: usize) -> Result<Lease> {
        let operations = letters.saturating_mul(self.system.matrix_cost());
        self.domain.budget.spend((operations as u64).saturating_mul(EXACT_WORK))?;
        self.domain.budget.lease(operations.saturating_mul(EXACT_BYTES))
    }

    /// The map f_w, exactly, in the system's own coordinates.
    pub fn exact_map(&self, word: &[Letter]) -> Result<Similitude<Number>> {
        self.pay_for_fractions(word.len())?;
        self.system.similitude(word)
    }

    /// The copy f_u⁻¹ ∘ f_v, likewise.
    pub fn exact_copy(&self, u: &[Letter], v: &[Letter]) -> Result<Similitude<Number>> {
        self.pay_for_fractions(u.len())?;
        self.pay_for_fractions(v.len())?;
        self.system.copy(u, v)
    }

    /// The point with this address, likewise.
    pub fn exact_point(&self, address: &Address) -> Result<Vector<Number>> {
        self.pay_for_fractions(address.length())?;
        self.system.point(address)
    }

    /// (2d)^s, from d².
    pub fn diameter_power(&self, radius_squared: &Big) -> Big {
        radius_squared.scaled(2).pow(&self.dimension.scaled(-1))
    }
}

/// In a family, a map that is given by its shift is applied by it, since its fixed point moves.
fn is_by_shift(system: &System, domain: &Domain, index: usize) -> bool {
    domain.is_family() && !system.maps[index].is_fixed
}

/// Each map, with its fixed point. Where the ratios vanish, Lemma "vanishing" shows them positive.
fn enclose_maps(
    system: &System,
    evaluator: &mut Evaluator,
    vanishes: bool,
) -> Result<Vec<(Similitude<Big>, Vector<Big>)>> {
    // Enclosing a number proves that it is defined. A parameter must be, even if no map uses it.
    for parameter in system.parameters().filter(|x| !(vanishes && x.uses_dimension())) {
        evaluator.enclose(parameter)?;
    }
    let mut maps = Vec::new();
    for (index, given) in system.maps.iter().enumerate() {
        let exact = Similitude {
            ratio: given.ratio.clone(),
            turn: given.turn.clone(),
            shift: given.point.clone(),
        };
        let mut failure = Ok(());
        let map = exact.convert(|x: &Number| {
            evaluator.enclose(x).unwrap_or_else(|error| {
                failure = Err(error.at(format!("map {}", index + 1)));
                Big::zero()
            })
        });
        failure?;
        let contracts = (vanishes || map.ratio.is_positive()) && map.ratio.below(&Big::one());
        require!(contracts, "map {}: the ratio {} is not between 0 and 1", index + 1, map.ratio);
        let fixed_point = if given.is_fixed { map.shift.clone() } else { map.fixed_point() };
        maps.push((map, fixed_point));
    }
    Ok(maps)
}
