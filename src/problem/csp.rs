//! The trait that a problem implements.

use std::fmt::Debug;
use std::hash::Hash;

use super::{Constraints, Domain};

/// A constraint satisfaction problem: variables, their domains, and constraints on them.
///
/// The trait only describes. [`Solver::new`](crate::Solver::new) compiles the description, and no
/// search calls it again. For a script that needs no type of its own, see
/// [`Variables`](crate::Variables).
///
/// ```
/// use arcwise::{Constraints, Csp, Domain, Solver};
///
/// /// Three talks, of which the keynote comes first.
/// struct Morning;
///
/// impl Csp for Morning {
///     type Variable = &'static str;
///     type Value = u8;
///
///     fn variables(&self) -> impl IntoIterator<Item = &'static str> {
///         ["keynote", "parsers", "async"]
///     }
///
///     fn domain(&self, _talk: &&'static str) -> Domain<u8> {
///         (9..=11).into()
///     }
///
///     fn constraints(&self, rules: &mut Constraints<Self>) {
///         rules.all_different(self.variables());
///         rules.less("keynote", "parsers");
///         rules.less("keynote", "async");
///     }
/// }
///
/// let hours = Solver::new(&Morning)?.search().solve()?.solution().expect("there are two");
/// assert_eq!(hours["keynote"], 9);
/// # Ok::<(), arcwise::ModelError>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a problem that a solver can compile",
    note = "implement `Csp` for it, or use `Variables` with `Solver::with_constraints`"
)]
pub trait Csp {
    /// What names a variable: an enum, a tuple, a string, an index. Errors print it with `Debug`.
    type Variable: Clone + Eq + Hash + Debug + Send + Sync;

    /// The type of the values that the variables take. Constraints such as `less` compare values by its
    /// `Ord`, and a search that tries values in ascending order uses that too. Ranges need an
    /// [`Integer`](crate::Integer). To do arithmetic with other types, turn them into numbers with
    /// [expressions](crate::Expr) such as `lookup` and `count_of`.
    type Value: Clone + Ord + Send + Sync;

    /// Every variable, once. This is the order of declaration. When a variable order rates several
    /// variables equally, the search picks the one that comes first here.
    fn variables(&self) -> impl IntoIterator<Item = Self::Variable>;

    /// The values that a variable may take.
    fn domain(&self, variable: &Self::Variable) -> Domain<Self::Value>;

    /// Posts the constraints. Compiling may call this twice, and it must post the same constraints each
    /// time.
    fn constraints(&self, rules: &mut Constraints<Self>);
}
