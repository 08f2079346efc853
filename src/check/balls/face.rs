//! Lemma "face": a ball that is tangent to a whole face of a cylinder gains mass faster
//! than (2d)^s grows.

use super::tangent::Radii;
use crate::arithmetic::linear::{self, Vector};
use crate::arithmetic::{Big, Field, Interval, Number};
use crate::certificate::{Face, Faces, Slab};
use crate::check::ground::cylinder::require_disjoint;
use crate::check::ground::frame::Frame;
use crate::check::ground::setting::Setting;
use crate::check::sets::anchors;
use crate::error::{Result, require, within_limit};
use crate::limits;
use crate::system::{Letter, Word};

/// Checks the hypotheses of the lemma for the cell E_word × radii, given that the cylinders
/// `inside`, of mass `mass`, are inside its balls. Returns d*².
pub fn prove(
    setting: &Setting,
    (word, radii): (&Word, &Radii),
    (inside, mass): (&[Word], &Big),
    given: &Faces,
) -> Result<Big> {
    let frame = &setting.frame;
    frame.pay(frame.pieces.len() as u64)?;
    require!(
        anchors::are_translates(frame),
        "the rule is for maps of one ratio that neither rotate nor reflect"
    );
    require!(!given.faces.is_empty(), "there is no face");
    let cylinders = given.faces.iter().map(|face| face.cylinder.clone());
    require_disjoint(&Vec::from_iter(inside.iter().cloned().chain(cylinders)))?;
    let sides = given.faces.iter().map(|face| Side::new(setting, word, face));
    let sides: Vec<Side> = sides.collect::<Result<_>>()?;
    let squared = sides.iter().fold(Big::zero(), |most, side| most.max(&side.squared));

    // A squared radius that passes d*² by δ, up to δ₀, needs the mass c·δ more; c is `rate`.
    let first = given.excess.enclose(frame.precision);
    require!(
        first.is_positive() && radii.start.add(&radii.width).sub(&squared).at_most(&first),
        "the squared radii pass the contact by more than {first}"
    );
    let (half, one) = (frame.dimension.scaled(-1), Big::one());
    let growth = one.add(&first.div(&squared)).pow(&half.sub(&one)).max(&one);
    let rate = mass.mul(&half).mul(&growth).div(&squared);

    let mut excess = first.clone();
    for (number, slab) in (1..).zip(&given.slabs) {
        within_limit!(
            slab.iter().all(|&letters| letters <= limits::SLAB_LETTERS),
            "slab {number} is past the limit of {} letters",
            limits::SLAB_LETTERS
        );
        frame.pay(16 * sides.len() as u64)?;
        let gained = linear::sum(sides.iter().map(|side| side.mass(slab)));
        require!(rate.mul(&excess).at_most(&gained), "slab {number} has too little mass");
        excess = sides.iter().fold(Big::zero(), |most, side| most.max(&side.excess(slab)));
    }
    let period = first.mul(&frame.least_ratio.square());
    require!(excess.at_most(&period), "the slabs do not reach through a whole period");
    Ok(squared)
}

/// The vector v from the centres to the cylinder of a face, exactly.
fn exact_shift(frame: &Frame, word: &Word, face: &Face) -> Result<Vector<Number>> {
    let centres = frame.exact_map(&word[..face.cylinder.len()])?;
    Ok(linear::sub(&frame.exact_map(&face.cylinder)?.shift, &centres.shift))
}

/// The number d*² that `prove` enclosed, exactly.
pub fn exact_radius_squared(setting: &Setting, word: &Word, given: &Faces) -> Result<Number> {
    let squared = |face| exact_shift(&setting.frame, word, face).map(|v| linear::dot(&v, &v));
    let first = squared(&given.faces[0])?;
    for face in &given.faces[1..] {
        let farthest = setting.frame.domain.is_at_most(&squared(face)?, &first);
        require!(farthest, "the first face is not shown to be the farthest");
    }
    Ok(first)
}

