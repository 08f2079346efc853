//! Where the verdict of a sweep changes.

use super::{axes::Axis, row::Row};
use serde_json::{Value, json};

/// Two neighbours among the points with a verdict, whose verdicts differ.
pub struct Change<'a> {
    pub rows: [&'a Row; 2],
    /// The index of the parameter in which they differ.
    axis: usize,
}

/// The changes along each line of the grid. `rows` must have every point.
pub fn find<'a>(rows: &'a [Row], axes: &[Axis]) -> Vec<Change<'a>> {
    let height = axes.get(1).map_or(1, |axis| axis.values.len());
    let across = (0..height).map(|k| (0, Vec::from_iter(rows.iter().skip(k).step_by(height))));
    let up = rows.chunks(height).map(|column| (1, Vec::from_iter(column)));
    let along = |(axis, mut line): (usize, Vec<&'a Row>)| {
        line.retain(|row| row.claim().is_some());
        let pairs = line.windows(2).filter(|pair| pair[0].verdict() != pair[1].verdict());
        Vec::from_iter(pairs.map(|pair| Change { rows: [pair[0], pair[1]], axis }))
    };
    across.chain(up).flat_map(along).collect()
}

impl Change<'_> {
    pub fn json(&self) -> Value {
        let [a, b] = self.rows;
        let between = self.rows.map(|row| &row.point.settings[self.axis].1);
        let mut object = json!({ "between": between, "from": a.verdict(), "to": b.verdict() });
        if let Some((name, value)) = a.point.settings.get(1 - self.axis) {
            object["parameter"] = a.point.settings[self.axis].0.as_str().into();
            object["at"] = json!({ name: value });
        }
        object
    }
}
