//! The file that `--svg` asks for.

use std::path::Path;

use super::Fault;

/// Writes a picture, but never over the input.
pub(crate) fn save(path: &Path, input: Option<&Path>, svg: String) -> Result<(), Fault> {
    let (name, input) = (path.display(), input.and_then(|file| file.canonicalize().ok()));
    if input.is_some() && input == path.canonicalize().ok() {
        return Err(format!("the picture would overwrite the input, {name}").into());
    }
    Ok(std::fs::write(path, svg + "\n").map_err(|error| format!("cannot write {name}: {error}"))?)
}
