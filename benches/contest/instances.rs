//! Finds the instances.

use std::path::{Path, PathBuf};

use crate::common::Fault;

pub(crate) struct Instance {
    pub(crate) name: String,
    /// The model, and any data.
    pub(crate) files: Vec<PathBuf>,
}

impl Instance {
    fn new(root: &Path, files: Vec<PathBuf>) -> Self {
        let last = files.last().map_or(root, |file| file.strip_prefix(root).unwrap_or(file));
        Self { name: last.with_extension("").display().to_string(), files }
    }
}

fn unreadable(path: &Path) -> impl Fn(std::io::Error) -> String {
    move |why| format!("cannot read {}: {why}", path.display())
}

pub(crate) fn listed(root: &Path, list: &Path) -> Result<Vec<Instance>, Fault> {
    let text = std::fs::read_to_string(list).map_err(unreadable(list))?;
    let lines =
        (1..).zip(text.lines()).filter(|(_, line)| !line.is_empty() && !line.starts_with('#'));
    let instance = |(number, line): (usize, &str)| {
        let mut columns = line.split('\t');
        let (folder, names) = columns
            .next()
            .zip(columns.next())
            .ok_or_else(|| format!("line {number} of {} has no tab", list.display()))?;
        let files: Vec<_> =
            names.split_whitespace().map(|name| root.join(folder).join(name)).collect();
        for file in &files {
            file.metadata().map_err(unreadable(file))?;
        }
        Ok(Instance::new(root, files))
    };
    lines.map(instance).collect()
}

pub(crate) fn found(root: &Path) -> Result<Vec<Instance>, Fault> {
    let (mut folders, mut instances) = (vec![root.to_path_buf()], Vec::new());
    while let Some(folder) = folders.pop() {
        let entries =
            folder.read_dir().and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
        let mut paths: Vec<PathBuf> = entries.map_err(unreadable(&folder))?;
        paths.sort();
        let with = |kinds: &[&str]| -> Vec<_> {
            let is_wanted = |path: &&PathBuf| {
                path.extension().is_some_and(|end| kinds.iter().any(|&kind| end == kind))
            };
            paths.iter().filter(is_wanted).cloned().collect()
        };
        let (models, data) = (with(&["mzn"]), with(&["dzn", "json"]));
        for model in &models {
            if data.is_empty() {
                instances.push(Instance::new(root, vec![model.clone()]));
            }
            for file in &data {
                let mut instance = Instance::new(root, vec![model.clone(), file.clone()]);
                if models.len() > 1 {
                    instance.name +=
                        &format!(" ({})", model.file_name().unwrap_or_default().display());
                }
                instances.push(instance);
            }
        }
        folders.extend(paths.into_iter().rev().filter(|path| path.is_dir() && !path.is_symlink()));
    }
    Ok(instances)
}
