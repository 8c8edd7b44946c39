//! The README and the pages under `docs`.

use std::fs::{read_dir, read_to_string};
use std::path::{Path, PathBuf};

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// Each page's path from the root, and its text.
fn pages() -> impl Iterator<Item = (PathBuf, String)> {
    let files = read_dir(root().join("docs")).unwrap().map(|entry| entry.unwrap().file_name());
    let paths = files.map(|name| Path::new("docs").join(name)).chain(["README.md".into()]);
    paths.filter(|path| path.extension().is_some_and(|kind| kind == "md")).map(|path| {
        let text = read_to_string(root().join(&path)).unwrap();
        (path, text)
    })
}

#[test]
fn every_page_with_rust_is_a_doctest() {
    let library = read_to_string(root().join("src/lib.rs")).unwrap();
    for (path, _) in pages().filter(|(_, text)| text.contains("```rust")) {
        let name = path.file_name().unwrap().display();
        assert!(library.contains(&format!("/{name}\")]")), "src/lib.rs does not include {name}");
    }
}

#[test]
fn every_link_leads_to_a_file() {
    for (path, text) in pages() {
        let inline = text.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next());
        let definitions = text.lines().filter_map(|line| line.strip_prefix('[')?.split_once("]: "));
        let targets = inline.chain(definitions.map(|(_, target)| target));
        for target in targets.filter(|target| !target.contains("://")) {
            let found = root().join(&path).with_file_name(target).exists();
            assert!(found, "{} links to {target}", path.display());
        }
    }
}
