//! Numbers that a user may have meant as products, such as `2e+1`.

use crate::error::{Result, refuse};
use crate::system::Expression;
use crate::text::quote;

impl Expression {
    /// The numbers that occur in it, as written.
    fn literals(&self) -> Vec<&str> {
        match self {
            Self::Name(_) | Self::Pi => Vec::new(),
            Self::Literal(text) => vec![text],
            Self::Negative(x) | Self::Call(_, x) => x.literals(),
            Self::Binary(_, a, b) => [a.literals(), b.literals()].concat(),
        }
    }

    /// Refuses a number whose exponent could be a parameter: `2e+1` beside `e`, or `2e1` beside
    /// `e1`. This is for what users write. In a certificate it is always a number.
    pub fn require_one_reading<'a>(
        &self,
        parameters: impl Iterator<Item = &'a String> + Clone,
    ) -> Result<()> {
        let names = self.names();
        for literal in self.literals() {
            let Some(start) = literal.find(['e', 'E']) else { continue };
            let (mantissa, tail) = literal.split_at(start);
            let word = tail.split(['+', '-']).next().unwrap_or(tail);
            // In `2e1x` the name would run on.
            let runs_on = |rest: &str| word == tail && names.contains(&rest);
            let is_meant = |rest: &str| rest.is_empty() || runs_on(rest);
            if let Some(name) =
                parameters.clone().find(|x| x.strip_prefix(word).is_some_and(is_meant))
            {
                refuse!(
                    "{} is ambiguous, since {} is a parameter: write {} for the product, or {} for the number",
                    quote(literal),
                    quote(name),
                    quote(&format!("{mantissa}*{tail}")),
                    quote(&format!("({mantissa}*10^{})", tail[1..].trim_start_matches('+')))
                );
            }
        }
        Ok(())
    }
}
