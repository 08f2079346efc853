//! Forests and pairs, read from a certificate and written out over every child of every cylinder.

use super::packed;
use crate::certificate::{Isometry, pairs};
use crate::check::sets::orbits;
use crate::error::{Error, Result};
use crate::export::setting::group::{Element, Group};
use crate::system::Letter;

/// An amount has at most this many digits in base 32, so that sums of them fit Coq's integers.
const MOST_DIGITS: usize = 10;

/// A cylinder of a certificate's forest.
pub struct Listed {
    /// The place of its copy in the case.
    pub copy: usize,
    /// The place of its parent in the forest, and its last letter.
    parent: Option<(usize, usize)>,
    pub mark: u8,
}

/// The cylinders of a forest that has been verified.
pub fn read(text: &str, letters: usize, symmetries: &[Isometry]) -> Vec<Listed> {
    let (mut listed, mut waiting, mut copies) = (Vec::new(), Vec::new(), 0);
    for (place, mark) in text.bytes().enumerate() {
        let (copy, parent, current) = waiting.pop().unwrap_or_else(|| {
            copies += 1;
            (copies - 1, None, Vec::from_iter(0..symmetries.len()))
        });
        if mark == b'*' {
            let children = orbits::children(symmetries, &current, letters).into_iter().rev();
            waiting.extend(children.map(|x| (copy, Some((place, x.letter)), x.current)));
        }
        listed.push(Listed { copy, parent, mark });
    }
    listed
}

pub type Pair = pairs::Pair<u64>;

/// The pairs of a list that has been verified.
pub fn read_pairs(text: &str, is_symmetric: bool) -> Result<Vec<Pair>> {
    let (mut list, mut all) = (pairs::Reader::new(text, is_symmetric)?, Vec::new());
    while let Some(pairs::Pair { ends, symmetry, amount }) = list.pair()? {
        if amount.len() > MOST_DIGITS {
            return Err(Error::input("Coq's checker does not cover amounts of more than 50 bits"));
        }
        all.push(Pair { ends, symmetry, amount: pairs::value(amount) });
    }
    Ok(all)
}

#[derive(Clone)]
struct Node {
    first_child: Option<usize>,
    is_out: bool,
}

/// A forest for Coq. Its first nodes are its roots, and a leaf is out until it is placed.
pub struct Forest {
    roots: usize,
    letters: usize,
    nodes: Vec<Node>,
}

impl Forest {
    const NEW: Node = Node { first_child: None, is_out: true };

    pub fn new(roots: usize, letters: usize) -> Self {
        Self { roots, letters, nodes: vec![Self::NEW; roots] }
    }

    pub fn child(&mut self, parent: usize, letter: Letter) -> usize {
        let count = self.nodes.len();
        let first = *self.nodes[parent].first_child.get_or_insert(count);
        self.nodes.resize(count.max(first + self.letters), Self::NEW);
        first + usize::from(letter)
    }

    /// Adds the listed cylinders, and returns their nodes. Each copy that has a `place` is put at
    /// that node, and moved by that symmetry.
    pub fn add(
        &mut self,
        group: &Group,
        listed: &[Listed],
        place: impl Fn(usize) -> Option<(usize, Element)>,
    ) -> Vec<Option<usize>> {
        let mut images: Vec<Option<(usize, Element)>> = Vec::new();
        for cylinder in listed {
            let image = match cylinder.parent {
                None => place(cylinder.copy),
                Some((parent, letter)) => images[parent].map(|(node, symmetry)| {
                    let (letter, rest) = group.move_letter(symmetry, letter);
                    (self.child(node, letter), rest)
                }),
            };
            if let Some((node, _)) = image {
                self.nodes[node].is_out = cylinder.mark == b'0';
            }
            images.push(image);
        }
        images.into_iter().map(|image| image.map(|(node, _)| node)).collect()
    }

    /// The forest as a Coq term, and the place of each node in preorder.
    pub fn write(&self) -> (String, Vec<u64>) {
        let (mut marks, mut places) = (Vec::new(), vec![0; self.nodes.len()]);
        let mut waiting = Vec::from_iter((0..self.roots).rev());
        while let Some(index) = waiting.pop() {
            places[index] = marks.len() as u64;
            let Node { first_child, is_out } = self.nodes[index];
            marks.push(if first_child.is_some() { 2 } else { u8::from(!is_out) });
            waiting
                .extend(first_child.iter().flat_map(|&first| (first..first + self.letters).rev()));
        }
        (packed::marks(marks), places)
    }
}
