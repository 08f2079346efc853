//! Systems of similitudes: how a certificate writes them, and what they mean. Trusted.

mod description;
mod expression;
pub mod lexer;
mod maps;
mod similitude;
mod word;

pub use description::{Description, MapDescription, find_name};
pub use expression::{Expression, MAX, MIN};
pub use maps::{Map, Scope};
pub use similitude::Similitude;
pub use word::{Address, Letter, Word};

use crate::arithmetic::{Domain, Field, Node, Number};
use crate::budget::Budget;
use crate::error::{Error, Result, refuse};
use crate::limits;
use crate::text;
use std::collections::BTreeMap;

/// A system of contracting similitudes, given by exact expressions.
///
/// ```
/// use packcert::System;
///
/// let gasket: System = "gasket:r=0.42".parse()?;
/// let cantor = System::from_toml(
///     r#"map = [{ ratio = "1/3", fixed_point = [0] }, { ratio = "1/3", fixed_point = [1] }]"#,
/// )?;
/// assert!(cantor.is_same_as(&"cantor:r=1/3".parse()?));
/// assert!(!cantor.is_same_as(&gasket));
/// # Ok::<(), packcert::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct System {
    pub(crate) description: Description,
    pub(crate) maps: Vec<Map>,
    /// The dimension s of the attractor.
    pub(crate) dimension: Number,
    /// The values of the parameters, and of `s`.
    names: BTreeMap<String, Number>,
}

impl System {
    /// Whether the two are proved to consist of the same maps, in any order.
    pub fn is_same_as(&self, other: &Self) -> bool {
        self.matches(other, &Domain::default())
    }

    pub(crate) fn matches(&self, other: &Self, domain: &Domain) -> bool {
        let mut unmatched: Vec<&Map> = other.maps.iter().collect();
        let all_found = self.maps.iter().all(|map| {
            let twin = unmatched.iter().position(|other| map.equals(other, domain));
            twin.map(|index| unmatched.remove(index)).is_some()
        });
        all_found && unmatched.is_empty()
    }

    /// Gives a description its meaning. The parameter `variable` stays unknown, to run over a range.
    pub(crate) fn new(description: Description, variable: Option<&str>) -> Result<Self> {
        Self::within(description, variable.as_slice(), &Budget::default())
    }

    /// The same for any number of variables, paying for the roots and functions in it.
    pub(crate) fn within(
        description: Description,
        variables: &[&str],
        budget: &Budget,
    ) -> Result<Self> {
        if description.size() > limits::SYSTEM_SIZE {
            return Err(Error::too_large(format!(
                "the system is past the limit of {} numbers, names and operations",
                limits::SYSTEM_SIZE
            )));
        }
        let scope = parameters(&description.parameters, variables, budget)?;
        let maps = maps::build(&description.maps, &scope)?;
        let mut names = scope.names;
        let ratios: Vec<&Number> = maps.iter().map(|map| &map.ratio).collect();
        let dimension = Number::new(Node::Dimension, &ratios);
        names.insert("s".into(), dimension.clone());
        Ok(Self { description, maps, dimension, names })
    }

    /// The value of a formula in the parameters and `s`.
    pub(crate) fn value_of(&self, formula: &Expression) -> Result<Number> {
        formula.value(&self.names)
    }

    /// The dimension of the space.
    pub(crate) fn space(&self) -> usize {
        self.maps[0].point.len()
    }

    /// The values of the parameters, and of `s`.
    pub(crate) fn parameters(&self) -> impl Iterator<Item = &Number> {
        self.names.values()
    }

    /// About how many operations it takes to compose two of the maps.
    pub(crate) fn matrix_cost(&self) -> usize {
        let space = self.space();
        let turns = self.maps.iter().any(|map| map.turn.is_some());
        4 * space + if turns { space * space * (space + 2) } else { 0 }
    }

    /// The map f_w of a word, exactly.
    pub(crate) fn similitude(&self, word: &[Letter]) -> Result<Similitude<Number>> {
        let most = limits::EXACT_WORD.min(limits::EXACT_OPERATIONS / self.matrix_cost());
        if word.len() > most {
            return Err(Error::too_large(format!(
                "a word is past the limit of {most} letters for exact ties"
            )));
        }
        let maps = word.iter().map(|&letter| self.maps[usize::from(letter)].similitude());
        Ok(maps
            .reduce(|outer, inner| outer.then(&inner))
            .unwrap_or_else(|| Similitude::identity(self.space())))
    }

    /// The copy f_u⁻¹ ∘ f_v, exactly.
    pub(crate) fn copy(&self, u: &[Letter], v: &[Letter]) -> Result<Similitude<Number>> {
        Ok(self.similitude(u)?.inverse().then(&self.similitude(v)?))
    }

    /// The point with this address, exactly.
    pub(crate) fn point(
        &self,
        address: &Address,
    ) -> Result<crate::arithmetic::linear::Vector<Number>> {
        let fixed = match address.period[..] {
            [letter] => self.maps[usize::from(letter)].fixed_point(),
            _ => self.similitude(&address.period)?.fixed_point(),
        };
        Ok(self.similitude(&address.prefix)?.apply(&fixed))
    }

    /// The ratio r_w of a word, exactly.
    pub(crate) fn ratio(&self, word: &[Letter]) -> Number {
        word.iter().fold(Number::one(), |ratio, &i| ratio.mul(&self.maps[usize::from(i)].ratio))
    }
}

/// The values of the parameters. One may use another, in any order, but not in a circle.
pub fn parameters(
    given: &BTreeMap<String, Expression>,
    variables: &[&str],
    budget: &Budget,
) -> Result<maps::Scope> {
    if given.len() > limits::PARAMETERS {
        return Err(Error::too_large(format!(
            "{} parameters are past the limit of {}",
            given.len(),
            limits::PARAMETERS
        )));
    }
    if let Some(name) = given.keys().find(|name| !lexer::is_free_name(name)) {
        refuse!(
            "{} cannot name a parameter: use letters, digits and `_`, and not `s`, `pi` or a function",
            text::quote(name)
        );
    }
    let mut scope = maps::Scope::new(BTreeMap::new(), budget);
    for (index, &name) in variables.iter().enumerate() {
        if !given.contains_key(name) {
            refuse!("the system has no parameter {}", text::quote(name));
        }
        scope.names.insert(name.to_string(), Number::new(Node::Variable(index), &[]));
    }
    let mut waiting: Vec<_> = given
        .iter()
        .filter(|(name, _)| !variables.contains(&name.as_str()))
        .map(|(name, value)| (name, value, value.names()))
        .collect();
    while let Some((first, ..)) = waiting.first() {
        let blocked = |name: &&str| given.contains_key(*name) && !scope.names.contains_key(*name);
        let Some(ready) = waiting.iter().position(|(.., uses)| !uses.iter().any(blocked)) else {
            refuse!("parameter {first}: parameters use one another in a circle");
        };
        let (name, expression, _) = waiting.remove(ready);
        let value = scope.checked(expression).map_err(|e| e.at(format!("parameter {name}")))?;
        scope.names.insert(name.clone(), value);
    }
    Ok(scope)
}
