//! Lets the tests see each nogood that their own thread learns.

use std::cell::RefCell;

use crate::engine::{Domains, Literal, SearchStore};

/// A nogood, and the domains at the base level, within which it is claimed to hold.
pub(crate) struct Claim {
    pub(crate) nogood: Vec<Literal>,
    pub(crate) within: Domains,
}

thread_local! {
    static CLAIMS: RefCell<Option<Vec<Claim>>> = const { RefCell::new(None) };
}

pub(super) fn record(nogood: &[Literal], store: &SearchStore, base: usize) {
    CLAIMS.with_borrow_mut(|claims| {
        if let Some(claims) = claims {
            claims.push(Claim { nogood: nogood.to_vec(), within: store.domains_at(base) });
        }
    });
}

/// Returns the claims since the last call, and records from now on.
pub(crate) fn take() -> Vec<Claim> {
    CLAIMS.replace(Some(Vec::new())).unwrap_or_default()
}
