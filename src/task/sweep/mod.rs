//! A system at many values of one or two parameters.

mod axes;
mod changes;
mod directory;
mod narrow;
mod row;
mod table;

pub use axes::{Varied, spaced};
pub use row::Row;

use super::{Outcome, Source, plot::Picture, rational};
use crate::certificate::Quantity;
use crate::check::Proved;
use crate::draw::{sweep_chart, sweep_grid};
use crate::error::{Error, Result, require};
use crate::read::Claim;
use crate::report::table::Format;
use crate::search::{self, Options};
use crate::system::Expression;
use crate::threads::pool;
use axes::Axis;
use changes::Change;
use directory::Directory;
use row::{Finished, Point};
use serde_json::{Value, json};
use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Bounds on a measure at many values of a parameter. The points are certified here by
/// [`run`](Self::run), or anywhere else and then handed to [`record`](Self::record).
///
/// ```
/// use packcert::{Format, Options, Quantity, Source, Sweep};
///
/// let (gasket, values) = (Source::read("gasket")?, Sweep::steps("0.3", "0.4", 2)?);
/// let mut sweep = Sweep::new(&gasket, "r", &values, Quantity::Packing, Some("(2(1-r)/r)^s"))?;
/// sweep.run(&Options::default().digits(5), |_| {})?;
/// assert!(sweep.outcome(2).is_some());
/// assert!(sweep.to_table(Format::Csv).contains("refuted, too small"));
/// # Ok::<(), packcert::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Sweep {
    source: Source,
    quantity: Quantity,
    axes: Vec<Axis>,
    claim: Option<(Claim, Expression)>,
    title: String,
    pub(crate) rows: Vec<Row>,
    /// Whether it holds only some of the points. Then it cannot say where the verdict changes.
    is_shard: bool,
    is_scaled: bool,
}

impl Sweep {
    /// The `steps` + 1 exact, equally spaced values between two rational ends.
    pub fn steps(from: &str, to: &str, steps: u32) -> Result<Vec<String>> {
        spaced((rational("--vary", from)?, rational("--vary", to)?), steps)
    }

    /// A sweep with no point certified yet. A value at which there is no system keeps its row.
    pub fn new(
        source: &Source,
        parameter: &str,
        values: &[impl AsRef<str>],
        quantity: Quantity,
        claim: Option<&str>,
    ) -> Result<Self> {
        let (varied, claim) = ([varied((parameter, values))], claim.map(Claim::read).transpose()?);
        Self::share(source, &varied, quantity, claim, None)
    }

    /// A sweep of two parameters, with a point for each pair of values. In the order of the points,
    /// the second parameter changes fastest.
    ///
    /// ```
    /// use packcert::{Options, Quantity, Source, Sweep};
    ///
    /// let (sides, ratios) = (("n", &["3", "4"][..]), ("r", &["1/10", "1/5", "1/4"][..]));
    /// let mut sweep = Sweep::grid(&Source::read("polygon")?, sides, ratios, Quantity::Packing, None)?;
    /// sweep.run(&Options::default().digits(4), |_| {})?;
    /// assert!(sweep.outcome(5).unwrap().proved().upper().starts_with("6.000"));
    /// # Ok::<(), packcert::Error>(())
    /// ```
    pub fn grid(
        source: &Source,
        first: (&str, &[impl AsRef<str>]),
        second: (&str, &[impl AsRef<str>]),
        quantity: Quantity,
        claim: Option<&str>,
    ) -> Result<Self> {
        let claim = claim.map(Claim::read).transpose()?;
        Self::share(source, &[varied(first), varied(second)], quantity, claim, None)
    }

    /// With the shard (k, n), it has every n-th point from the k-th.
    pub(crate) fn share(
        source: &Source,
        varied: &[Varied],
        quantity: Quantity,
        claim: Option<Claim>,
        shard: Option<(usize, usize)>,
    ) -> Result<Self> {
        claim.iter().try_for_each(|claim| claim.require_about(quantity))?;
        let (axes, first) = axes::read(source, varied)?;
        let formula = claim.as_ref().map(|claim| claim.formula_in(&first.names())).transpose()?;
        let points = axes::points(source, &axes, shard.unwrap_or((1, 1)));
        match (
            points.iter().find_map(|point| point.system.as_ref().ok()),
            points.first().map(|point| &point.system),
        ) {
            (Some(system), _) => formula.iter().try_for_each(|claim| {
                system.value_of(claim).map(drop).map_err(|e| e.at("claim"))
            })?,
            (None, Some(Err(error))) if shard.is_none() => {
                return Err(source.place(error.clone()));
            }
            _ => {}
        }
        // A `--set` overrides what the source itself says.
        let set = source.settings().iter().filter(|(key, _)| {
            first.parameter(key).is_ok_and(|key| axes.iter().all(|axis| axis.name != key))
        });
        let title = set.fold(source.title().to_string(), |title, (key, x)| {
            format!("{title}, with {key} set to {x}")
        });
        let row = |point: Point| {
            let error = point.system.as_ref().err().cloned();
            Row { point, result: Err(error.unwrap_or_else(|| Error::limit("not started"))) }
        };
        Ok(Self {
            source: source.clone(),
            quantity,
            axes,
            claim: claim.zip(formula),
            title,
            rows: points.into_iter().map(row).collect(),
            is_shard: shard.is_some(),
            is_scaled: false,
        })
    }

