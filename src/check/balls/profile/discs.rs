//! The part of Lemma "profile" that depends on the set alone: discs about its cylinders, and how
//! its mass is spread along a vector. Lengths are in units of ρ.

use crate::arithmetic::{Field, Hardware, Interval};
use crate::budget::{Budget, Lease};
use crate::check::ground::cylinder::Cylinder;
use crate::check::ground::distances::Geometry;
use crate::check::ground::setting::Setting;
use crate::error::{Result, require};
use std::collections::HashMap;
use std::hash::Hash;
use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// The binary places of a disc's centre and radius, of the length of a vector, and of a share of mass.
const PLACES: u32 = 24;
const LENGTH_PLACES: u32 = 8;
pub const SHARE_PLACES: u32 = 16;
/// A disc's mass has this many more places than a share.
const MASS_PLACES: u32 = 30;
/// This many bytes count as one cylinder of a frontier, so that work bounds them too.
const CYLINDER_BYTES: usize = 32;

/// A vector of whole numbers, with a bound above on its length.
#[derive(Clone, Copy)]
pub struct Arrow {
    vector: [i64; 2],
    length: i64,
}

impl Arrow {
    pub fn new(vector: [i16; 2]) -> Self {
        let vector @ [x, y] = vector.map(i64::from);
        Self { vector, length: ((x * x + y * y) << (2 * LENGTH_PLACES)).isqrt() + 1 }
    }

    /// A whole number above the length. The product with a point of E lies within ± this.
    #[inline(always)]
    pub fn reach(&self) -> i64 {
        (self.length >> LENGTH_PLACES) + 1
    }

    /// A whole number within ±`reach` that is at least `sign` times the product with any point of
    /// E in the disc.
    #[inline(always)]
    pub fn top(&self, sign: i64, disc: &Disc) -> i64 {
        let along = self.vector[0] * disc.centre[0] + self.vector[1] * disc.centre[1];
        let top = ((sign * along) << LENGTH_PLACES) + self.length * disc.radius;
        (-(-top >> (PLACES + LENGTH_PLACES))).max(-self.reach()).min(self.reach())
    }
}

/// A disc that holds a cylinder, and a bound below on the cylinder's mass.
pub struct Disc {
    centre: [i64; 2],
    radius: i64,
    mass: u64,
    /// The places of its children in the tree.
    pub children: Range<usize>,
}

impl Disc {
    fn new(cylinder: &Cylinder<Hardware>, rho: &Hardware, slack: u8) -> Result<Self> {
        let scaled = |x: &Hardware, places: u32| x.mul(&Hardware::integer(1 << places));
        let ends = |x: &Hardware| (i64::from(x.floor()), i64::from(x.ceil()));
        let [x, y] = [0, 1].map(|k| ends(&scaled(&cylinder.map.shift[k].div(rho), PLACES)));
        let radius = ends(&scaled(&cylinder.map.ratio, PLACES)).1 + (x.1 - x.0) + (y.1 - y.0);
        // An end that has saturated fails this too.
        let is_small = [x.0, y.0, radius].iter().all(|x| x.abs() <= 4 << PLACES);
        require!(is_small, "the cylinders of a profile are not known well enough");
        let mass = scaled(&cylinder.mass, MASS_PLACES);
        let whole = mass.floor().max(0);
        let rest = scaled(&mass.sub(&Hardware::integer(whole)), SHARE_PLACES).floor().max(0);
        let mass = ((whole as u64) << SHARE_PLACES) + rest as u64;
        Ok(Self { centre: [x.0, y.0], radius: radius + i64::from(slack), mass, children: 0..0 })
    }
}

/// Values that are made once each, on whichever thread asks first.
struct Memo<K, V>(Mutex<HashMap<K, Arc<Slot<V>>>>);
type Slot<V> = OnceLock<Result<Arc<V>>>;

