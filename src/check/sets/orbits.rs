//! Lemma "orbits": where symmetries map children of a cylinder onto one another, one of them can
//! stand for all. `case.rs` and `pairs.rs` apply the rest of the lemma.

use crate::certificate::Isometry;

pub struct Child {
    pub letter: usize,
    /// How many letters it represents, its own included.
    pub count: i32,
    /// How the symmetries that keep this child act inside it.
    pub current: Vec<usize>,
}

/// The children that a forest keeps of a cylinder. Each of the `current` symmetries is how an
/// element of the group that keeps the cylinder acts inside it.
pub fn children(symmetries: &[Isometry], current: &[usize], letters: usize) -> Vec<Child> {
    let mut children: Vec<Child> = Vec::with_capacity(letters);
    // For each letter so far, the index of the child that represents it.
    let mut represented: Vec<usize> = Vec::with_capacity(letters);
    for letter in 0..letters {
        let images = || current.iter().map(|&k| symmetries[k].maps[letter]);
        match images().map(|image| image.index).min().filter(|&least| least < letter) {
            Some(earlier) => {
                children[represented[earlier]].count += 1;
                represented.push(represented[earlier]);
            }
            None => {
                let keeping = images().filter(|image| image.index == letter);
                let current = keeping.filter_map(|image| image.symmetry).collect();
                represented.push(children.len());
                children.push(Child { letter, count: 1, current });
            }
        }
    }
    children
}
