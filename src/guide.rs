//! The manual. These pages are the files of the `docs` folder, and hold no code to call.

// The first definition of a link wins, so these replace the pages' own, which lead to files.
/// [annealing]: crate::guide::annealing
/// [constraints]: crate::guide::constraints
/// [search]: crate::guide::search
///
#[doc = include_str!("../docs/modeling.md")]
pub mod modeling {}

/// [scheduling]: crate::guide::scheduling
///
#[doc = include_str!("../docs/constraints.md")]
pub mod constraints {}

#[doc = include_str!("../docs/scheduling.md")]
pub mod scheduling {}

/// [annealing]: crate::guide::annealing
/// [cluster]: crate::guide::cluster
/// [constraints]: crate::guide::constraints
///
#[doc = include_str!("../docs/search.md")]
pub mod search {}

#[doc = include_str!("../docs/annealing.md")]
pub mod annealing {}

#[doc = include_str!("../docs/cluster.md")]
pub mod cluster {}

/// [constraints]: crate::guide::constraints
///
#[doc = include_str!("../docs/minizinc.md")]
pub mod minizinc {}

#[doc = include_str!("../docs/formats.md")]
pub mod formats {}

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
