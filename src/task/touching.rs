//! Whether the pieces are proved to touch, read from the views of a checked certificate.
//!
//! The checker has shown each link exactly: a link of the copy g, for the map i and with the word
//! u, says that f_i⁻¹ ∘ g ∘ f_u = g′ ∘ S, where g′ is a copy and S(E) = E. Write d(g) for the
//! distance from E to g(E). Since E_i ⊂ E and g(E_u) ⊂ g(E),
//!
//! d(g) ≤ dist(E_i, g(E_u)) = r_i·d(g′).
//!
//! Call a copy *endless* if an endless chain of links starts from it, that is, if its links lead to
//! a cycle. Each endless copy has a link to an endless one. So the largest d among them is at most
//! r_max times itself, and is 0.
//!
//! The first copy is the identity. Suppose that it has a link to an endless copy, for the map i and
//! with a word u that begins with j ≠ i. Then dist(E_i, E_u) = 0, so the compact pieces E_i and E_j
//! meet.

use crate::certificate::Neighbour;
use crate::check::Proved;

/// Whether the certificate proves that two different pieces meet. False means only "not shown".
pub fn is_proved(proved: &Proved) -> bool {
    let proof = proved.certificate().0.proof.as_ref();
    let Some(views) = proof.and_then(|proof| proof.views.as_ref()) else { return false };
    let endless = endless(&views.copies);
    views.copies[0].links.iter().enumerate().any(|(map, links)| {
        links.iter().any(|link| {
            endless[link.target.index] && link.word.first().is_some_and(|&j| usize::from(j) != map)
        })
    })
}

/// Which copies are endless. Copies whose links all lead to struck ones are struck, until none is.
fn endless(copies: &[Neighbour]) -> Vec<bool> {
    let mut endless = vec![true; copies.len()];
    loop {
        let goes_on =
            |copy: &Neighbour| copy.links.iter().flatten().any(|link| endless[link.target.index]);
        let next: Vec<bool> = copies.iter().map(goes_on).collect();
        if next == endless {
            return endless;
        }
        endless = next;
    }
}
