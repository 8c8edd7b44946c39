//! Random small models, whose solutions must be just those that the definitions accept.

use fastrand::Rng;

use crate::definitions::{BUILTINS, CONNECTIVES, Definition, GLOBALS};
use crate::support::{cases, output, solutions};

/// The integers come first, and then the Booleans.
const INTEGERS: usize = 4;
const VARIABLES: usize = INTEGERS + 3;

#[derive(Clone, Copy)]
enum Atom {
    Var(usize),
    Int(i64),
    Bool(bool),
}

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Plain,
    Reified,
    Implied,
}

struct Item {
    text: String,
    arguments: Vec<Vec<Atom>>,
    test: fn(&[Vec<i64>]) -> bool,
    control: (Form, Atom),
}

impl Atom {
    fn text(self) -> String {
        match self {
            Self::Var(index) => format!("x{index}"),
            Self::Int(value) => value.to_string(),
            Self::Bool(truth) => truth.to_string(),
        }
    }

    fn value(self, row: &[i64]) -> i64 {
        match self {
            Self::Var(index) => row[index],
            Self::Int(value) => value,
            Self::Bool(truth) => truth.into(),
        }
    }
}

fn listed(atoms: &[Atom]) -> String {
    atoms.iter().map(|atom| atom.text()).collect::<Vec<_>>().join(",")
}

/// Variables are dealt in turn, mostly, so that few repeat.
fn atom(kind: char, turn: &mut usize, rng: &mut Rng) -> Atom {
    *turn += if rng.u8(..8) == 0 { rng.usize(..4) } else { 1 };
    match kind.to_ascii_lowercase() {
        'i' | 'j' | 'v' if rng.u8(..6) > 0 => Atom::Var(*turn % INTEGERS),
        'b' | 'c' if rng.u8(..6) > 0 => Atom::Var(INTEGERS + *turn % (VARIABLES - INTEGERS)),
        'b' | 'c' | 'l' => Atom::Bool(rng.bool()),
        'n' | 'v' => Atom::Int(rng.i64(0..=3)),
        'a' => Atom::Int(rng.i64(0..=2)),
        'f' => Atom::Int(rng.i64(-1..=1)),
        '1' => Atom::Int(1),
        _ => Atom::Int(rng.i64(-2..=3)),
    }
}

impl Item {
    fn new((name, kinds, test): Definition, form: Form, rng: &mut Rng) -> Self {
        let (length, mut turn) = (rng.usize(usize::from(kinds.contains('T'))..=4), rng.usize(..12));
        let (mut texts, mut arguments) = (Vec::new(), Vec::new());
        for kind in kinds.chars() {
            let count = match kind {
                'J' | 'C' | 's' => rng.usize(..=4),
                'T' => length * rng.usize(..30),
                'A' => 6,
                'A'..='Z' => length,
                _ => 1,
            };
            let mut atoms: Vec<_> = (0..count).map(|_| atom(kind, &mut turn, rng)).collect();
            texts.push(match kind {
                'S' => {
                    atoms = [-1, 1, 2].map(Atom::Int).into();
                    format!("{{{}}}", listed(&atoms))
                }
                's' if rng.bool() => format!("{{{}}}", listed(&atoms)),
                's' => {
                    let (min, max) = (rng.i64(-3..=1), rng.i64(-1..=3));
                    atoms = (min..=max).map(Atom::Int).collect();
                    format!("{min}..{max}")
                }
                'A'..='Z' => format!("[{}]", listed(&atoms)),
                _ => listed(&atoms),
            });
            arguments.push(atoms);
        }
        let flag = atom('b', &mut turn, rng);
        texts.extend((form != Form::Plain).then(|| flag.text()));
        let suffix = match form {
            Form::Implied => "_imp",
            Form::Reified if !CONNECTIVES.contains(&name) || rng.bool() => "_reif",
            _ => "",
        };
        let text = format!("constraint {name}{suffix}({});\n", texts.join(","));
        Self { text, arguments, test, control: (form, flag) }
    }

    /// Two integers differ by a constant, for which the program merges them.
    fn shift(rng: &mut Rng) -> Self {
        let atoms = vec![Atom::Var(rng.usize(..INTEGERS)), Atom::Var(rng.usize(..INTEGERS))];
        let difference = rng.i64(-2..=2);
        Self {
            text: format!("constraint int_lin_eq([1,-1],[{}],{difference});\n", listed(&atoms)),
            arguments: vec![atoms, vec![Atom::Int(difference)]],
            test: |x| x[0][0] - x[0][1] == x[1][0],
            control: (Form::Plain, Atom::Bool(true)),
        }
    }

