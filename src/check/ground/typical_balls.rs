//! Lemma "typical balls": the listed views are all that a typical point sees, so the balls in them
//! decide the measure.

use super::isometries::{self, Isometries, Maps};
use super::step::{Step, step};
use super::{setting::Setting, views::View};
use crate::certificate;
use crate::error::{Error, Result, require};
use crate::system::Letter;
use rayon::prelude::*;
use std::collections::HashMap;

/// Proves the hypotheses of the lemma.
pub fn prove<'a>(
    setting: &'a Setting<'a>,
    given: &'a certificate::Views,
) -> Result<Isometries<'a>> {
    let reach = given.reach.enclose(setting.frame.precision);
    require!(
        setting.window.to.below(&reach),
        "the window's end {} is not below the reach {reach}",
        setting.window.to
    );
    let letters = setting.frame.pieces.len();
    require!(
        given.copies.iter().all(|copy| copy.links.len() == letters),
        "each copy needs a list of links for each map"
    );
    let maps = Maps::new(&setting.frame, given)?;
    let proved = isometries::prove(&maps).map_err(|e| e.at("symmetry"))?;
    let failure = (0..given.copies.len() * letters).into_par_iter().find_map_first(|k| {
        let (copy, letter) = (k / letters, (k % letters) as Letter);
        let step = Step { setting, maps: &maps, copy, letter, reach: &reach };
        step.prove().err().map(|e| e.at(format!("copy {}, map {}", copy + 1, letter + 1)))
    });
    failure.map_or(Ok(()), Err)?;
    are_typical(setting, given)?;
    Ok(proved)
}

/// Some word sees one of the listed views, they are closed under the steps, and each leads to
/// each other.
fn are_typical(setting: &Setting, given: &certificate::Views) -> Result<()> {
    let (typical, frame) = (&setting.views.typical, &setting.frame);
    let stepped = |view: &[usize], letter: Letter| {
        let links =
            view.iter().map(|&copy| 1 + given.copies[copy].links[usize::from(letter)].len());
        frame.domain.budget.spend(1 + links.sum::<usize>() as u64)?;
        let next = step(&given.copies, view, letter);
        require!(next.windows(2).all(|pair| pair[0] < pair[1]), "a view holds one copy twice");
        Ok(next)
    };
    let index: HashMap<&View, usize> = typical.iter().zip(0..).collect();
    let entered = given.entry.iter().try_fold(vec![0], |view, &letter| stepped(&view, letter))?;
    require!(index.contains_key(&entered), "the word `entry` does not see a typical view");

    let mut forward = vec![Vec::new(); typical.len()];
    let mut backward = forward.clone();
    for (from, view) in typical.iter().enumerate() {
        for letter in 0..frame.pieces.len() as Letter {
            let to = index.get(&stepped(view, letter)?).ok_or_else(|| {
                let (view, map) = (from + 1, letter + 1);
                Error::rejected(format!("map {map} takes view {view} out of the typical ones"))
            })?;
            forward[from].push(*to);
            backward[*to].push(from);
        }
    }
    let connected = [forward, backward].iter().all(|next| reached(next, 0).len() == typical.len());
    require!(connected, "the typical views do not all lead to one another");
    Ok(())
}

/// The vertices of a graph that `start` leads to, nearest first.
pub fn reached(next: &[Vec<usize>], start: usize) -> Vec<usize> {
    let (mut seen, mut order, mut done) = (vec![false; next.len()], vec![start], 0);
    seen[start] = true;
    while let Some(&from) = order.get(done) {
        order.extend(next[from].iter().filter(|&&to| !std::mem::replace(&mut seen[to], true)));
        done += 1;
    }
    order
}
