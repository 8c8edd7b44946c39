//! Splits the FlatZinc of many independent models that were flattened as one, which is far quicker.

use std::collections::{BTreeSet, HashMap};

/// A model calls this once for each part, with its number and the variables to show. MiniZinc
/// passes the call on whatever becomes of the variables.
pub(crate) const MARKER: &str = "predicate part(int: number, array[int] of var int: shown);";

pub(crate) struct Parts<'a> {
    items: Vec<&'a str>,
    /// The items that come with a name: its declaration, and for a variable all that use it.
    needs: HashMap<&'a str, Vec<usize>>,
    /// The items that belong to no part, and so are added to each.
    common: BTreeSet<usize>,
}

fn words(item: &str) -> impl Iterator<Item = &str> {
    item.split(|letter: char| !letter.is_ascii_alphanumeric() && letter != '_')
}

impl<'a> Parts<'a> {
    pub(crate) fn new(flat: &'a str) -> Self {
        let items = flat.split(";\n").map(str::trim);
        let items: Vec<_> = items
            .filter(|item| !matches!(words(item).next(), Some("predicate" | "solve" | "")))
            .collect();
        let (mut needs, mut variables) = (HashMap::new(), BTreeSet::new());
        for (at, item) in items.iter().enumerate() {
            for word in words(item).filter(|word| variables.contains(word)) {
                needs.entry(word).or_insert_with(Vec::new).push(at);
            }
            if let Some((kind, rest)) = item.split_once(": ").filter(|_| !is_constraint(item)) {
                let name = words(rest).next().unwrap();
                needs.insert(name, vec![at]);
                variables.extend(kind.contains("var ").then_some(name));
            }
        }
        let mut parts = Self { items, needs, common: BTreeSet::new() };
        let all = 0..parts.items.len();
        let marked = parts.reached(all.clone().filter(|&at| is_marker(parts.items[at])));
        parts.common = parts.reached(all.filter(|at| !marked.contains(at)));
        parts
    }

    fn reached(&self, starts: impl IntoIterator<Item = usize>) -> BTreeSet<usize> {
        let (mut reached, mut pending) = (BTreeSet::new(), Vec::from_iter(starts));
        while let Some(at) = pending.pop() {
            if reached.insert(at) {
                let needed = words(self.items[at]).filter_map(|word| self.needs.get(word));
                pending.extend(needed.flatten());
            }
        }
        reached
    }

    /// A FlatZinc model that shows only the variables of a part, as `v0`, `v1` and so on.
    pub(crate) fn model(&self, number: usize, length: usize) -> String {
        let call = format!("constraint part({number},");
        let Some(marker) = self.items.iter().position(|item| item.starts_with(&call)) else {
            // MiniZinc drops every constraint of a model that it finds unsatisfiable.
            assert!(!self.items.iter().any(|item| is_marker(item)), "part {number} is lost");
            return format!("{};\nsolve satisfy;", self.items.join(";\n"));
        };
        let items = &self.reached([marker]) | &self.common;
        let items = items.iter().map(|&at| self.items[at]).filter(|item| !is_marker(item));
        let mut text: String = items.map(|item| format!("{item};\n")).collect();
        let (shown, _) = self.items[marker][call.len()..].split_once(')').unwrap();
        text += &format!("array [1..{length}] of var int: shown = {shown};\n");
        for at in 0..length {
            text += &format!("var int: v{at} :: output_var = shown[{}];\n", at + 1);
        }
        text + "solve satisfy;"
    }
}

fn is_constraint(item: &str) -> bool {
    item.starts_with("constraint ")
}

fn is_marker(item: &str) -> bool {
    item.starts_with("constraint part(")
}
