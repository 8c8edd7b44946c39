//! Times how long `fzn-arcwise` takes to read and compile 50 MB of FlatZinc, and in how much memory.
//!
//! ```text
//! cargo bench --features minizinc --bench flatzinc
//! ```

mod common;

use std::fmt::Write as _;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, ExitCode, Stdio};
use std::time::Instant;

use fastrand::Rng;

use common::report::{print_table, significant, time, with_commas};
use common::{Fault, finish, median};

const BYTES: usize = 50_000_000;
const ROUNDS: usize = 3;
const MOST_SECONDS: f64 = 3.0;
const MOST_MEGABYTES: f64 = 1000.0;

/// What a block of [`model`] takes, about.
const BYTES_PER_BLOCK: usize = 1000;

fn main() -> ExitCode {
    finish(run())
}

/// A mix like that which MiniZinc makes of a model without global constraints.
fn model() -> Result<String, Fault> {
    let (mut variables, mut constraints, mut rng) =
        (String::new(), String::new(), Rng::with_seed(1));
    let name = |block: usize, part: usize| format!("X_INTRODUCED_{}_", 5 * block + part);
    variables.push_str("array [1..2] of int: difference = [1,-1];\n");
    for block in 0..BYTES / BYTES_PER_BLOCK {
        let [x, p, q, count, y] = [0, 1, 2, 3, 4].map(|part| name(block, part));
        let mut earlier = |part| name(rng.usize(..=block), part);
        let ([a, b], [r, s], [m, n]) =
            ([0, 0].map(&mut earlier), [1, 2].map(&mut earlier), [3, 3].map(&mut earlier));
        let defined = "::var_is_introduced :: is_defined_var";
        writeln!(variables, "var 1..100: {x}:: output_var;\nvar 0..100: {y} {defined};")?;
        writeln!(variables, "var bool: {p} {defined};\nvar bool: {q} {defined};")?;
        writeln!(variables, "var 0..1: {count} {defined};")?;
        writeln!(
            constraints,
            "constraint int_eq_reif({x},{},{p}):: defines_var({p});
constraint int_lin_le_reif(difference,[{x},{a}],-3,{q}):: defines_var({q});
constraint bool2int({p},{count}):: defines_var({count});
constraint bool_clause([{q},{r}],[{s}]);
constraint int_lin_le([2,3,5],[{count},{m},{n}],8);
constraint array_var_int_element({x},[{a},{b},7,9],{y}):: defines_var({y});
constraint int_lin_le(difference,[{y},{b}],90);",
            rng.u8(1..=4)
        )?;
    }
    Ok(variables + &constraints + "solve satisfy;\n")
}

/// The most memory that a running process has held, where the system tells.
fn peak_megabytes(process: u32) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let kibibytes = status.split_once("VmHWM:")?.1.split_whitespace().next()?;
    Some(kibibytes.parse::<f64>().ok()? * 1024e-6)
}

/// The seconds until the file is read and until it is compiled, and the peak memory by then.
fn load(file: &Path) -> Result<(f64, f64, Option<f64>), Fault> {
    let start = Instant::now();
    let mut command = Command::new(env!("CARGO_BIN_EXE_fzn-arcwise"));
    let mut child =
        command.arg("-v").arg(file).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
    let mut log = BufReader::new(child.stderr.take().ok_or("there is no log")?).lines();
    let mut wait_for = |step: &str| match log.next() {
        Some(Ok(line)) if line.contains(step) => Ok(start.elapsed().as_secs_f64()),
        other => Err(format!("the model was not {step}: {other:?}")),
    };
    let (read, compiled) = (wait_for("read"), wait_for("compiled"));
    let megabytes = peak_megabytes(child.id());
    child.kill()?;
    child.wait()?;
    Ok((read?, compiled?, megabytes))
}

fn run() -> Result<(), Fault> {
    let (file, text) = (Path::new(env!("CARGO_TARGET_TMPDIR")).join("large.fzn"), model()?);
    std::fs::write(&file, &text)?;
    let loads: Result<Vec<_>, _> = (0..ROUNDS).map(|_| load(&file)).collect();
    std::fs::remove_file(&file)?;
    let loads = loads?;
    let (read, total) =
        (median(loads.iter().map(|load| load.0)), median(loads.iter().map(|load| load.1)));
    let megabytes = loads.iter().filter_map(|load| load.2).reduce(f64::max);
    let row = vec![
        format!("{} MB", text.len() / 1_000_000),
        with_commas(text.matches("constraint").count() as u64),
        time(read),
        time(total),
        megabytes.map_or("unknown".into(), |peak| format!("{} MB", significant(peak, 3))),
    ];
    print_table(&["File", "Constraints", "Read", "Read and compiled", "Peak memory"], 0, &[row]);
    if total > MOST_SECONDS || megabytes.is_some_and(|peak| peak > MOST_MEGABYTES) {
        return Err(format!("the goal is {MOST_SECONDS} s and {MOST_MEGABYTES} MB").into());
    }
    Ok(())
}
