//! One point of a sweep, and what became of it.

use crate::arithmetic::{Big, Decimal, Domain, Field, Interval};
use crate::check::{Proved, Verdict};
use crate::draw::sweep_chart::Sample;
use crate::draw::sweep_grid;
use crate::error::{Error, Result};
use crate::question::UnitDiameter;
use crate::read::Claim;
use crate::report::theorem::{self, Judged};
use crate::report::unit_diameter;
use crate::sketch;
use crate::system::{Expression, System};
use crate::task::touching;
use serde_json::{Value, json};
use std::{fmt, path::PathBuf, sync::OnceLock};

#[derive(Clone, Debug)]
pub struct Row {
    pub point: Point,
    pub result: Result<Finished>,
}

#[derive(Clone, Debug)]
pub struct Point {
    /// The one or two parameters that are varied, with their values here.
    pub settings: Vec<(String, Expression)>,
    /// The system at these values, or why there is none.
    pub system: Result<System>,
}

/// As `r = 0.3`, or `n = 4, r = 0.3`.
impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let settings = self.settings.iter().map(|(name, value)| format!("{name} = {value}"));
        f.write_str(&Vec::from_iter(settings).join(", "))
    }
}

/// A point with bounds.
#[derive(Clone, Debug)]
pub struct Finished {
    pub proved: Proved,
    /// Why the bounds are wider than was asked.
    pub stopped: Option<String>,
    pub claim: Option<Judged>,
    /// Why the claim has no verdict here.
    pub undefined: Option<Error>,
    /// Where the certificate is saved.
    pub path: Option<PathBuf>,
    /// Whether the certificate is from an earlier run.
    pub kept: bool,
    /// Whether the certificate proves that the pieces touch.
    pub touches: bool,
    /// The bounds at diameter 1, once they are asked for.
    pub(super) scaled: OnceLock<Result<UnitDiameter>>,
}

impl Finished {
    /// Judges the claim, and saves it in the certificate if that can hold it.
    pub fn new(proved: Proved, stopped: Option<String>, claim: Option<&Claim>) -> Self {
        let (proved, claim, undefined) =
            match claim.map(|claim| (claim, claim.attach(proved.clone()))) {
                Some((claim, Ok(judgement))) => {
                    let saved = Judged::saved(&judgement.proved).filter(|_| judgement.is_saved);
                    let judged =
                        saved.unwrap_or(Judged::of(claim, judgement.verdict, &judgement.proved));
                    (judgement.proved, Some(judged), None)
                }
                Some((_, Err(error))) => (proved, None, Some(error)),
                None => (proved, None, None),
            };
        let touches = touching::is_proved(&proved);
        Self {
            proved,
            stopped,
            claim,
            undefined,
            path: None,
            kept: false,
            touches,
            scaled: OnceLock::new(),
        }
    }

    fn scaled(&self) -> &Result<UnitDiameter> {
        self.scaled.get_or_init(|| self.proved.unit_diameter())
    }
}

impl Row {
    pub fn claim(&self) -> Option<&Judged> {
        self.result.as_ref().ok()?.claim.as_ref()
    }

    /// The bounds on the measure, or on that of the set scaled to diameter 1.
    pub fn bounds(&self, is_scaled: bool) -> Option<[&str; 2]> {
        let finished = self.result.as_ref().ok()?;
        match is_scaled {
            true => finished.scaled().as_ref().ok().map(|unit| [unit.lower(), unit.upper()]),
            false => Some([finished.proved.lower(), finished.proved.upper()]),
        }
    }

    pub fn verdict(&self) -> String {
        match self.claim().map(|claim| &claim.verdict) {
            Some(Verdict::Refuted { side, .. }) => {
                format!("refuted, {}", theorem::side_name(*side))
            }
            verdict => verdict.map(Verdict::name).unwrap_or_default().into(),
        }
    }