    fn holds(&self, row: &[i64]) -> bool {
        let values = |atoms: &Vec<Atom>| atoms.iter().map(|atom| atom.value(row)).collect();
        let truth = (self.test)(&self.arguments.iter().map(values).collect::<Vec<_>>());
        match (self.control.0, self.control.1.value(row) == 1) {
            (Form::Plain, _) | (_, true) => truth,
            (Form::Reified, false) => !truth,
            (Form::Implied, false) => true,
        }
    }
}

/// Returns whether the model has a solution.
fn check(items: &[Item], rng: &mut Rng) -> bool {
    let (mut model, mut rows, mut bounds) = (String::new(), vec![Vec::new()], String::new());
    for index in 0..VARIABLES {
        let (kind, values) = match rng.u8(..8) {
            _ if index >= INTEGERS => ("bool".into(), vec![0, 1]),
            0 | 1 => ("0..1".into(), vec![0, 1]),
            2 => ("{-3,0,1,3}".into(), vec![-3, 0, 1, 3]),
            3 => {
                bounds += &format!("constraint int_lin_le([2],[x{index}],5);\n");
                bounds += &format!("constraint int_lt(-2,x{index});\n");
                ("int".into(), vec![-1, 0, 1, 2])
            }
            _ => {
                let min = rng.i64(-3..=0);
                (format!("{min}..{}", min + 4), (min..=min + 4).collect())
            }
        };
        model += &format!("var {kind}: x{index} :: output_var;\n");
        let extended = |row: &Vec<i64>| {
            values.iter().map(|&value| [row, &[value][..]].concat()).collect::<Vec<_>>()
        };
        rows = rows.iter().flat_map(extended).collect();
    }
    model.extend(items.iter().map(|item| item.text.as_str()).chain([bounds.as_str()]));
    rows.retain(|row| items.iter().all(|item| item.holds(row)));
    let status = if rows.is_empty() { "=====UNSATISFIABLE=====\n" } else { "-\n==========\n" };

    let listing = output("-a", &format!("{model}solve satisfy;"));
    let mut found = solutions(&listing);
    found.sort();
    assert!(
        found == rows && listing.ends_with(status),
        "{} of {}:\n{model}",
        found.len(),
        rows.len()
    );

    if rng.u8(..4) == 0 {
        let goal = rng.usize(..VARIABLES);
        let best = output("-f", &format!("{model}solve maximize x{goal};"));
        let found = solutions(&best);
        assert!(found.iter().all(|row| rows.contains(row)) && best.ends_with(status), "{model}");
        assert_eq!(found.first().map(|row| row[goal]), rows.iter().map(|row| row[goal]).max());
    }
    !rows.is_empty()
}

/// Checks the constraint until enough of its models had solutions.
fn check_alone(definition: Definition, form: Form, wanted: usize, rng: &mut Rng) {
    let solvable = (0..100 * wanted).filter(|_| {
        let mut items: Vec<_> = (0..rng.usize(..4) / 2).map(|_| Item::shift(rng)).collect();
        items.insert(rng.usize(..=items.len()), Item::new(definition, form, rng));
        check(&items, rng)
    });
    assert_eq!(solvable.take(wanted).count(), wanted, "{} is hardly ever solvable", definition.0);
}

#[test]
fn each_builtin_in_each_form() {
    let mut rng = Rng::with_seed(1);
    for &definition in BUILTINS {
        for form in [Form::Plain, Form::Reified, Form::Implied] {
            check_alone(definition, form, cases(3), &mut rng);
        }
    }
}

#[test]
fn each_global() {
    let mut rng = Rng::with_seed(2);
    GLOBALS
        .iter()
        .for_each(|&definition| check_alone(definition, Form::Plain, cases(10), &mut rng));
}

#[test]
fn several_constraints_on_merged_variables() {
    let mut rng = Rng::with_seed(3);
    let item = |rng: &mut Rng| match rng.u8(..5) {
        0 => Item::shift(rng),
        1 => Item::new(rng.choice(GLOBALS).copied().unwrap(), Form::Plain, rng),
        _ => {
            let form = rng.choice([Form::Plain, Form::Reified, Form::Implied]).unwrap();
            Item::new(rng.choice(BUILTINS).copied().unwrap(), form, rng)
        }
    };
    let solvable = (0..cases(200)).filter(|_| {
        let items: Vec<_> = (0..rng.usize(2..=5)).map(|_| item(&mut rng)).collect();
        check(&items, &mut rng)
    });
    assert!(solvable.count() > cases(200) / 5);
}
