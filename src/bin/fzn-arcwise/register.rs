//! Installs the solver configuration and the solver library where MiniZinc finds them.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::Result;

macro_rules! library {
    ($($name:literal,)*) => {
        &[$((concat!($name, ".mzn"), include_str!(concat!("library/", $name, ".mzn")))),*]
    };
}

const LIBRARY: &[(&str, &str)] = library![
    "arcwise",
    "arcwise_accepts",
    "fzn_all_different_int",
    "fzn_alldifferent_except",
    "fzn_bin_packing",
    "fzn_bin_packing_capa",
    "fzn_bin_packing_load",
    "fzn_circuit",
    "fzn_circuit_reif",
    "fzn_count_eq",
    "fzn_cumulative",
    "fzn_cumulative_opt",
    "fzn_diffn",
    "fzn_diffn_k",
    "fzn_diffn_nonstrict",
    "fzn_diffn_nonstrict_k",
    "fzn_disjunctive",
    "fzn_disjunctive_opt",
    "fzn_disjunctive_strict",
    "fzn_disjunctive_strict_opt",
    "fzn_global_cardinality_low_up",
    "fzn_inverse",
    "fzn_lex_less_bool",
    "fzn_lex_less_int",
    "fzn_lex_lesseq_bool",
    "fzn_lex_lesseq_int",
    "fzn_mdd",
    "fzn_regular",
    "fzn_regular_nfa",
    "fzn_regular_nfa_reif",
    "fzn_regular_nfa_set",
    "fzn_regular_nfa_set_reif",
    "fzn_regular_reif",
    "fzn_regular_set",
    "fzn_regular_set_reif",
    "fzn_sliding_sum",
    "fzn_sliding_sum_reif",
    "fzn_subcircuit",
    "fzn_subcircuit_reif",
    "fzn_symmetric_all_different_reif",
    "fzn_table_bool",
    "fzn_table_bool_reif",
    "fzn_table_int",
    "fzn_table_int_reif",
    "redefinitions",
    "redefinitions-2.0",
    "redefinitions-2.2.1",
];

/// Marks the files that a later registration may remove.
const HEADER: &str = "% Written by `fzn-arcwise --register`.\n";

fn default_folder() -> Option<PathBuf> {
    if cfg!(windows) {
        Some(Path::new(&std::env::var_os("APPDATA")?).join("MiniZinc/solvers"))
    } else {
        Some(std::env::home_dir()?.join(".minizinc/solvers"))
    }
}

/// Whether the `minizinc` on the path can write JSON. An older one refuses a configuration that asks for it.
fn minizinc_writes_json() -> bool {
    let version = || {
        let output =
            Command::new("minizinc").arg("--version").stdin(Stdio::null()).output().ok()?;
        let text = String::from_utf8(output.stdout).ok()?;
        let mut numbers = text.split_once("version ")?.1.split('.').map(str::parse::<u32>);
        Some((numbers.next()?.ok()?, numbers.next()?.ok()?))
    };
    version().is_some_and(|version| version >= (2, 8))
}

fn configuration() -> Result<String> {
    let program =
        std::env::current_exe().map_err(|error| format!("cannot find itself: {error}"))?;
    let program = program.to_str().filter(|path| !path.contains(char::is_control));
    let program = program.ok_or("the path of this program cannot be written in JSON")?;
    let program = program.replace('\\', "\\\\").replace('"', "\\\"");
    let version = env!("CARGO_PKG_VERSION");
    let threads = if cfg!(feature = "parallel") { r#""-p", "# } else { "" };
    let input = if minizinc_writes_json() { "\n  \"inputType\": \"JSON\"," } else { "" };
    Ok(format!(
        r#"{{
  "id": "rs.arcwise",
  "name": "arcwise",
  "description": "A constraint solver in Rust",
  "version": "{version}",
  "executable": "{program}",
  "mznlib": "arcwise",
  "tags": ["cp", "lcg", "int"],
  "stdFlags": ["-a", "-n", "-i", "-f", "-s", "-v", {threads}"-r", "-t"],
  "supportsMzn": false,
  "supportsFzn": true,{input}
  "needsSolns2Out": true
}}
"#
    ))
}

/// Returns the path of the configuration.
pub(crate) fn register(folder: Option<PathBuf>) -> Result<PathBuf> {
    let folder = folder.or_else(default_folder).ok_or("there is no home folder; name a folder")?;
    let failed = |path: &Path, error| format!("cannot write {}: {error}", path.display());
    let write = |path: &Path, text: String| fs::write(path, text).map_err(|why| failed(path, why));
    let library = folder.join("arcwise");
    fs::create_dir_all(&library).map_err(|error| failed(&library, error))?;
    // A file left by another version could declare a constraint that this one lacks.
    for entry in fs::read_dir(&library).map_err(|error| failed(&library, error))?.flatten() {
        let (path, is_current) =
            (entry.path(), LIBRARY.iter().any(|file| entry.file_name() == file.0));
        if !is_current && fs::read_to_string(&path).is_ok_and(|text| text.starts_with(HEADER)) {
            fs::remove_file(&path).map_err(|error| failed(&path, error))?;
        }
    }
    for (name, text) in LIBRARY {
        write(&library.join(name), format!("{HEADER}{text}"))?;
    }
    let path = folder.join("arcwise.msc");
    write(&path, configuration()?)?;
    Ok(path)
}
