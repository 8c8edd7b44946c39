//! Each global in each context, flattened by two versions of MiniZinc, against its plain meaning.

use std::collections::BTreeSet;

use crate::compilers::Compiler;
use crate::globals::{GLOBALS, Global};
use crate::parts::{MARKER, Parts};
use crate::support::{Run, output, solutions};

/// A constraint around `CALL`, and whether it holds given the truth of the call and of `FLAG`.
type Context = (&'static str, fn(bool, bool) -> bool);

const PLAIN: Context = ("CALL", |call, _| call);
const NEGATED: Context = ("not (CALL)", |call, _| !call);
const IMPLIED: Context = ("FLAG -> (CALL)", |call, flag| call || !flag);
const IMPLYING: Context = ("(CALL) -> FLAG", |call, flag| flag || !call);
const REIFIED: Context = ("FLAG <-> (CALL)", |call, flag| call == flag);

struct Case {
    global: &'static Global,
    context: Context,
    /// The values of the variables, and last that of the flag.
    expected: BTreeSet<Vec<i64>>,
}

impl Case {
    fn new(global: &'static Global, context: Context) -> Self {
        let flags = (0, context.0.contains("FLAG").into());
        let mut rows = vec![Vec::new()];
        for &(min, max) in global.domains.iter().chain([&flags]) {
            let longer = |row: Vec<i64>| (min..=max).map(move |next| [&row[..], &[next]].concat());
            rows = rows.into_iter().flat_map(longer).collect();
        }
        rows.retain(|row| {
            let (&flag, values) = row.split_last().unwrap();
            context.1((global.holds)(values), flag == 1)
        });
        Self { global, context, expected: rows.into_iter().collect() }
    }

    fn constraint(&self) -> String {
        self.context.0.replace("CALL", self.global.call)
    }

    fn items(&self, number: usize) -> String {
        let (mut text, mut shown) = (String::new(), String::new());
        for (at, (min, max)) in self.global.domains.iter().enumerate() {
            text += &format!("var {min}..{max}: x{number}_{at}; ");
            shown += &format!("x{number}_{at}, ");
        }
        let flag = format!("flag{number}");
        let constraint = self.constraint().replace('#', &format!("x{number}_"));
        let last = if constraint.contains("FLAG") { &flag } else { "0" };
        let constraint = constraint.replace("FLAG", &flag);
        format!(
            "{text}var bool: {flag}; constraint {constraint}; \
            constraint part({number}, [{shown}{last}]);\n"
        )
    }
}

fn model(cases: &[Case]) -> String {
    let items: String = cases.iter().enumerate().map(|(at, case)| case.items(at)).collect();
    format!("include \"globals.mzn\";\n{MARKER}\noutput [];\n{items}")
}

/// The cases that have solutions go in one model. Each other one is a model of its own.
fn batches(compiler: Compiler) -> Vec<Vec<Case>> {
    let mut batches = vec![Vec::new()];
    for global in GLOBALS.iter().filter(|it| compiler == Compiler::Current || !it.needs_current) {
        let contexts = [PLAIN, NEGATED, IMPLIED, REIFIED];
        for &context in &contexts[..if global.is_reifiable { 4 } else { 1 }] {
            let case = Case::new(global, context);
            if !case.expected.is_empty() {
                batches[0].push(case);
            } else if context.0 == NEGATED.0 {
                // This is a negative context too, and spares a run of MiniZinc.
                batches[0].push(Case::new(global, IMPLYING));
            } else {
                batches.push(vec![case]);
            }
        }
    }
    batches
}

fn faults(cases: &[Case], flat: &Run) -> Vec<String> {
    assert_eq!(flat.code, Some(0), "{}", flat.err);
    let is_whole = cases.len() == 1 || flat.out.contains("constraint part(");
    assert!(is_whole, "MiniZinc finds a case unsatisfiable:\n{}", flat.err);
    let parts = Parts::new(&flat.out);
    let fault = |(number, case): (usize, &Case)| {
        let listing = output("-a", &parts.model(number, case.global.domains.len() + 1));
        let found: BTreeSet<_> = solutions(&listing).into_iter().collect();
        let (lost, extra) = (&case.expected - &found, &found - &case.expected);
        let is_complete = listing.ends_with(match found.len() {
            0 => "=====UNSATISFIABLE=====\n",
            _ => "==========\n",
        });
        let (constraint, lost, extra) = (case.constraint(), lost.first(), extra.first());
        (!is_complete || found != case.expected)
            .then(|| format!("{constraint} loses {lost:?} and adds {extra:?}"))
    };
    cases.iter().enumerate().filter_map(fault).collect()
}

fn assert_meanings(compiler: Compiler, flags: &str) {
    let batches = batches(compiler);
    let models: Vec<_> = batches.iter().map(|cases| model(cases)).collect();
    let runs = compiler.flatten(flags, &models);

    let faults = batches.iter().zip(&runs).flat_map(|(cases, flat)| faults(cases, flat));
    let faults: Vec<_> = faults.collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(!runs[0].err.contains("disagrees"), "{}", runs[0].err);
}

#[test]
#[ignore = "needs the minizinc program"]
fn globals_keep_their_meaning_in_the_installed_minizinc() {
    assert_meanings(Compiler::Installed, "");
}

#[test]
#[ignore = "needs node and .ci/install-npm-tools"]
fn globals_keep_their_meaning_and_parameter_names_in_a_current_minizinc() {
    assert_meanings(Compiler::Current, "--warn-non-authoritative-names");
}
