//! The measures.

use crate::error::{Error, Result};
use std::str::FromStr;

/// Which measure of a set a certificate is about.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quantity {
    /// The packing measure P^s(E), the largest inverse density of a typical ball.
    #[default]
    Packing,
    /// The centred Hausdorff measure C^s(E), the least inverse density of a typical ball.
    Centred,
    /// The Hausdorff measure H^s(E), the least |U|^s / μ(U) over sets U of any shape.
    Hausdorff,
    /// The spherical measure S^s(E), the least inverse density of a ball with any centre.
    Spherical,
}

/// Whatever depends on the measure matches on it in full, with no `_` and no `==`. The compiler
/// then names each place where a new measure needs a decision.
impl Quantity {
    /// From the least to the largest: every set has H ≤ S ≤ C ≤ P.
    pub(crate) const ALL: [Self; 4] =
        [Self::Hausdorff, Self::Spherical, Self::Centred, Self::Packing];

    /// The letter that marks its values in tables. The default measure has none.
    pub(crate) fn tag(self) -> Option<&'static str> {
        match self {
            Self::Packing => None,
            Self::Centred | Self::Hausdorff | Self::Spherical => Some(self.symbol()),
        }
    }

    /// The word for it in certificates and in JSON.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Packing => "packing",
            Self::Centred => "centred",
            Self::Hausdorff => "hausdorff",
            Self::Spherical => "spherical",
        }
    }

    pub(crate) fn symbol(self) -> &'static str {
        match self {
            Self::Packing => "P",
            Self::Centred => "C",
            Self::Hausdorff => "H",
            Self::Spherical => "S",
        }
    }

    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::Packing => "packing measure",
            Self::Centred => "centred Hausdorff measure",
            Self::Hausdorff => "Hausdorff measure",
            Self::Spherical => "spherical measure",
        }
    }
}

/// Reads a measure's name or its letter.
///
/// ```
/// assert_eq!("H".parse().ok(), Some(packcert::Quantity::Hausdorff));
/// ```
impl FromStr for Quantity {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.to_ascii_lowercase().replace("centered", "centred");
        let is_named = |x: &Self| text == x.name() || text.eq_ignore_ascii_case(x.symbol());
        let found = Self::ALL.into_iter().find(is_named);
        found.ok_or_else(|| {
            Error::input(
                "expected `packing`, `centred`, `spherical` or `hausdorff`, or P, C, S or H",
            )
        })
    }
}
