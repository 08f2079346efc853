//! The line by which a search hands over copies of what it has reached.

use super::ground::plan::Plan;
use crate::arithmetic::Decimal;
use crate::certificate::Proof;
use crate::error::Result;
use crate::system::System;
use std::sync::mpsc::{Receiver, Sender, channel};

/// A copy is made only when the run has lasted this many times as long as at the last one.
const SPACING: f64 = 1.2;

/// A lower and an upper bound with their proof, which is not yet checked.
pub type Written = ((Decimal, Decimal), Proof);

/// What a search has reached, as the work that is left to write it down.
pub type Reached = Box<dyn FnOnce(&System, &Plan) -> Result<Written> + Send>;

pub struct Interim {
    pub reached: Reached,
    /// To about how many digits the bounds agree.
    pub digits: f64,
    /// About how long it takes to finish and check.
    pub seconds: f64,
}

#[derive(Clone)]
pub struct Outlet {
    sender: Sender<Interim>,
    /// When the last copy was made, in seconds.
    last: f64,
}

impl Outlet {
    pub fn new() -> (Self, Receiver<Interim>) {
        let (sender, receiver) = channel();
        (Self { sender, last: 0.0 }, receiver)
    }

    /// Sends a copy if one is due `now`.
    pub fn offer(&mut self, now: f64, copy: impl FnOnce() -> Result<Interim>) {
        if now >= SPACING * self.last {
            self.last = now;
            let _ = copy().map(|interim| self.sender.send(interim));
        }
    }
}
