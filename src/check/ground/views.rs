//! Views: what a cylinder sees of the set around it, once it is enlarged to the size of E.

use super::cylinder::Cylinder;
use super::frame::Frame;
use crate::arithmetic::Big;
use crate::certificate;
use crate::error::{Result, require, within_limit};
use crate::limits;
use crate::system::Word;

/// The indices of some copies, in rising order.
pub type View = Vec<usize>;

pub struct Views {
    /// The copies f_u⁻¹(E_v). The first is E itself.
    pub copies: Vec<Cylinder<Big>>,
    /// The words u and v of each.
    pub words: Vec<(Word, Word)>,
    pub typical: Vec<View>,
}

impl Views {
    /// E with nothing around it.
    pub fn alone(frame: &Frame) -> Self {
        let copies = vec![Cylinder::whole(frame.system.space())];
        Self { copies, words: vec![Default::default()], typical: vec![vec![0]] }
    }

    pub fn new(frame: &Frame, given: &certificate::Views) -> Result<Self> {
        let count = given.copies.len();
        within_limit!(
            count <= limits::COPIES && given.typical.len() <= limits::VIEWS,
            "they are past the limit of {} typical views and {} copies",
            limits::VIEWS,
            limits::COPIES
        );
        within_limit!(
            given.symmetries.len() <= limits::SYMMETRIES,
            "they are past the limit of {} symmetries",
            limits::SYMMETRIES
        );
        require!(!given.typical.is_empty(), "there must be at least one typical view");
        let first = given.copies.first();
        require!(
            first.is_some_and(|copy| copy.from.is_empty() && copy.to.is_empty()),
            "the first copy must be the set itself"
        );
        let view = |numbers: &Vec<usize>| {
            let rising = numbers.windows(2).all(|pair| pair[0] < pair[1]);
            let known = numbers.iter().all(|number| (1..=count).contains(number));
            require!(rising && known, "a view must list copies in rising order");
            Ok(numbers.iter().map(|number| number - 1).collect())
        };
        let copy = |copy: &certificate::Neighbour| {
            Ok(frame.cylinder(&copy.to)?.within(&frame.cylinder(&copy.from)?))
        };
        Ok(Self {
            typical: given.typical.iter().map(view).collect::<Result<_>>()?,
            words: given.copies.iter().map(|copy| (copy.from.clone(), copy.to.clone())).collect(),
            copies: given.copies.iter().map(copy).collect::<Result<_>>()?,
        })
    }

    pub fn copies_in(&self, view: usize) -> Vec<Cylinder<Big>> {
        self.typical[view].iter().map(|&copy| self.copies[copy].clone()).collect()
    }
}
