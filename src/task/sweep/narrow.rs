//! Narrowing down where the verdict of a sweep changes, by halving.

use super::{Sweep, axes};
use crate::error::{Result, refuse};
use crate::report;
use crate::search::Options;
use rug::{Integer, Rational, ops::Pow};

const MOST_DIGITS: u32 = 100;

/// The shortest decimal in the middle half between two numbers.
fn middle(a: &Rational, b: &Rational) -> Rational {
    let (centre, quarter) = (Rational::from(a + b) / 2u32, Rational::from(a - b).abs() / 4u32);
    let rounded = |places: u32| {
        let scale = Integer::from(10).pow(places);
        (centre.clone() * &scale).round() / scale
    };
    (0..)
        .map(rounded)
        .find(|x| Rational::from(x - &centre).abs() <= quarter)
        .unwrap_or(centre.clone())
}

impl Sweep {
    /// Adds points between each two neighbours whose verdicts differ, until those are at most
    /// 10^−`places` apart. Nothing is said of the values between them. It is for one parameter.
    ///
    /// ```
    /// use packcert::{Options, Quantity, Source, Sweep};
    ///
    /// let (cantor, options) = (Source::read("cantor")?, Options::default().digits(6));
    /// let mut sweep = Sweep::new(&cantor, "r", &["0.2", "0.3"], Quantity::Packing, Some("P < 2.44"))?;
    /// sweep.run(&options, |_| {})?;
    /// sweep.narrow(2, &options)?;
    /// assert!(sweep.outcome(3).is_some());
    /// # Ok::<(), packcert::Error>(())
    /// ```
    pub fn narrow(&mut self, places: u32, options: &Options) -> Result<()> {
        self.narrow_by(places, |between| between.run(options, |_| {}))
    }

    pub(crate) fn require_narrowable(&self, places: u32) -> Result<()> {
        if self.axes.len() > 1 || self.is_shard || self.claim.is_none() {
            refuse!("--narrow needs a claim and one parameter, and no --shard");
        } else if places > MOST_DIGITS {
            refuse!("--narrow: the places are past the limit of {MOST_DIGITS}");
        }
        self.axes[0]
            .values
            .iter()
            .try_for_each(|x| x.rational().map(drop))
            .map_err(|e| e.at("--narrow"))
    }

    /// `run` certifies a sweep of new points.
    pub(crate) fn narrow_by(
        &mut self,
        places: u32,
        run: impl Fn(&mut Self) -> Result<()>,
    ) -> Result<()> {
        self.require_narrowable(places)?;
        let tolerance = Rational::from((1, Integer::from(10).pow(places)));
        loop {
            let values =
                self.axes[0].values.iter().map(|x| x.rational()).collect::<Result<Vec<_>>>()?;
            // A point with no verdict ends the halving there.
            let differ = |&k: &usize| {
                let pair = &self.rows[k - 1..=k];
                pair.iter().all(|row| row.claim().is_some())
                    && pair[0].verdict() != pair[1].verdict()
                    && Rational::from(&values[k] - &values[k - 1]).abs() > tolerance
            };
            let new =
                (1..values.len()).filter(differ).map(|k| (k, middle(&values[k - 1], &values[k])));
            let new = Vec::from_iter(new.filter(|(_, x)| !values.contains(x)));
            if new.is_empty() {
                return Ok(());
            }
            let varied: axes::Varied =
                (self.axes[0].name.clone(), new.iter().map(|(_, x)| report::rational(x)).collect());
            let mut between = Self::share(
                &self.source,
                &[varied],
                self.quantity,
                self.claim().cloned(),
                Some((1, 1)),
            )?;
            run(&mut between)?;
            let found = between.rows.into_iter().zip(between.axes.remove(0).values);
            for ((index, _), (row, value)) in new.iter().zip(found).rev() {
                self.rows.insert(*index, row);
                self.axes[0].values.insert(*index, value);
            }
        }
    }
}