    /// Certifies every point. The measure is the sweep's own, and a time limit is for each point.
    /// `started` is told the index of each point as it begins.
    pub fn run(&mut self, options: &Options, started: impl Fn(usize) + Sync) -> Result<()> {
        self.run_by(options, started, |point, claim, options| {
            let made = search::certify(point.system.as_ref().map_err(Error::clone)?, options)?;
            Ok(Finished::new(made.proved, made.stopped, claim))
        })
    }

    /// Writes the certificates, the tables and the chart into a directory. If a file there is a
    /// certificate for another system or measure, nothing is written. The notes returned are those
    /// of [`Outcome::save`].
    pub fn save(&self, directory: impl AsRef<Path>) -> Result<Vec<String>> {
        let directory = self.directory(directory.as_ref(), "")?;
        let mut notes = Vec::new();
        for row in &self.rows {
            if let Ok(finished) = &row.result {
                notes.extend(directory.save_point(&row.point, &finished.proved)?);
            }
        }
        self.save_summary(&directory).map(|()| notes)
    }

    /// As `run`, but each point is saved as it ends, and points that an earlier run saved are kept.
    /// No table or chart may overwrite the file that `source` names.
    pub(crate) fn run_in(
        &mut self,
        path: &Path,
        source: &str,
        narrowing: Option<u32>,
        options: &Options,
        started: impl Fn(usize) + Sync,
    ) -> Result<()> {
        narrowing.iter().try_for_each(|&places| self.require_narrowable(places))?;
        let run = |sweep: &mut Self| {
            let directory = sweep.directory(path, source)?;
            sweep.run_by(options, &started, |point, claim, options| {
                directory.run_point(point, claim, options)
            })?;
            Ok(directory)
        };
        let directory = run(self)?;
        narrowing
            .iter()
            .try_for_each(|&places| self.narrow_by(places, |between| run(between).map(drop)))?;
        if self.is_shard { Ok(()) } else { self.save_summary(&directory) }
    }

    fn directory(&self, path: &Path, source: &str) -> Result<Directory> {
        let directory = Directory::new(path, source)?;
        self.rows
            .iter()
            .try_for_each(|row| directory.require_own_file(&row.point, self.quantity))?;
        Ok(directory)
    }

    fn save_summary(&self, directory: &Directory) -> Result<()> {
        for (name, format) in [
            ("table.csv", Format::Csv),
            ("table.md", Format::Markdown),
            ("table.tex", Format::Latex),
        ] {
            directory.file(name)?.write(self.to_table(format))?;
        }
        directory.file("sweep.svg")?.write(self.to_svg())
    }

    /// Takes the bounds for a point, with the reason why they are wider than was asked, and judges
    /// the claim on them. Bounds on another system or another measure are rejected.
    pub fn record(&mut self, index: usize, proved: Proved, stopped: Option<&str>) -> Result<()> {
        let system = self.row(index)?.point.system.clone()?;
        let contents = &proved.certificate().0;
        require!(
            contents.system == system.description
                && contents.proof.is_some()
                && proved.quantity() == self.quantity,
            "the certificate is not about this point of the sweep"
        );
        self.rows[index].result =
            Ok(Finished::new(proved, stopped.map(String::from), self.claim()));
        Ok(())
    }

    /// Takes the reason why a point has no bounds.
    pub fn record_failure(&mut self, index: usize, reason: &str) -> Result<()> {
        let row = self.row(index)?;
        // A value that gives no system has its reason already.
        if row.point.system.is_ok() {
            row.result = Err(Error::limit(reason));
        }
        Ok(())
    }

    /// The bounds at a point, if it has any. Their certificate holds the claim, if it can.
    pub fn outcome(&self, index: usize) -> Option<Outcome> {
        let Finished { proved, claim, stopped, .. } = self.rows.get(index)?.result.as_ref().ok()?;
        Some(Outcome { claim: claim.clone(), shortfall: stopped.clone(), ..proved.clone().into() })
    }

    /// Makes the tables and the JSON also give the measures of the sets scaled to diameter 1. The
    /// chart then shows those, without the claim, which is about the sets as they are given.
    pub fn unit_diameter(self) -> Self {
        Self { is_scaled: true, ..self }
    }

