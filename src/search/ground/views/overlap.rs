//! Pieces that are shown to overlap, so that no finite set of views exists.

use crate::arithmetic::{Domain, Field, Number, linear};
use crate::error::{Error, Result};
use crate::sketch::Sketch;
use crate::system::{System, Word};

fn overlap(reason: String) -> Error {
    Error::input(format!(
        "the pieces overlap: {reason}. The open set condition fails, and packcert does not bound such sets"
    ))
}

/// Σ r_i^n, which passes 1 exactly when s passes the dimension n of the space.
fn volume(system: &System) -> Number {
    linear::sum(system.maps.iter().map(|map| map.ratio.powi(system.space() as i32)))
}

/// Whether s is shown to be the dimension of the space.
pub fn fills_space(system: &System) -> bool {
    Domain::default().are_equal(&volume(system), &Number::one())
}

/// Refuses a system with more in it than its space, or one of its lines, has room for.
pub fn refuse_crowding(system: &System, sketch: &Sketch) -> Result<()> {
    let passes_one = |x: Number| {
        Domain::default().enclose(&x).is_some_and(|x| crate::arithmetic::Big::one().below(&x))
    };
    if passes_one(volume(system)) {
        let (s, n) = (sketch.dimension, system.space());
        return Err(overlap(format!(
            "the ratios give s = {s:.4}, above the dimension {n} of the space"
        )));
    }
    let mut homotheties: Vec<usize> =
        (0..system.maps.len()).filter(|&k| system.maps[k].turn.is_none()).collect();
    homotheties.sort_by(|&a, &b| {
        sketch.geometry.pieces[b].map.ratio.0.total_cmp(&sketch.geometry.pieces[a].map.ratio.0)
    });
    match homotheties[..] {
        [i, j, ..] if passes_one(system.maps[i].ratio.add(&system.maps[j].ratio)) => {
            Err(overlap(format!(
                "maps {} and {} keep the line through their fixed points, and their ratios add up to more than 1",
                i + 1,
                j + 1
            )))
        }
        _ => Ok(()),
    }
}

/// Refuses a system in which two words are shown to have one map.
pub fn refuse_equal(system: &System, u: &Word, v: &Word) -> Result<()> {
    let maps = system.similitude(u).ok().zip(system.similitude(v).ok());
    match maps {
        Some((f, g)) if f.agrees_with(&g, |a, b| Domain::default().are_equal(a, b)) => {
            Err(overlap(format!("the cylinders `{u}` and `{v}` are equal")))
        }
        _ => Ok(()),
    }
}
