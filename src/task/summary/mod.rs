//! The best bounds that some certificates give, for each system and each measure.

mod label;
mod table;

use crate::arithmetic::Decimal;
use crate::certificate::Quantity;
use crate::check::Proved;
use crate::error::{Result, refuse, require};
use crate::report::closed_form;
use crate::report::table::Format;
use crate::system::{Expression, System};
use serde_json::{Value, json};

/// A row for each system, and a column for each measure. A cell has the best bounds that are
/// proved, which may come from another measure, since H ≤ S ≤ C ≤ P.
///
/// ```
/// use packcert::{Format, Options, Summary, certify};
///
/// let made = certify(&"gasket:r=1/4".parse()?, &Options::default())?;
/// let table = Summary::new([made.proved()], false)?.to_table(Format::Text);
/// assert!(table.contains("≤ 4.1369†") && table.contains("4.13685478"));
/// # Ok::<(), packcert::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Summary {
    rows: Vec<Row>,
    is_scaled: bool,
    /// The file of each certificate, if they are known.
    pub(crate) paths: Vec<String>,
}

#[derive(Clone, Debug)]
struct Row {
    label: String,
    system: System,
    dimension: (String, String),
    facts: Vec<Fact>,
}

/// What one certificate proves.
#[derive(Clone, Debug)]
struct Fact {
    index: usize,
    quantity: Quantity,
    bounds: [Decimal; 2],
    /// The same for the set scaled to diameter 1.
    scaled: Option<[Decimal; 2]>,
    exact: Option<Expression>,
    is_fraction: bool,
}

/// The best lower and upper bound on one measure, each with the fact that gives it.
type Cell<'a> = [Option<(&'a Decimal, &'a Fact)>; 2];

impl Summary {
    /// The rows are in the order in which the systems first come. With `unit_diameter`, the table is
    /// for the sets scaled to diameter 1. A certificate for a range is refused.
    pub fn new<'a>(
        certificates: impl IntoIterator<Item = &'a Proved>,
        unit_diameter: bool,
    ) -> Result<Self> {
        let mut rows: Vec<Row> = Vec::new();
        for (index, proved) in certificates.into_iter().enumerate() {
            let fact = Fact::new(index, proved, unit_diameter)?;
            match rows.iter_mut().find(|row| row.is_about(proved)) {
                Some(row) => row.facts.push(fact),
                None => {
                    let taken = |label: &str| rows.iter().any(|row| row.label == label);
                    let (system, (low, high)) = (proved.system().clone(), proved.dimension());
                    let (label, dimension) = (label::of(&system, taken), (low.into(), high.into()));
                    rows.push(Row { label, system, dimension, facts: vec![fact] });
                }
            }
        }
        if rows.is_empty() {
            refuse!("a table needs a certificate for one system, and there is none");
        }
        rows.iter().try_for_each(Row::require_consistent)?;
        Ok(Self { rows, is_scaled: unit_diameter, paths: Vec::new() })
    }

    /// The table that the command prints.
    pub fn to_table(&self, format: Format) -> String {
        table::render(self, format)
    }

    /// What the command prints with `--json`, with the index of a certificate in place of its path.
    pub fn to_json(&self) -> String {
        format!("{:#}", self.json())
    }

    pub(crate) fn json(&self) -> Value {
        let row = |row: &Row| {
            let mut object = json!({
                "label": row.label,
                "system": row.system.description,
                "dimension": { "lower": row.dimension.0, "upper": row.dimension.1 },
            });
            for quantity in Quantity::ALL {
                let mut cell = self.cell_json(row, quantity, false);
                if let Some(fact) = row.exact(quantity) {
                    cell["exact"] = json!(fact.exact);
                }
                if self.is_scaled {
                    cell["unit_diameter"] = self.cell_json(row, quantity, true);
                }
                object[quantity.name()] = cell;
            }
            object
        };
        self.rows.iter().map(row).collect()
    }

    fn cell_json(&self, row: &Row, quantity: Quantity, is_scaled: bool) -> Value {
        let text = table::entry(row, quantity, is_scaled).render(Format::Text);
        let mut object = json!({ "text": text });
        for (key, end) in ["lower", "upper"].into_iter().zip(row.cell(quantity, is_scaled)) {
            object[key] = json!(end.map(|(bound, _)| bound));
            object[format!("{key}_from")] = json!(end.map(|(_, fact)| {
                let file = self.paths.get(fact.index).map_or(json!(fact.index), |path| json!(path));
                json!({ "quantity": fact.quantity.name(), "certificate": file })
            }));
        }
        object
    }
}

impl Fact {
    fn new(index: usize, proved: &Proved, is_scaled: bool) -> Result<Self> {
        let contents = &proved.certificate().0;
        if contents.proof.is_none() {
            refuse!("a certificate for a range has no row in a table of systems");
        }
        let scale = || {
            let unit = proved.unit_diameter()?;
            Result::Ok([Decimal::parse(unit.lower())?, Decimal::parse(unit.upper())?])
        };
        let fraction = closed_form::as_fraction(proved);
        Ok(Self {
            index,
            quantity: proved.quantity(),
            bounds: [contents.lower.clone(), contents.upper.clone()],
            scaled: is_scaled.then(scale).transpose()?,
            is_fraction: fraction.is_some(),
            exact: fraction.or_else(|| closed_form::of(proved)),
        })
    }
}

impl Row {
    fn is_about(&self, proved: &Proved) -> bool {
        let (own, other) = (&self.system.description, &proved.system().description);
        (&own.maps, &own.parameters) == (&other.maps, &other.parameters)
            || (own.maps.len(), self.system.space()) == (other.maps.len(), proved.system().space())
                && proved.is_about(&self.system).unwrap_or(false)
    }

    /// A lesser measure lends its lower bound, and a greater one its upper. In a tie, neither does.
    fn cell(&self, quantity: Quantity, is_scaled: bool) -> Cell<'_> {
        let rank = |quantity| Quantity::ALL.iter().position(|other| *other == quantity);
        let ends = |side: usize| {
            self.facts.iter().filter_map(move |fact| {
                let bounds = if is_scaled { fact.scaled.as_ref()? } else { &fact.bounds };
                Some((&bounds[side], fact))
            })
        };
        let key = |(bound, fact): &(&Decimal, &Fact)| (bound.value(), rank(fact.quantity));
        [
            ends(0).filter(|(_, fact)| rank(fact.quantity) <= rank(quantity)).max_by_key(key),
            ends(1).filter(|(_, fact)| rank(fact.quantity) >= rank(quantity)).min_by_key(key),
        ]
    }

    /// A certificate that gives this measure a formula.
    fn exact(&self, quantity: Quantity) -> Option<&Fact> {
        let own = self.facts.iter().filter(|fact| fact.quantity == quantity);
        own.filter(|fact| fact.exact.is_some()).max_by_key(|fact| fact.is_fraction)
    }

    fn require_consistent(&self) -> Result<()> {
        for quantity in Quantity::ALL {
            if let [Some((lower, _)), Some((upper, _))] = self.cell(quantity, false) {
                require!(
                    lower.value() <= upper.value(),
                    "valid certificates for {} contradict one another, which is a bug in packcert",
                    crate::text::quote(&self.label)
                );
            }
        }
        Ok(())
    }
}
