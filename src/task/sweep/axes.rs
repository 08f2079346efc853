//! The parameters that a sweep varies, and its points.

use super::row::Point;
use crate::arithmetic::Span;
use crate::error::{Result, refuse};
use crate::read::{Draft, formula};
use crate::report;
use crate::system::Expression;
use crate::task::Source;
use crate::text::quote;
use std::collections::HashSet;

const MOST_STEPS: u32 = 100_000;
const MOST_GRID_POINTS: usize = 100_000;
/// The values of a point name its file, and so have at most this many characters together.
const LONGEST_VALUES: usize = 150;

/// A parameter and its values, as the user wrote them.
pub type Varied = (String, Vec<String>);

#[derive(Clone, Debug)]
pub struct Axis {
    pub name: String,
    pub values: Vec<Expression>,
}

pub fn spaced((from, to): Span, steps: u32) -> Result<Vec<String>> {
    if from == to {
        refuse!("--vary: the range ends where it starts");
    }
    if !(1..=MOST_STEPS).contains(&steps) {
        refuse!("the steps must be from 1 to the limit of {MOST_STEPS}");
    }
    Ok((0..=steps).map(|k| report::rational(&((to.clone() - &from) * k / steps + &from))).collect())
}

/// Each choice of one item from each list. The last list changes fastest.
pub fn choices<T: Clone>(lists: &[&[T]]) -> Vec<Vec<T>> {
    let extend = |starts: Vec<Vec<T>>, list: &&[T]| {
        let longer = |start: &Vec<T>| {
            Vec::from_iter(list.iter().map(|item| [start, std::slice::from_ref(item)].concat()))
        };
        starts.iter().flat_map(longer).collect()
    };
    lists.iter().fold(vec![Vec::new()], extend)
}

/// Reads the names and the values. Also returns the system at the first point that has one.
pub fn read(source: &Source, varied: &[Varied]) -> Result<(Vec<Axis>, Draft)> {
    match varied {
        [_] => {}
        [(_, a), (_, b)] if a.len().saturating_mul(b.len()) <= MOST_GRID_POINTS => {}
        [_, _] => refuse!("--vary: the grid is past the limit of {MOST_GRID_POINTS} points"),
        _ => refuse!("--vary: a sweep varies one parameter or two"),
    }
    for text in varied.iter().flat_map(|(_, texts)| texts) {
        formula::with_any_names(text).map_err(|e| e.at("--vary"))?;
    }
    let draft = |texts: Vec<String>| {
        let settings = varied.iter().zip(texts);
        settings.fold(source.clone(), |source, ((name, _), text)| source.set(name, &text)).draft()
    };
    let lists = Vec::from_iter(varied.iter().map(|(_, texts)| &texts[..]));
    let mut drafts = choices(&lists).into_iter().map(draft);
    let first = drafts.next().unwrap_or_else(|| refuse!("--vary: no values are given"));
    let first = first.or_else(|error| drafts.find(Result::is_ok).unwrap_or(Err(error)))?;

    let axis = |(name, texts): &Varied| {
        let values = values(texts, &first.names(), LONGEST_VALUES / varied.len())?;
        Ok(Axis { name: first.parameter(name)?, values })
    };
    let axes = varied.iter().map(axis).collect::<Result<Vec<_>>>()?;
    if let [a, b] = &axes[..]
        && a.name == b.name
    {
        refuse!("--vary: the parameter {} is given twice", quote(&a.name));
    }
    Ok((axes, first))
}

fn values(texts: &[String], parameters: &[String], longest: usize) -> Result<Vec<Expression>> {
    let read = |text: &String| formula::read(text, parameters).map_err(|e| e.at("--vary"));
    let values: Vec<Expression> = texts.iter().map(read).collect::<Result<_>>()?;
    let mut seen = HashSet::new();
    let is_unfit = |value: &String| value.len() > longest || !seen.insert(value.clone());
    match values.iter().map(Expression::to_string).find(is_unfit) {
        Some(value) => refuse!(
            "--vary: the value {} is given twice, or is too long to name a file",
            quote(&value)
        ),
        None => Ok(values),
    }
}

/// With the shard (k, n), every n-th point from the k-th.
pub fn points(source: &Source, axes: &[Axis], (k, n): (usize, usize)) -> Vec<Point> {
    let point = |values: Vec<Expression>| {
        let settings = Vec::from_iter(axes.iter().map(|axis| axis.name.clone()).zip(values));
        let set = |source: Source, (name, value): &(String, Expression)| {
            source.set(name, &value.to_string())
        };
        let draft = settings.iter().fold(source.clone(), set).draft();
        Point { settings, system: draft.and_then(|draft| draft.system()) }
    };
    let lists = Vec::from_iter(axes.iter().map(|axis| &axis.values[..]));
    choices(&lists).into_iter().skip(k - 1).step_by(n).map(point).collect()
}
