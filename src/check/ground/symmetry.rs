//! Lemma "symmetry": symmetries of systems of homotheties, proved by exact ties.

use super::frame::Frame;
use crate::arithmetic::{Number, linear};
use crate::error::{Error, Result, require};
use crate::system::{Letter, Word};

/// Permutations of the maps that keep the ratios and the distances between fixed points. Only
/// [`prove`] makes them.
#[derive(Clone, Copy)]
pub struct Permutations<'a>(&'a [Word]);

pub fn prove<'a>(frame: &Frame, permutations: &'a [Word]) -> Result<Permutations<'a>> {
    if permutations.is_empty() {
        return Ok(Permutations(permutations));
    }
    let (maps, domain) = (&frame.system.maps, &frame.domain);
    let count = maps.len();
    require!(
        maps.iter().all(|map| map.turn.is_none()),
        "the rule is for maps that neither rotate nor reflect"
    );
    let points: Vec<_> = maps.iter().map(|map| map.fixed_point()).collect();
    // The pair (i, i) stands for a ratio, and (i, j) with i < j for a squared distance.
    let measure = |pair: usize| -> Number {
        let (i, j) = (pair / count, pair % count);
        if i == j {
            maps[i].ratio.clone()
        } else {
            linear::distance_squared(&points[i], &points[j])
        }
    };
    // Pairs already proved equal lead to the same representative, and need no second proof.
    let mut link: Vec<usize> = (0..count * count).collect();
    for (number, permutation) in (1..).zip(permutations) {
        domain.budget.spend((count * count * points[0].len()) as u64)?;
        let mut sorted = permutation.to_vec();
        sorted.sort_unstable();
        require!(
            sorted.into_iter().eq(0..count as Letter),
            "number {number} is not a permutation of the maps"
        );
        for (i, j) in (0..count).flat_map(|j| (0..=j).map(move |i| (i, j))) {
            let (k, l) = (usize::from(permutation[i]), usize::from(permutation[j]));
            let [a, b] = [i * count + j, k.min(l) * count + k.max(l)]
                .map(|pair| representative(&mut link, pair));
            let equal = a == b || {
                let (x, y) = (measure(a), measure(b));
                x.is_identical(&y) || domain.are_equal(&x, &y)
            };
            require!(
                equal,
                "number {number} is not shown to keep the ratios and the distance of maps {} and {}",
                i + 1,
                j + 1
            );
            link[a] = b;
        }
    }
    Ok(Permutations(permutations))
}

fn representative(link: &mut [usize], mut pair: usize) -> usize {
    while link[pair] != pair {
        link[pair] = link[link[pair]];
        pair = link[pair];
    }
    pair
}

/// Whether the permutation maps the word to an earlier one.
pub fn moves_earlier(permutation: &Word, word: &[Letter]) -> bool {
    word.iter().map(|&letter| permutation[usize::from(letter)]).lt(word.iter().copied())
}

impl<'a> Permutations<'a> {
    pub fn get(self, index: usize) -> Result<&'a Word> {
        self.0.get(index).ok_or_else(|| Error::rejected("there is no such symmetry"))
    }

    /// Proves that the cylinder does not hold the centre of the first maximiser.
    pub fn dismiss(self, index: usize, word: &[Letter]) -> Result<()> {
        require!(
            moves_earlier(self.get(index)?, word),
            "symmetry {} does not map the centres to an earlier cylinder",
            index + 1
        );
        Ok(())
    }
}