    /// The table that the command prints.
    pub fn to_table(&self, format: Format) -> String {
        table::render(self, format)
    }

    /// The chart of the bounds and the claim. For two parameters it is a grid.
    pub fn chart(&self) -> Picture {
        let (symbol, is_scaled) = (self.quantity.symbol(), self.is_scaled);
        let claim = self.claim_text().filter(|_| !is_scaled);
        let (symbol, title) = match is_scaled {
            true => (format!("{symbol} at diameter 1"), format!("At diameter 1: {}", self.title)),
            false => (symbol.into(), self.title.clone()),
        };
        let figure = if let [across, up] = &self.axes[..] {
            let texts = |axis: &Axis| axis.values.iter().map(Expression::to_string).collect();
            let axes = [across, up].map(|axis| (axis.name.as_str(), texts(axis)));
            let entries = Vec::from_iter(self.rows.iter().map(|row| row.entry(is_scaled)));
            sweep_grid::draw(&axes, &entries, (self.quantity, &title), claim.as_deref())
        } else {
            let formula = self.claim.as_ref().filter(|_| !is_scaled).map(|(_, formula)| formula);
            let samples =
                Vec::from_iter(self.rows.iter().map(|row| row.sample(formula, is_scaled)));
            sweep_chart::draw(&samples, (&symbol, &title), &self.axes[0].name, claim.as_deref())
        };
        Picture::new(figure, json!({}))
    }

    /// The [chart](Self::chart) as SVG.
    pub fn to_svg(&self) -> String {
        self.chart().svg().into()
    }

    /// What the command prints with `--json`, without paths.
    pub fn to_json(&self) -> String {
        format!("{:#}", self.json())
    }

    pub(crate) fn json(&self) -> Value {
        json!({
            "parameter": self.axes[0].name,
            "parameters": self.names(),
            "points": Vec::from_iter(self.rows.iter().map(|row| row.json(self.is_scaled))),
            "changes": Vec::from_iter(self.changes().iter().map(Change::json)),
        })
    }

    pub(crate) fn changes(&self) -> Vec<Change<'_>> {
        if self.is_shard { Vec::new() } else { changes::find(&self.rows, &self.axes) }
    }

    fn names(&self) -> Vec<&str> {
        self.axes.iter().map(|axis| axis.name.as_str()).collect()
    }

    fn row(&mut self, index: usize) -> Result<&mut Row> {
        self.rows
            .get_mut(index)
            .ok_or_else(|| Error::input(format!("the sweep has no point {index}")))
    }

    fn claim(&self) -> Option<&Claim> {
        self.claim.as_ref().map(|(claim, _)| claim)
    }

    fn claim_text(&self) -> Option<String> {
        self.claim.as_ref().map(|(claim, formula)| {
            if claim.printed.is_some() { claim.text.clone() } else { claim.text_with(formula) }
        })
    }

    /// Each worker has a pool of its own, so that one point's time is not spent on another's work.
    fn run_by(
        &mut self,
        options: &Options,
        started: impl Fn(usize) + Sync,
        finish: impl Fn(&Point, Option<&Claim>, &Options) -> Result<Finished> + Sync,
    ) -> Result<()> {
        let (threads, count) = (rayon::current_num_threads(), self.rows.len());
        let workers = threads.min(count).max(1);
        let (quantity, memory_limit) = (self.quantity, options.memory_limit / workers);
        let options =
            Options { quantity, progress: None, keep: None, memory_limit, ..options.clone() };
        let pools = (0..workers).map(|_| pool(threads / workers)).collect::<Result<Vec<_>>>()?;
        let results: Vec<OnceLock<_>> = self.rows.iter().map(|_| OnceLock::new()).collect();
        let next = AtomicUsize::new(0);
        let run = |point: &Point| {
            if point.system.is_ok() && options.is_interrupted() {
                return Err(Error::limit("not started, because the sweep was interrupted"));
            }
            finish(point, self.claim(), &options)
        };
        let work = || {
            while let Some(k) = Some(next.fetch_add(1, Relaxed)).filter(|k| *k < count) {
                started(k);
                results[k].get_or_init(|| run(&self.rows[k].point));
            }
        };
        std::thread::scope(|scope| {
            pools.iter().for_each(|pool| drop(scope.spawn(|| pool.install(work))))
        });
        let results = results.into_iter().filter_map(OnceLock::into_inner);
        self.rows.iter_mut().zip(results).for_each(|(row, result)| row.result = result);
        Ok(())
    }
}

fn varied((name, values): (&str, &[impl AsRef<str>])) -> Varied {
    (name.into(), values.iter().map(|value| value.as_ref().into()).collect())
}
