//! The ranges that a user asks for, and the system that has their parameters for variables.

use crate::arithmetic::{Domain, Field, Number, Region};
use crate::budget::Budget;
use crate::certificate::Extent;
use crate::check::Proved;
use crate::check::ranges::pieces;
use crate::error::{Error, ErrorKind, Result, refuse};
use crate::limits::{self, VARIABLES};
use crate::question::question_budget;
use crate::read::{Draft, range};
use crate::report::family::box_text;
use crate::search::ranges::cuts;
use crate::system::System;
use crate::task::Source;
use crate::text::quote;

/// The name of a parameter as it was typed, and its range.
pub type Asked = (String, Extent);

pub fn read(ranges: &[(&str, &str)]) -> Result<Vec<Asked>> {
    if !(1..=VARIABLES).contains(&ranges.len()) {
        refuse!("--for: give a range for one parameter, or for {VARIABLES}");
    }
    let asked = |(name, text): &(&str, &str)| {
        let extent = range::extent(text)?;
        let (from, to) = cuts::span(&extent);
        if from > to {
            refuse!("the range starts at {from}, past its end {to}");
        } else if from == to && extent.are_open != [false; 2] {
            refuse!("the range {} is empty", quote(text));
        }
        Ok((name.to_string(), extent))
    };
    ranges.iter().map(asked).collect::<Result<_>>().map_err(|e| e.at("--for"))
}

fn is_one_value((_, extent): &Asked) -> bool {
    extent.ends[0] == extent.ends[1]
        || matches!(extent.ends.each_ref().map(|x| x.rational()), [Ok(a), Ok(b)] if a == b)
}

/// The source with each parameter set whose range is one value.
fn with_fixed(source: &Source, asked: &[Asked]) -> Source {
    let fixed = asked.iter().filter(|x| is_one_value(x));
    fixed.fold(source.clone(), |source, (name, extent)| {
        source.set(name, &extent.ends[0].to_string())
    })
}

/// The same, if that leaves no range.
pub fn at_one_value(source: &Source, asked: &[Asked]) -> Option<Source> {
    asked.iter().all(is_one_value).then(|| with_fixed(source, asked))
}

fn constants() -> Domain {
    Domain { span: None, budget: question_budget(limits::WORK, 0) }
}

pub struct Request {
    pub system: System,
    pub names: Vec<String>,
    pub ranges: Vec<Extent>,
    region: Region,
    /// What the label of a family says of the parameter, which a range replaces.
    pub in_label: Option<String>,
}

impl Request {
    pub fn new(source: &Source, asked: &[Asked]) -> Result<Self> {
        let (source, place) = (with_fixed(source, asked), |error| source.place(error));
        let (typed, mut ranges): (Vec<_>, Vec<_>) =
            asked.iter().filter(|x| !is_one_value(x)).cloned().unzip();
        let middle =
            Vec::from_iter(ranges.iter().map(|x| cuts::middle(&cuts::span(x)).to_string()));
        let draft = typed
            .iter()
            .zip(&middle)
            .fold(source.clone(), |x, (name, at)| x.set(name, at))
            .draft()?;
        let names = typed.iter().map(|name| draft.parameter(name)).collect::<Result<Vec<_>>>()?;
        if names.len() == 2 && names[0] == names[1] {
            refuse!("--for: the parameter {} is given twice", quote(&names[0]));
        } else if source.is_family() && names != ["r"] {
            refuse!("--for: only r can run over a range of real numbers in a family");
        }
        let region = |ranges: &[Extent]| {
            pieces::region(ranges, &constants())
                .map_err(|e| e.with_kind(ErrorKind::Input).at("--for"))
        };
        let system = with_variables(&draft, &names, &region(&ranges)?).map_err(place)?;
        leave_out_zero(&system, &names, &mut ranges)?;
        let in_label =
            (source.is_family() && !source.is_labelled()).then(|| format!("r={}", middle[0]));
        Ok(Self { system, names, region: region(&ranges)?, ranges, in_label })
    }

    pub fn domain(&self) -> Domain {
        constants().on(self.region.clone())
    }

    /// A gap with the ends that were asked for, unless it is too thin to hold a piece.
    pub fn closed(&self, mut gap: Vec<Extent>) -> Option<Vec<Extent>> {
        for (side, whole) in gap.iter_mut().zip(&self.ranges) {
            let (own, all) = (cuts::span(side), cuts::span(whole));
            (own.0 < own.1).then_some(())?;
            side.are_open =
                [whole.are_open[0] && own.0 == all.0, whole.are_open[1] && own.1 == all.1];
        }
        Some(gap)
    }
}

fn with_variables(draft: &Draft, names: &[String], region: &Region) -> Result<System> {
    let names = Vec::from_iter(names.iter().map(String::as_str));
    System::within(draft.description(Some((&names, region)))?, &names, &Budget::default())
}

/// Leaves out the start of a range if all the ratios vanish there, and refuses it if only some do.
fn leave_out_zero(system: &System, names: &[String], ranges: &mut [Extent]) -> Result<()> {
    let count = ranges.len();
    let middle = cuts::plain_point(ranges);
    for (k, range) in ranges.iter_mut().enumerate() {
        let mut point = Vec::from_iter(middle.iter().map(Number::rational));
        point[k] = range.ends[0].value(&Default::default())?;
        let at_start = constants().on(Region { ranges: Vec::new(), is_family: true }.at(point));
        let vanishing =
            system.maps.iter().map(|map| at_start.are_equal(&map.ratio, &Number::zero()));
        let (vanishing, start) =
            (Vec::from_iter(vanishing), format!("{} = {}", names[k], range.ends[0]));
        match vanishing.iter().position(|vanishes| !vanishes) {
            _ if !vanishing.contains(&true) => {}
            Some(map) => refuse!(
                "--for: some ratios vanish at {start}, but that of map {} does not, so the measure may have no limit there; start the range above it",
                map + 1
            ),
            None if count > 1 => refuse!(
                "--for: the ratios vanish at {start}, which only a range of one parameter can reach"
            ),
            None => range.are_open[0] = true,
        }
    }
    Ok(())
}

/// Some values of these ranges that the certificate does not cover, in words, if there are any.
pub fn is_covered(proved: &Proved, asked: &[Asked]) -> Result<Option<String>> {
    let Some(family) = proved.certificate().0.as_family() else {
        return Ok(Some("any range: it is for one system".into()));
    };
    let (names, draft) = (&family.parameters, Draft::from(proved.system().description.clone()));
    let is_named = |name: &String| {
        let own = |(typed, _): &&Asked| draft.parameter(typed).is_ok_and(|x| x == *name);
        asked.iter().find(own).map(|(_, extent)| extent.clone())
    };
    let ranges = names.iter().map(is_named).collect::<Option<Vec<_>>>();
    let Some(mut ranges) = ranges.filter(|ranges| ranges.len() == asked.len()) else {
        return Ok(Some(format!("those parameters: its ranges are of {}", names.join(" and "))));
    };
    // Where a start cannot be left out, it stays, and is not covered.
    if asked.iter().all(|x| !is_one_value(x)) {
        let _: std::result::Result<(), Error> = leave_out_zero(proved.system(), names, &mut ranges);
    }
    Ok(family.gaps(&ranges)?.first().map(|gap| box_text(names, gap)))
}
