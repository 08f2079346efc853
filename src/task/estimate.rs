//! The float algorithm, level by level, as a table.

use super::Source;
use crate::arithmetic::{Domain, Field};
use crate::budget::{Allowance, Budget};
use crate::certificate::Quantity;
use crate::error::{Error, Result, refuse};
use crate::estimate::{self, Estimator, Method, Selected};
use crate::read::formula;
use crate::report::table::{Entry, Format, Table};
use crate::report::{nearest, paper_notation};
use crate::search::Options;
use crate::sketch::{Sketch, big};
use crate::system::{System, Word};
use serde_json::{Value, json};

const WARNING: &str = "a float estimate, not proved: it bounds nothing";

/// Which levels of the float algorithm to run, and how.
#[derive(Clone, Debug)]
pub struct Levels {
    pub(crate) last: u32,
    gap: Option<String>,
    paper_gap: bool,
    ties: u32,
    method: Method,
}

impl Levels {
    /// The levels from 1 to `last`, with the gap itself for the window of radii.
    pub fn up_to(last: u32) -> Self {
        Self { last, gap: None, paper_gap: false, ties: 8, method: Method::Pruned }
    }

    /// Sets the window of radii by this formula for the gap.
    pub fn gap(self, formula: &str) -> Self {
        Self { gap: Some(formula.into()), paper_gap: false, ..self }
    }

    /// Sets the window of radii by the paper's estimate of the gap at the last level.
    pub fn paper_gap(self) -> Self {
        Self { gap: None, paper_gap: true, ..self }
    }

    /// Lists at most this many tied balls for each level, in place of 8.
    pub fn ties(self, ties: u32) -> Self {
        Self { ties, ..self }
    }

    /// Visits every pair of points, as published. This is slow, and pictures do not heed it.
    pub fn literal(self) -> Self {
        Self { method: Method::Literal, ..self }
    }
}

/// The values of the float algorithm of Llorente and Morán. They bound nothing.
#[derive(Clone, Debug)]
pub struct Estimate {
    pub(crate) json: Value,
    pub(crate) table: Table,
    warning: Option<String>,
    stopped: Option<Error>,
}

impl Estimate {
    /// The estimate at each level that was finished, from level 1, if it has an admissible pair.
    pub fn values(&self) -> impl Iterator<Item = Option<&str>> {
        self.json["levels"].as_array().into_iter().flatten().map(|level| level["value"].as_str())
    }

    /// Why the values need not tend to the measure, if they need not.
    pub fn warning(&self) -> Option<&str> {
        self.warning.as_deref()
    }

    /// What came before the last level, if something did.
    pub fn stopped(&self) -> Option<&Error> {
        self.stopped.as_ref()
    }

    /// The table that the command prints.
    pub fn to_table(&self, format: Format) -> String {
        self.table.render(format)
    }

    /// What the command prints with `--json`.
    pub fn to_json(&self) -> String {
        format!("{:#}", self.json)
    }
}

impl Source {
    /// Runs the published float algorithm. The options give the measure and the limits.
    ///
    /// ```
    /// use packcert::{Levels, Options, Source};
    ///
    /// let estimate = Source::read("gasket:r=1/4")?.estimate(&Levels::up_to(4), &Options::default())?;
    /// assert!(estimate.values().last().flatten().is_some_and(|x| x.starts_with("4.13685")));
    /// # Ok::<(), packcert::Error>(())
    /// ```
    pub fn estimate(&self, levels: &Levels, options: &Options) -> Result<Estimate> {
        run(self, &self.system()?, levels, options, |_| {})
    }
}

