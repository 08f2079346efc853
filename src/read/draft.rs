//! A system as it was written, and the step from there to the keys of a certificate.

use super::files::matrix::{Converter, Linear};
use super::formula::{self, greek};
use crate::arithmetic::{Domain, Region};
use crate::budget::Budget;
use crate::error::{Result, refuse};
use crate::limits::{self, SYSTEM_SIZE};
use crate::question::question_budget;
use crate::system::{self, Description, Expression, MapDescription, System, find_name};
use crate::text::unknown;
use std::collections::BTreeMap;

/// The name of a parameter, and a formula for it.
pub type Setting = (String, String);

/// A system that has been read but not yet checked. Its decimals are still as they were written,
/// and its matrices may turn out not to be similitudes.
#[derive(Clone, Default)]
pub struct Draft {
    pub name: Option<String>,
    pub parameters: BTreeMap<String, Expression>,
    pub maps: Vec<DraftMap>,
    /// What the user should be told about the reading.
    pub note: Option<&'static str>,
}

#[derive(Clone)]
pub enum DraftMap {
    Turning(MapDescription),
    Linear(Linear),
}

impl From<Description> for Draft {
    fn from(Description { name, parameters, maps }: Description) -> Self {
        Self {
            name,
            parameters,
            maps: maps.into_iter().map(DraftMap::Turning).collect(),
            note: None,
        }
    }
}

impl Description {
    /// The names of the parameters.
    pub fn names(&self) -> Vec<String> {
        self.parameters.keys().cloned().collect()
    }
}

impl DraftMap {
    pub fn turning(mut map: MapDescription) -> Self {
        // A turn by 0 is no turn. Leaving it out keeps the rules for homotheties in reach.
        let angles: Vec<_> = map.degrees.iter().chain(&map.radians).collect();
        let is_planar = map.shift.iter().chain(&map.fixed_point).all(|point| point.len() == 2)
            && map.axis.is_none();
        if is_planar
            && matches!(angles[..], [angle] if angle.rational().is_ok_and(|angle| angle == 0))
        {
            (map.degrees, map.radians) = (None, None);
        }
        Self::Turning(map)
    }

    pub fn expressions(&self) -> Vec<&Expression> {
        match self {
            Self::Turning(map) => map.expressions().collect(),
            Self::Linear(map) => map.rows.iter().flatten().chain(&map.point).collect(),
        }
    }
}

impl Draft {
    /// The names of the parameters.
    pub fn names(&self) -> Vec<String> {
        self.parameters.keys().cloned().collect()
    }

    /// The parameter that the user means by `name`, whatever its letter case.
    pub fn parameter(&self, name: &str) -> Result<String> {
        let known: Vec<&str> = self.parameters.keys().map(String::as_str).collect();
        match find_name(&greek::spelt_out(name), &known) {
            Some(name) => Ok(name.into()),
            None if known.is_empty() => refuse!(
                "{}. A TOML file declares it under `[parameters]`, before the maps, with a line such as `a = 0.3`",
                unknown("parameter", name, &known)
            ),
            None => refuse!("{}", unknown("parameter", name, &known)),
        }
    }

    /// Overrides parameters.
    pub fn with(mut self, settings: &[Setting]) -> Result<Self> {
        for (name, text) in settings {
            let name = self.parameter(name)?;
            let value = formula::read(text, &self.names());
            let value = value.map_err(|e| e.at(format!("parameter {name}")))?;
            self.parameters.insert(name, value);
        }
        Ok(self)
    }

    pub fn expressions(&self) -> impl Iterator<Item = &Expression> {
        self.parameters.values().chain(self.maps.iter().flat_map(DraftMap::expressions))
    }

    pub fn require_within_limits(&self) -> Result<()> {
        if self.maps.len() > limits::MAPS {
            refuse!("{} maps are past the limit of {}", self.maps.len(), limits::MAPS);
        }
        if self.expressions().map(Expression::size).sum::<usize>() > SYSTEM_SIZE {
            refuse!("the system is past the limit of {SYSTEM_SIZE} numbers, names and operations");
        }
        Ok(())
    }

    /// A stray comma makes a point too long. That is named before anything that would follow from it.
    fn require_one_dimension(&self) -> Result<()> {
        let spaces = self.maps.iter().zip(1..).filter_map(|(map, number)| match map {
            DraftMap::Turning(map) => {
                Some((map.shift.as_ref().or(map.fixed_point.as_ref())?.len(), number))
            }
            DraftMap::Linear(_) => None,
        });
        let spaces: Vec<(usize, usize)> = spaces.filter(|(space, _)| *space > 0).collect();
        match spaces.iter().find(|(space, _)| *space != spaces[0].0) {
            Some((space, number)) => refuse!(
                "map {number}: mixed dimensions: it acts in dimension {space}, and map {} in dimension {}",
                spaces[0].1,
                spaces[0].0
            ),
            None => Ok(()),
        }
    }

    pub fn system(&self) -> Result<System> {
        System::new(self.description(None)?, None)
    }

    /// The same maps in the keys of a certificate, for all values of some parameters in a region.
    pub fn description(&self, range: Option<(&[&str], &Region)>) -> Result<Description> {
        self.require_within_limits()?;
        for (name, value) in &self.parameters {
            formula::require_writable(value).map_err(|e| e.at(format!("parameter {name}")))?;
        }
        self.require_one_dimension()?;
        let variables = range.map_or(&[][..], |(names, _)| names);
        let scope = system::parameters(&self.parameters, variables, &Budget::default())?;
        let budget = question_budget(limits::WORK, 0);
        let domain = Domain { span: range.map(|(_, span)| span.clone()), budget };
        let converter = Converter { scope, domain };
        let describe = |(map, number): (&DraftMap, usize)| {
            let (described, line) = match map {
                DraftMap::Turning(map) => (converter.turning(map), None),
                DraftMap::Linear(map) => (converter.linear(map), map.line),
            };
            let line = line.map(|line| format!(", line {line}")).unwrap_or_default();
            described
                .and_then(|map| {
                    map.expressions().try_for_each(formula::require_writable)?;
                    Ok(map)
                })
                .map_err(|e| e.at(format!("map {number}{line}")))
        };
        let maps = self.maps.iter().zip(1..).map(describe).collect::<Result<_>>()?;
        Ok(Description { name: self.name.clone(), parameters: self.parameters.clone(), maps })
    }
}
