//! Systems that are built in code.

use super::draft::{Draft, DraftMap, Setting};
use super::files::complex;
use super::files::matrix::Linear;
use super::formula::{self, greek};
use crate::error::{Result, refuse};
use crate::limits::PARAMETERS;
use crate::system::{Expression, MapDescription};
use crate::text::quote;
use serde::{Deserialize, Serialize};

/// A similitude x ↦ ratio · rotate(reflect(x)) + shift, with the keys of a system file.
///
/// Each number is the text of a formula, and is read exactly. Mistakes are reported when the
/// [`Source`](crate::Source) that holds the map is used.
///
/// ```
/// use packcert::{Map, Source};
///
/// let maps = [Map::ratio("r").shift(["0"]), Map::ratio("r").reflect().shift(["1"])];
/// assert!(Source::from_maps(maps, [("r", "1/3")]).system().is_ok());
///
/// let error = Source::from_maps([Map::ratio("1/3").shift(["0,5"])], []).system().unwrap_err();
/// assert!(error.to_string().starts_with("map 1: shift"));
/// ```
#[derive(Clone, Debug)]
pub struct Map(pub(crate) Keys);

#[derive(Clone, Debug, Serialize, Deserialize)]
enum Lead {
    Ratio(String),
    Matrix(Vec<Vec<String>>),
    Complex(String),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Keys {
    lead: Lead,
    reflect: bool,
    degrees: Option<String>,
    radians: Option<String>,
    axis: Option<Vec<String>>,
    mirrors: Vec<Vec<String>>,
    shift: Option<Vec<String>>,
    fixed_point: Option<Vec<String>>,
}

fn texts(items: impl IntoIterator<Item: Into<String>>) -> Vec<String> {
    items.into_iter().map(Into::into).collect()
}

impl Map {
    fn led_by(lead: Lead) -> Self {
        Self(Keys {
            lead,
            reflect: false,
            degrees: None,
            radians: None,
            axis: None,
            mirrors: Vec::new(),
            shift: None,
            fixed_point: None,
        })
    }

    /// A map with this ratio. It needs a shift or a fixed point.
    pub fn ratio(ratio: impl Into<String>) -> Self {
        Self::led_by(Lead::Ratio(ratio.into()))
    }

    /// A map with this linear part, by rows. It needs a shift or a fixed point, and takes no turn.
    pub fn matrix(rows: impl IntoIterator<Item: IntoIterator<Item: Into<String>>>) -> Self {
        Self::led_by(Lead::Matrix(rows.into_iter().map(texts).collect()))
    }

    /// A whole map of the plane, such as `(0.2 + 0.1i)*z + 1/2`, with `conj(z)` for a reflection.
    pub fn complex(formula: impl Into<String>) -> Self {
        Self::led_by(Lead::Complex(formula.into()))
    }

    /// The image of the origin. Its length is the dimension of the space.
    pub fn shift(self, vector: impl IntoIterator<Item: Into<String>>) -> Self {
        Self(Keys { shift: Some(texts(vector)), ..self.0 })
    }

    /// The point that the map fixes, in place of a shift.
    pub fn fixed_point(self, point: impl IntoIterator<Item: Into<String>>) -> Self {
        Self(Keys { fixed_point: Some(texts(point)), ..self.0 })
    }

    /// Turns anticlockwise by this many degrees.
    pub fn degrees(self, angle: impl Into<String>) -> Self {
        Self(Keys { degrees: Some(angle.into()), ..self.0 })
    }

    /// Turns anticlockwise by this many radians.
    pub fn radians(self, angle: impl Into<String>) -> Self {
        Self(Keys { radians: Some(angle.into()), ..self.0 })
    }

    /// The axis of the turn, in R^3.
    pub fn axis(self, vector: impl IntoIterator<Item: Into<String>>) -> Self {
        Self(Keys { axis: Some(texts(vector)), ..self.0 })
    }

    /// Reflects first: x ↦ −x on the line, and (x, y) ↦ (x, −y) in the plane.
    pub fn reflect(self) -> Self {
        Self(Keys { reflect: true, ..self.0 })
    }

    /// Adds a reflection with this normal, after those that were added before.
    pub fn mirror(mut self, normal: impl IntoIterator<Item: Into<String>>) -> Self {
        self.0.mirrors.push(texts(normal));
        self
    }
}

impl Keys {
    fn draft(&self, names: &[String]) -> Result<DraftMap> {
        let number = |key: &str, text: &String| formula::read(text, names).map_err(|e| e.at(key));
        let vector = |key: &str, texts: &Vec<String>| -> Result<Vec<Expression>> {
            texts.iter().map(|text| number(key, text)).collect()
        };
        let rows = |key: &str, rows: &[Vec<String>]| -> Result<Vec<_>> {
            rows.iter().map(|row| vector(key, row)).collect()
        };
        let point = |key, texts: &Option<_>| texts.as_ref().map(|x| vector(key, x)).transpose();
        let angle = |key, text: &Option<_>| text.as_ref().map(|x| number(key, x)).transpose();
        let shift = point("shift", &self.shift)?;
        let fixed_point = point("fixed_point", &self.fixed_point)?;
        let turns = self.reflect
            || self.degrees.is_some()
            || self.radians.is_some()
            || self.axis.is_some()
            || !self.mirrors.is_empty();
        match &self.lead {
            Lead::Ratio(ratio) => Ok(DraftMap::turning(MapDescription {
                ratio: number("ratio", ratio)?,
                reflect: self.reflect,
                degrees: self
                    .degrees
                    .as_ref()
                    .map(|text| formula::in_degrees(text, names).map_err(|e| e.at("degrees")))
                    .transpose()?,
                radians: angle("radians", &self.radians)?,
                axis: point("axis", &self.axis)?,
                mirrors: rows("mirrors", &self.mirrors)?,
                shift,
                fixed_point,
            })),
            Lead::Matrix(_) if turns => {
                refuse!("`matrix` gives the whole linear part: leave out turns and reflections")
            }
            Lead::Matrix(matrix) => {
                let is_fixed = fixed_point.is_some();
                let Some(point) = shift.xor(fixed_point) else {
                    refuse!("give exactly one of `shift` and `fixed_point`")
                };
                let rows = rows("matrix", matrix)?;
                Ok(DraftMap::Linear(Linear { rows, point, is_fixed, line: None }))
            }
            Lead::Complex(_) if turns || shift.is_some() || fixed_point.is_some() => {
                refuse!("`z` gives the whole map: leave out the other keys")
            }
            Lead::Complex(z) => complex::map(z, names).map(DraftMap::Linear).map_err(|e| e.at("z")),
        }
    }
}

/// Reads the formulas of these maps and parameters.
pub fn draft(maps: &[Keys], parameters: &[Setting]) -> Result<Draft> {
    if parameters.len() > PARAMETERS {
        refuse!("{} parameters are past the limit of {PARAMETERS}", parameters.len());
    }
    let names: Vec<_> = parameters.iter().map(|(name, _)| greek::spelt_out(name.trim())).collect();
    let mut draft = Draft::default();
    for (name, (_, text)) in names.iter().zip(parameters) {
        let place = format!("parameter {}", quote(name));
        let value = formula::read(text, &names).map_err(|e| e.at(place))?;
        if draft.parameters.insert(name.clone(), value).is_some() {
            refuse!("the parameter {} is given twice", quote(name));
        }
    }
    for (map, number) in maps.iter().zip(1..) {
        draft.maps.push(map.draft(&names).map_err(|e| e.at(format!("map {number}")))?);
    }
    Ok(draft)
}
