//! Warnings about the annotations that the search does not follow.

use foldhash::HashSet;

use super::lexer::Token;

/// These record where an item came from or how it is shown, and ask nothing of a search. So does
/// any name that begins with `mzn_`, `ctx_` or `promise_`.
const BOOKKEEPING: &[&[u8]] = &[
    b"defines_var",
    b"is_defined_var",
    b"var_is_introduced",
    b"output_var",
    b"output_array",
    b"add_to_output",
    b"annotated_expression",
    b"array_check_form",
    b"cache_result",
    b"computed_domain",
    b"constraint_name",
    b"doc_comment",
    b"domain_change_constraint",
    b"empty_annotation",
    b"expression_name",
    b"flatzinc_builtin",
    b"is_reverse_map",
    b"maybe_partial",
    b"no_cse",
    b"no_output",
    b"output",
    b"output_only",
];

/// One line for each name, in the order of the file.
#[derive(Default)]
pub(super) struct Warnings<'a> {
    named: HashSet<&'a [u8]>,
    pub(super) lines: Vec<String>,
}

impl<'a> Warnings<'a> {
    pub(super) fn ignore(&mut self, name: &'a [u8]) {
        let is_bookkeeping = BOOKKEEPING.contains(&name)
            || [&b"mzn_"[..], b"ctx_", b"promise_"].iter().any(|prefix| name.starts_with(prefix));
        if !is_bookkeeping {
            self.add(name, "is ignored");
        }
    }

    /// The treatment is the rest of a sentence that begins with the name.
    pub(super) fn add(&mut self, name: &'a [u8], treatment: &str) {
        if self.named.insert(name) {
            self.lines.push(format!("the annotation {} {treatment}", Token::Name(name)));
        }
    }
}