    pub fn touches(&self) -> bool {
        self.result.as_ref().is_ok_and(|finished| finished.touches)
    }

    pub fn note(&self) -> Option<String> {
        match &self.result {
            Ok(Finished { undefined: Some(error), .. }) | Err(error) => Some(error.to_string()),
            Ok(finished) => {
                finished.stopped.as_ref().map(|reason| format!("wider bounds, because {reason}"))
            }
        }
    }

    pub fn json(&self, is_scaled: bool) -> Value {
        let mut object = match &self.result {
            Ok(finished) => {
                let mut object = theorem::json(&finished.proved, self.claim());
                if let Some(path) = &finished.path {
                    object["path"] = path.to_string_lossy().into();
                }
                match is_scaled.then(|| finished.scaled()) {
                    Some(Ok(unit)) => unit_diameter::add_json(unit, &mut object),
                    Some(Err(error)) => object["unit_diameter_error"] = error.to_string().into(),
                    None => {}
                }
                object["touches"] = finished.touches.into();
                object["kept"] = finished.kept.into();
                object
            }
            Err(error) => json!({ "error": error.to_string() }),
        };
        object["value"] = self.point.settings[0].1.to_string().into();
        for (name, value) in &self.point.settings {
            object["values"][name] = json!(value);
        }
        object["complete"] = self.note().is_none().into();
        object["note"] = self.note().into();
        object
    }

    /// What the grid of two parameters shows of it.
    pub fn entry(&self, is_scaled: bool) -> sweep_grid::Entry {
        const LONGEST: usize = 6;
        let [lower, upper] = self.bounds(is_scaled).unwrap_or_default();
        let float = |bound: &str| bound.parse().unwrap_or(f64::NAN);
        let (same, digits) = theorem::shared_digits(lower, upper);
        // Digits that are cut off before the point or before an exponent would mislead.
        let is_readable =
            digits > 0 && !lower.contains('e') && lower[..same.min(LONGEST)].contains('.');
        let shared =
            if is_readable { format!("{}…", &lower[..same.min(LONGEST)]) } else { String::new() };
        let verdict = self.claim().map(|claim| claim.verdict.clone());
        sweep_grid::Entry { value: f64::midpoint(float(lower), float(upper)), shared, verdict }
    }

    /// What the chart of one parameter shows of it.
    pub fn sample(&self, claim: Option<&Expression>, is_scaled: bool) -> Sample {
        let (name, value) = &self.point.settings[0];
        let system = self.point.system.as_ref().ok();
        let enclose = |formula: &Expression| {
            let value = system.map_or_else(
                || formula.value(&Default::default()),
                |system| system.value_of(formula),
            );
            Domain::default().enclose(&value.ok()?)
        };
        let float = |x: Option<Big>| x.map_or(f64::NAN, |x| x.approximate());
        let contents = self.result.as_ref().ok().map(|finished| &finished.proved.certificate().0);
        let [lower, upper] = self
            .bounds(is_scaled)
            .unwrap_or_default()
            .map(|bound| Decimal::parse(bound).ok().map(|x| x.enclose(64)));
        let distance = match self.claim().map(|claim| &claim.verdict) {
            Some(Verdict::Refuted { difference, .. }) => {
                Decimal::parse(difference).ok().map(|x| x.enclose(64))
            }
            Some(_) => contents.map(|contents| {
                Big::rational(&(contents.upper.value() - contents.lower.value()), 64)
                    .max(&Big::zero())
            }),
            None => None,
        };
        Sample {
            parameter: float(enclose(&Expression::Name(name.into())).or_else(|| enclose(value))),
            lower: float(lower),
            upper: float(upper),
            claim: float(claim.filter(|_| contents.is_some()).and_then(enclose)),
            distance: distance.map_or(f64::NAN, |x| sketch::log2(&x) * std::f64::consts::LOG10_2),
            touches: self.touches(),
            refuted: self.claim().is_some_and(Judged::is_refuted),
        }
    }
}
