//! On wasm32-unknown-unknown the standard library's clocks panic, which no test here would notice.

use std::fs::{read_dir, read_to_string};
use std::path::Path;

/// The files under a path whose code names one of those clocks.
fn readers(path: &Path) -> Vec<String> {
    if path.is_dir() {
        let entries = read_dir(path).unwrap().map(|entry| entry.unwrap().path());
        let library = entries.filter(|path| !path.ends_with("bin") && !path.ends_with("harness"));
        return library.flat_map(|path| readers(&path)).collect();
    }
    let text = read_to_string(path).unwrap();
    let mut code = text.lines().filter(|line| !line.trim_start().starts_with("//"));
    let reads = code.any(|line| {
        line.contains("time::") && (line.contains("Instant") || line.contains("SystemTime"))
    });
    reads.then(|| path.file_name().unwrap().display().to_string()).into_iter().collect()
}

#[test]
fn the_library_has_one_clock() {
    assert_eq!(readers(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src")), ["clock.rs"]);
}
