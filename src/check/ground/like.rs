//! Lemma "like": symmetries take a cell to one that comes earlier, whose bound then serves for it.

use super::isometries::Isometries;
use super::setting::Setting;
use crate::certificate::{Isometry, Like};
use crate::check::direction::Direction;
use crate::error::{Result, require};
use crate::system::Letter;

/// The word of the image of E_word under a product of symmetries, of which the first acts first.
pub fn image_of_word(symmetries: &[Isometry], product: &[usize], word: &[Letter]) -> Vec<Letter> {
    let mut word = word.to_vec();
    for &first in product {
        let mut current = Some(first);
        for letter in &mut word {
            let Some(symmetry) = current else { break };
            let image = symmetries[symmetry].maps[usize::from(*letter)];
            (*letter, current) = (image.index as Letter, image.symmetry);
        }
    }
    word
}

/// Whether the bound in the view `other` is also a bound in `view`, by a product of symmetries.
/// For an upper bound its image must hold `other`, and for a lower one it must lie in `other`.
pub fn is_dominated(
    direction: Direction,
    symmetries: &[Isometry],
    product: &[usize],
    (view, other): (&[usize], &[usize]),
) -> bool {
    let image = |&copy: &usize| {
        product.iter().try_fold(copy, |copy, &k| symmetries[k].copies[copy].map(|x| x.index))
    };
    let mut images: Vec<usize> = view.iter().filter_map(image).collect();
    images.sort_unstable();
    images.dedup();
    let holds = |all: &[usize], some: &[usize]| some.iter().all(|x| all.binary_search(x).is_ok());
    match direction {
        Direction::Upper => holds(&images, other),
        Direction::Lower => images.len() == view.len() && holds(other, &images),
    }
}

/// Proves that the balls about E_word in this view are no more extreme than some that come earlier.
pub fn dismiss(
    setting: &Setting,
    isometries: Isometries,
    like: &Like,
    view: usize,
    word: &[Letter],
) -> Result<()> {
    require_dominated(setting, isometries, like, &setting.views.typical[view], word.len())?;
    require!(
        (like.view, &image_of_word(isometries.listed(), &like.symmetries, word)[..]) < (view, word),
        "the symmetries do not map the cell to an earlier one"
    );
    Ok(())
}

/// Proves that the bound in the view that `like` names is also a bound for these copies. It also
/// pays for mapping a word of these many `letters`.
pub fn require_dominated(
    setting: &Setting,
    isometries: Isometries,
    like: &Like,
    copies: &[usize],
    letters: usize,
) -> Result<()> {
    let (typical, product) = (&setting.views.typical, &like.symmetries[..]);
    let symmetries = isometries.listed();
    require!(
        like.view < typical.len() && product.iter().all(|&k| k < symmetries.len()),
        "there is no such view or symmetry"
    );
    let length = letters + copies.len() + typical[like.view].len();
    setting.frame.domain.budget.spend(((1 + product.len()) * length) as u64 / 16 + 1)?;
    let relation = match setting.direction {
        Direction::Upper => "hold",
        Direction::Lower => "lie in",
    };
    require!(
        is_dominated(setting.direction, symmetries, product, (copies, &typical[like.view])),
        "the image of the copies is not shown to {relation} view {}",
        like.view + 1
    );
    Ok(())
}
