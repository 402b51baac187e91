//! What may be said of a result, in a word and in a sentence.

/// What may be said of a result. Each discriminant is the C ABI's constant.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Claim {
    /// The checks have not been run.
    #[default]
    Unchecked,
    /// No problem was found, and the budget is at most a tenth of the field.
    Recovered,
    /// Only noise stands against it.
    Noisy,
    /// The field is under-read, and nothing could have added to it beyond its budget.
    LowerBound,
    /// It could be too strong or too weak.
    Doubtful,
    /// Flaws or noise could account for all of it.
    NoField,
    /// There are doubts, but the budget holds the cost of each, and is under a third of the field.
    Approximate,
}

impl Claim {
    /// Whether the value may be quoted, with its budget as its error.
    pub const fn is_trusted(self) -> bool {
        matches!(self, Self::Recovered | Self::Noisy | Self::Approximate)
    }

    /// A short name, fit for a key or a label.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Unchecked => "unchecked",
            Self::Recovered => "recovered",
            Self::Noisy => "noisy",
            Self::LowerBound => "lower-bound",
            Self::Doubtful => "doubtful",
            Self::NoField => "no-field",
            Self::Approximate => "approximate",
        }
    }

    /// What may be quoted.
    pub const fn sentence(self) -> &'static str {
        match self {
            Self::Unchecked => "The result has not been checked.",
            Self::Recovered => "You may quote the field with its error: no problem was found.",
            Self::Noisy => {
                "You may quote the field with its error, which comes mostly from counting noise. Its finest detail is noise."
            }
            Self::LowerBound => {
                "Quote this only as a lower bound: the true field may be stronger. Do not quote its shape or its spectrum."
            }
            Self::Doubtful => "Do not quote this field: the true one could be weaker or stronger.",
            Self::NoField => {
                "Do not quote a field: noise or flaws in the image could account for all that it shows."
            }
            Self::Approximate => {
                "You may quote the field, but only with its error, which allows for each problem that was found."
            }
        }
    }
}
