//! The measures.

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
}

/// Whatever depends on the measure matches on it in full, with no `_` and no `==`. The compiler
/// then names each place where a new measure needs a decision.
impl Quantity {
    /// From the least to the largest: every set has H ≤ C ≤ P.
    pub(crate) const ALL: [Self; 3] = [Self::Hausdorff, Self::Centred, Self::Packing];

    pub(crate) fn choose<T>(self, packing: T, centred: T) -> T {
        if self == Self::Packing { packing } else { centred }
    }

    /// The word for it in certificates and in JSON.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Packing => "packing",
            Self::Centred => "centred",
            Self::Hausdorff => "hausdorff",
        }
    }

    pub(crate) fn symbol(self) -> &'static str {
        match self {
            Self::Packing => "P",
            Self::Centred => "C",
            Self::Hausdorff => "H",
        }
    }

    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::Packing => "packing measure",
            Self::Centred => "centred Hausdorff measure",
            Self::Hausdorff => "Hausdorff measure",
        }
    }
}
