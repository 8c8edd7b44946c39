//! How a [stage](crate::Search::stage) picks among its variables and their values.

/// Which variable of a [stage](crate::Search::stage) to branch on, among those with more than one value
/// left. Ties go to the first listed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Select {
    /// The first listed.
    #[default]
    First,
    /// The one with the fewest values left.
    FewestValues,
    /// The one with the most values left.
    MostValues,
    /// The one with the least minimum, such as the task that can start first.
    LeastMin,
    /// The one with the greatest maximum.
    GreatestMax,
    /// The one that is in the most constraints.
    MostConstraints,
    /// The one with the fewest values left, and of those the one in the most constraints.
    MostConstrained,
    /// The one whose two least values are furthest apart.
    MaxRegret,
    /// As [`DomWdeg`](super::DomWdeg).
    DomWdeg,
}

/// What a [stage](crate::Search::stage) tries first for its variable. If that fails, the search
/// imposes the opposite and selects anew.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Branch {
    /// The least value.
    #[default]
    Min,
    /// The greatest value.
    Max,
    /// The median of the remaining values. Of two middle values it is the lower, so 2 among 1, 2, 5 and 9.
    Median,
    /// The value nearest to halfway between the bounds.
    Middle,
    /// A random value, which depends on the [seed](crate::Search::seed).
    Random,
    /// The values up to halfway between the bounds.
    LowerHalf,
    /// The values beyond halfway between the bounds.
    UpperHalf,
    /// All values but the least.
    NotMin,
    /// All values but the greatest.
    NotMax,
}
