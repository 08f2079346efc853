//! The list of the named sets.

use super::table::{Entry, Format, Table};
use crate::arithmetic::Domain;
use crate::read::{NamedSet, named_sets};
use crate::system::System;
use serde_json::{Value, json};

const FAMILIES: &str = "\
Each name is a SYSTEM, as in `packcert certify sierpinski --measure H`. A measure grows as the size to the power s.
The families take parameters:
  cantor:r=1/4   gasket:r=0.42   corners:r=1/4   polygon:n=5,r=1/10   simplex:n=3,r=1/5   cube:n=3,r=1/10
  cesaro:degrees=45   'digits:base=5,set=0 1 4'
";

impl NamedSet {
    /// Its dimension s, rounded to a float.
    pub fn dimension(&self) -> f64 {
        dimension(&self.system())
    }

    fn system(&self) -> System {
        self.draft(&[]).and_then(|draft| draft.system()).expect("the tests read every named set")
    }
}

fn dimension(system: &System) -> f64 {
    Domain::default().enclose(&system.dimension).map_or(f64::NAN, |s| s.approximate())
}

pub fn json() -> Value {
    let object = |set: &NamedSet| {
        let system = set.system();
        json!({
            "name": set.name(),
            "title": set.title(),
            "dimension": format!("{:.12}", dimension(&system)),
            "normalisation": set.normalisation(),
            "maps": system.maps.len(),
            "space": system.space(),
            "family": set.member(),
            "aliases": set.aliases(),
        })
    };
    named_sets().iter().map(object).collect()
}

pub fn text() -> String {
    let row = |set: &NamedSet| {
        let system = set.system();
        let member = set.member().map(|member| format!("; it is {member}")).unwrap_or_default();
        let cells = [
            set.name().into(),
            set.title().into(),
            format!("{:.6}", dimension(&system)),
            format!("{} of R^{}", system.maps.len(), system.space()),
            format!("{}{member}", set.normalisation()),
        ];
        cells.map(Entry::Text).into()
    };
    let table = Table {
        caption: "The named sets.".into(),
        header: ["name", "set", "dimension", "maps", "normalisation"].map(Entry::from).into(),
        rows: named_sets().iter().map(row).collect(),
    };
    format!("{}\n{FAMILIES}", table.render(Format::Text))
}