/// A translate Y of a cylinder that holds the centres, by v, with its face towards them.
pub(in crate::check) struct Side {
    /// The length ℓ of its word.
    length: u32,
    /// |v|².
    pub squared: Big,
    /// The ratio r, and the mass 1/N of a letter.
    ratio: Big,
    letter: Big,
    /// The share q of the letters that are on the face.
    share: Big,
    /// The width Ω of the set along v, times |v|, and its squared diameter Λ across v.
    width: Big,
    across: Big,
}

impl Side {
    pub fn new(setting: &Setting, word: &Word, face: &Face) -> Result<Self> {
        let frame = &setting.frame;
        let (count, length) = (frame.pieces.len(), face.cylinder.len());
        require!(
            length <= word.len(),
            "the cylinder `{}` is finer than the centres",
            face.cylinder
        );
        let centres = frame.cylinder(&word[..length])?.map;
        let v = linear::sub(&frame.cylinder(&face.cylinder)?.map.shift, &centres.shift);
        let squared = linear::dot(&v, &v);
        require!(squared.is_positive(), "the distance to the contact is not positive");
        require_face(setting, word, face)?;

        frame.pay((count * count * v.len()).div_ceil(4) as u64)?;
        let (mut width, mut across) = (Big::zero(), Big::zero());
        for (j, p) in frame.fixed_points.iter().enumerate() {
            for q in &frame.fixed_points[..j] {
                let step = linear::sub(p, q);
                let along = linear::dot(&v, &step);
                across = across.max(&linear::dot(&step, &step).sub(&along.square().div(&squared)));
                width = width.max(&along.abs());
            }
        }
        require!(
            width.mul(&centres.ratio).at_most(&squared.double()),
            "the cylinder `{}` is too near for its width",
            face.cylinder
        );
        let letter = Big::one().with_precision(frame.precision).div(&Big::integer(count as i32));
        let share = letter.mul(&Big::integer(face.letters.len() as i32));
        let (length, ratio) = (length as u32, frame.least_ratio.clone());
        Ok(Self { length, squared, ratio, letter, share, width, across })
    }

    /// The mass of a slab.
    pub fn mass(&self, &[k, j, p]: &Slab) -> Big {
        let Self { length, letter, share, .. } = self;
        let second_layer = Big::one().sub(share).mul(&share.powi(p));
        letter.powi(length + k).mul(&share.powi(j)).mul(&share.add(&second_layer))
    }

    /// By how much the squared distances from a centre to its slab may pass |v|².
    pub fn excess(&self, &[k, j, p]: &Slab) -> Big {
        let Self { length, squared, ratio, width, across, .. } = self;
        let layers = Big::one().sub(ratio).add(&ratio.powi(p + 1));
        let depth = width.mul(&ratio.powi(length + k + j)).mul(&layers);
        let sideways = across.mul(&ratio.powi(2 * (length + k)));
        depth.double().add(&depth.square().div(squared)).add(&sideways)
    }
}

/// The fixed points of the face's letters are the lowest along v, and are enough: r ≤ √n_F / N.
fn require_face(setting: &Setting, word: &Word, face: &Face) -> Result<()> {
    let (system, domain, letters) = (setting.frame.system, &setting.frame.domain, &face.letters);
    require!(
        !letters.is_empty() && letters.windows(2).all(|pair| pair[0] < pair[1]),
        "the letters of a face must rise, and there must be one"
    );
    let most_ratio = Number::rational((letters.len(), system.maps.len().pow(2))).sqrt();
    require!(
        domain.is_at_most(&system.maps[0].ratio, &most_ratio),
        "a face of {} letters is not shown to be enough for the ratio",
        letters.len()
    );
    setting.frame.pay_for_fractions(system.maps.len())?;
    let v = exact_shift(&setting.frame, word, face)?;
    let base = system.maps[usize::from(letters[0])].fixed_point();
    for (letter, map) in (0..).zip(&system.maps) {
        let height = linear::dot(&v, &linear::sub(&map.fixed_point(), &base));
        let fits = match letters.binary_search(&(letter as Letter)) {
            Ok(_) => domain.is_zero(&height),
            Err(_) => domain.is_at_most(&Number::zero(), &height),
        };
        require!(fits, "`{letters}` is not shown to be the face of `{}`", face.cylinder);
    }
    Ok(())
}