/// The estimator, the gap of its window in the sketch, and a warning about that gap.
pub fn estimator<'a>(
    system: &System,
    sketch: &'a Sketch,
    choice: &Levels,
    options: &Options,
) -> Result<(Estimator<'a>, f64, Option<String>)> {
    let (quantity, level) = (options.quantity, choice.last as usize);
    if level == 0 {
        refuse!("the levels start at 1");
    }
    let budget = Budget::new(Allowance {
        bytes: Some(options.memory_limit),
        deadline: options.time_limit.and_then(|limit| std::time::Instant::now().checked_add(limit)),
        interrupt: options.interrupt.clone(),
        ..Allowance::default()
    });
    match quantity {
        Quantity::Centred if choice.gap.is_some() || choice.paper_gap => {
            refuse!("--gap and --paper-gap set a window of radii, and the centred measure has none")
        }
        Quantity::Hausdorff => refuse!(
            "the float algorithm searches balls, and the Hausdorff measure needs sets of any shape; use `certify`"
        ),
        Quantity::Spherical => refuse!(
            "the float algorithm searches balls that are centred in the set, and the spherical measure needs all; use `certify`"
        ),
        Quantity::Packing | Quantity::Centred => {}
    }
    let (_, true_gap) = sketch.gap(1e-14).map_err(|error| {
        Error::input(format!("{error}. The float algorithm needs strong separation; `certify` takes pieces that touch"))
    })?;
    Estimator::new(sketch, crate::check::Direction::of(quantity), true_gap, Budget::default())
        .admit(level, true_gap)?;
    let gap = if let Some(text) = &choice.gap {
        let value = formula::read(text, &system.description.names())
            .and_then(|gap| system.value_of(&gap))
            .map_err(|e| e.at("--gap"))?;
        sketch.to_sketch(
            &Domain::default()
                .enclose(&value)
                .ok_or_else(|| Error::input("--gap: it is not shown to be defined"))?,
        )
    } else if choice.paper_gap {
        estimate::paper_gap(sketch, level, &budget)?
    } else {
        true_gap
    };
    match gap {
        1e-11..1e200 => {}
        _ if choice.paper_gap => refuse!(
            "--paper-gap: the estimate is not positive at level {level}; ask for more levels"
        ),
        _ => refuse!("--gap: it must be positive, and on the scale of the set"),
    }
    let warning = (gap > true_gap * (1.0 + 1e-9)).then(|| {
        let gap = nearest(&sketch.to_true(true_gap), 12);
        format!("--gap is above the gap {gap}, so the estimates need not tend to P")
    });
    Ok((Estimator::new(sketch, crate::check::Direction::of(quantity), gap, budget), gap, warning))
}

/// The estimate and the radius of a ball in the system's own scale, to these many digits.
pub fn figures(sketch: &Sketch, ball: &Selected, digits: u32) -> (String, String) {
    let value =
        big(ball.value).mul(&sketch.to_true(1.0).with_precision(128).pow(&big(sketch.dimension)));
    (nearest(&value, digits), nearest(&sketch.to_true(ball.radius), digits))
}

/// As [`Source::estimate`], where the caller has already built the system. `status` is told of each level as it begins.
pub fn run(
    source: &Source,
    system: &System,
    choice: &Levels,
    options: &Options,
    status: impl Fn(&str),
) -> Result<Estimate> {
    let sketch = &Sketch::new(system, &Domain::default()).map_err(|e| source.place(e))?;
    let (last, quantity, method) = (choice.last as usize, options.quantity, choice.method);
    let (estimator, gap, warning) =
        estimator(system, sketch, choice, options).map_err(|e| source.place(e))?;
    estimator.admit_method(last, method)?;
    let mut levels: Vec<Vec<Selected>> = Vec::new();
    let stopped = (1..=last).find_map(|level| {
        status(&format!("level {level} of {last}"));
        estimator
            .level(level, method)
            .map(|balls| levels.push(balls))
            .err()
            .map(|e| e.at(format!("level {level}")))
    });

    let (gap, ties) = (nearest(&sketch.to_true(gap), 12), choice.ties as usize);
    let point = |word: &Word| paper_notation(&estimate::address(word), system.maps.len());
    let json = || {
        let level = |(balls, level): (&Vec<Selected>, usize)| {
            let Some(first) = balls.first() else {
                return json!({ "level": level, "value": null });
            };
            let ball = |ball: &Selected| json!({ "centre": point(&ball.centre), "contact": point(&ball.contact), "radius": figures(sketch, ball, 15).1 });
            let (value, radius) = figures(sketch, first, 15);
            json!({ "level": level, "value": value, "radius": radius, "ties": balls.len(), "balls": Vec::from_iter(balls.iter().take(ties).map(ball)) })
        };
        json!({ "quantity": quantity.name(), "note": WARNING, "gap": gap, "levels": Vec::from_iter(levels.iter().zip(1..).map(level)) })
    };
    let row = |(balls, level): (&Vec<Selected>, usize)| -> Vec<Entry> {
        let Some(first) = balls.first() else {
            return vec![
                level.to_string().into(),
                "".into(),
                "".into(),
                "0".into(),
                "no admissible pair".into(),
            ];
        };
        let pairs: Vec<_> = balls
            .iter()
            .take(ties)
            .map(|ball| format!("[{}, {}]", point(&ball.centre), point(&ball.contact)))
            .collect();
        let (value, radius) = figures(sketch, first, 13);
        vec![
            level.to_string().into(),
            value.into(),
            radius.into(),
            balls.len().to_string().into(),
            Entry::Math(pairs.join("; ")),
        ]
    };
    let heading = quantity.tag().map_or("estimate".into(), |tag| format!("estimate of {tag}"));
    let table = Table {
        caption: format!(
            "Each value is {WARNING}. It is for the {} of {}, with gap {gap}. At most {ties} tied balls are listed, as [centre, point on the sphere].",
            quantity.title(),
            source.title()
        ),
        header: ["level", &heading, "radius", "ties", "balls"].map(Entry::from).into(),
        rows: levels.iter().zip(1..).map(row).collect(),
    };
    Ok(Estimate { json: json(), table, warning, stopped })
}
