//! Variables and values are passed by value, by reference, or as `&str` for a `String`.

use arcwise::{Constraints, Count, Csp, Domain, Solver, Variables, sum, var};

struct Packages(Vec<String>);

impl Csp for Packages {
    type Variable = String;
    type Value = String;

    fn variables(&self) -> impl IntoIterator<Item = String> {
        self.0.clone()
    }

    fn domain(&self, _: &String) -> Domain<String> {
        ["1.0", "2.0", "3.0"].map(String::from).into()
    }

    fn constraints(&self, rules: &mut Constraints<Self>) {
        let old = String::from("1.0");
        rules.is_one_of("tls", &["1.0", "2.0"][..]);
        rules.count(&self.0, &old, ..=1);
        rules.implies(|when| when.is(&self.0[0], "3.0"), |then| then.is_not("tls", &old));
    }
}

#[test]
fn string_slices_stand_for_strings() {
    let solver = Solver::new(&Packages(vec!["web".into(), "tls".into()])).unwrap();
    assert_eq!(solver.search().count(), Ok(Count::Exact(4)));
    let mut newest = solver.search().given("web", "3.0");
    assert_eq!(newest.solve().unwrap().solution().unwrap()["tls"], "2.0");
    assert!(!newest.propagate().unwrap().remaining().unwrap().contains("tls", "1.0"));
}

#[test]
fn sums_take_references() {
    let mut variables = Variables::new();
    let (cells, total) = (variables.add_many(2, 1..=3), variables.add(5..=9));
    let solver = Solver::with_constraints(&variables, |rules| {
        rules.linear(sum(&cells).equals(total));
    });
    let weighted = cells.iter().zip(1_i64..).map(|(cell, weight)| weight * var(cell));
    let optimum = solver.unwrap().search().minimize(weighted.sum::<arcwise::Expr<_>>()).unwrap();
    assert_eq!(optimum.best().unwrap().0.values(), [3, 2, 5]);
}

#[test]
fn each_call_of_distinct_on_adds_variables() {
    let mut variables = Variables::new();
    let [a, b, _] = [0..2, 0..3, 0..5].map(|domain| variables.add(domain));
    let solver = Solver::new(&variables).unwrap();
    assert_eq!(solver.search().distinct_on([a]).distinct_on([b]).count(), Ok(Count::Exact(6)));
}
