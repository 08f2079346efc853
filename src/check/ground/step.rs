//! Lemma "step": what a view becomes when one piece E_i is enlarged to the size of E.

use super::{isometries::Maps, setting::Setting, views::View};
use crate::arithmetic::{Big, Field};
use crate::certificate::{self, Link};
use crate::error::{Result, require};
use crate::system::{Letter, Word};

/// The step of one `copy` g by one `letter` i, within the `reach` a.
pub struct Step<'a> {
    pub setting: &'a Setting<'a>,
    pub maps: &'a Maps<'a>,
    pub copy: usize,
    pub letter: Letter,
    pub reach: &'a Big,
}

impl Step<'_> {
    /// The words of the links, and those that are out of reach, make up all of g(E).
    pub fn prove(&self) -> Result<()> {
        let Setting { frame, views, .. } = self.setting;
        let given = &self.maps.given.copies[self.copy];
        let mut links: Vec<&Link> = given.links[usize::from(self.letter)].iter().collect();
        links.sort_by_key(|link| &link.word);
        require!(
            links.windows(2).all(|pair| !pair[1].word.starts_with(&pair[0].word)),
            "the word of one link begins with that of another"
        );
        let piece = &frame.pieces[usize::from(self.letter)];
        let squared = self.reach.mul(&piece.map.ratio).square();
        let mut waiting = vec![(Word::default(), views.copies[self.copy].clone())];
        let mut memory = frame.domain.budget.lease(0)?;
        while let Some((word, part)) = waiting.pop() {
            frame.pay(1 + word.len() as u64 / 16)?;
            let next = links.get(links.partition_point(|link| link.word < word));
            match next.filter(|link| link.word.starts_with(&word)) {
                Some(link) if link.word == word => {
                    let linked = self.maps.is_link(self.copy, self.letter, link)?;
                    require!(linked, "the link `{link}` is not shown to hold exactly");
                }
                Some(_) => {
                    let held = waiting.len() + frame.pieces.len();
                    let bytes = self.setting.geometry.cylinder_bytes() + 2 * word.len();
                    memory.resize(held * bytes)?;
                    let child = |(k, piece): (Letter, _)| (word.then(&[k]), part.then(piece));
                    waiting.extend((0..).zip(&frame.pieces).map(child));
                }
                None => {
                    let level = self.maps.given.level;
                    let apart = self.setting.are_apart((piece, &part), &squared, level)?;
                    require!(apart, "the part `{word}` is not shown to be out of reach");
                }
            }
        }
        Ok(())
    }
}

/// The view that the word wi sees, if w sees `view`. It may hold a copy twice.
pub fn step(copies: &[certificate::Neighbour], view: &[usize], letter: Letter) -> View {
    let links = view.iter().flat_map(|&copy| &copies[copy].links[usize::from(letter)]);
    let mut next: View = links.map(|link| link.target.index).collect();
    next.sort_unstable();
    next
}