impl<K: Eq + Hash, V> Memo<K, V> {
    fn get(&self, key: K, make: impl FnOnce() -> Result<V>) -> Result<Arc<V>> {
        let slot =
            self.0.lock().unwrap_or_else(PoisonError::into_inner).entry(key).or_default().clone();
        slot.get_or_init(|| make().map(Arc::new)).clone()
    }
}

/// The trees of discs and the profiles that have been asked for.
pub struct Profiles {
    geometry: Geometry<Hardware>,
    /// Every rounding to a whole number first gives away this many of its last places. The checker
    /// has 0, and a search more.
    pub slack: u8,
    trees: Memo<u64, Vec<Disc>>,
    rows: Memo<(u64, [i16; 2]), Vec<u16>>,
    memory: Mutex<(usize, Vec<Lease>)>,
}

impl Profiles {
    pub fn new(setting: &Setting, slack: u8) -> Self {
        let (trees, rows) = (Memo(Mutex::default()), Memo(Mutex::default()));
        Self {
            geometry: setting.geometry.in_53_bits(),
            slack,
            trees,
            rows,
            memory: Mutex::default(),
        }
    }

    pub fn budget(&self) -> &Budget {
        &self.geometry.budget
    }

    /// Reserves memory for as long as the profiles last.
    fn keep(&self, bytes: usize) -> Result<()> {
        let mut memory = self.memory.lock().unwrap_or_else(PoisonError::into_inner);
        memory.0 += bytes;
        memory.1.push(self.budget().lease(bytes)?);
        self.budget().hold_frontier((memory.0 / CYLINDER_BYTES) as u64)
    }

    /// The discs of E, which comes first, and of the children of each cylinder below level `depth`.
    pub fn tree(&self, depth: u64) -> Result<Arc<Vec<Disc>>> {
        let Geometry { pieces, radius, vertices, .. } = &self.geometry;
        require!(vertices[0].len() == 2, "profiles are for sets in the plane");
        self.trees.get(depth, || {
            let whole = Cylinder::whole(2);
            let mut tree = vec![Disc::new(&whole, radius, self.slack)?];
            let (mut waiting, mut memory) = (vec![(0, whole)], self.budget().lease(0)?);
            while let Some((place, cylinder)) = waiting.pop() {
                if cylinder.level >= depth {
                    continue;
                }
                self.budget().spend(4 * pieces.len() as u64)?;
                self.keep(2 * (pieces.len() + 1) * size_of::<Disc>())?;
                memory
                    .resize(2 * (waiting.len() + pieces.len()) * self.geometry.cylinder_bytes())?;
                tree[place].children = tree.len()..tree.len() + pieces.len();
                for child in pieces.iter().map(|piece| cylinder.then(piece)) {
                    tree.push(Disc::new(&child, radius, self.slack)?);
                    waiting.push((tree.len() - 1, child));
                }
            }
            Ok(tree)
        })
    }

    /// The profile F_p(j), rounded down, for j from −`reach` up to just before `reach`.
    pub fn row(&self, depth: u64, p: [i16; 2]) -> Result<Arc<Vec<u16>>> {
        self.rows.get((depth, p), || {
            let (tree, arrow) = (self.tree(depth)?, Arrow::new(p));
            let length = 2 * arrow.reach() as usize;
            self.budget().spend((tree.len() + length) as u64 / 16 + 8)?;
            self.keep(length * size_of::<u16>() + 256)?;
            let mut masses = vec![0; length + 1];
            for leaf in tree.iter().filter(|disc| disc.children.is_empty()) {
                masses[(arrow.top(1, leaf) + arrow.reach()) as usize] += leaf.mass;
            }
            let share = |sum: &mut u64, mass: &u64| {
                *sum += mass;
                Some((*sum >> MASS_PLACES).min(u16::MAX.into()) as u16)
            };
            Ok(masses[..length].iter().scan(0, share).collect())
        })
    }
}
