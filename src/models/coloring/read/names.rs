//! What the names in the header of an edge list mean.

const SOURCES: &[&str] = &["source", "src", "from", "origin", "u", "first"];
const TARGETS: &[&str] =
    &["target", "tgt", "trg", "dst", "dest", "destination", "to", "v", "second"];
/// These may mean something else, so they count only where no source and target are named.
const OTHER_ENDS: &[[&str; 2]] = &[
    ["start", "end"],
    ["tail", "head"],
    ["parent", "child"],
    ["i", "j"],
    ["row", "col"],
    ["row", "column"],
    ["left", "right"],
];
const WEIGHTS: &[&str] = &[
    "weight",
    "weights",
    "w",
    "wt",
    "cost",
    "length",
    "distance",
    "dist",
    "capacity",
    "value",
    "count",
    "score",
    "time",
    "timestamp",
    "label",
    "type",
];
const INDICES: &[&str] = &["", "id", "index", "idx", "key", "no", "number", "edge", "unnamed0"];
/// What may stand before or after the part that tells two ends apart, as in `FromNodeId`.
const AFFIXES: &[&str] = &["node", "vertex", "index", "idx", "id"];

/// A column's name without case, punctuation and affixes.
#[derive(Debug)]
pub(super) struct Name(String);

impl Name {
    pub(super) fn new(cell: &str) -> Self {
        let plain = cell.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
        let mut core = plain.as_str();
        while let Some(rest) = AFFIXES.iter().find_map(|affix| {
            core.strip_suffix(affix).or(core.strip_prefix(affix)).filter(|rest| !rest.is_empty())
        }) && !INDICES.contains(&core)
        {
            core = rest;
        }
        Self(core.to_owned())
    }

    fn is_among(&self, names: &[&str]) -> bool {
        names.contains(&self.0.as_str())
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn is_end(&self) -> bool {
        self.is_among(SOURCES) || self.is_among(TARGETS)
    }

    pub(super) fn is_weight(&self) -> bool {
        self.is_among(WEIGHTS)
    }

    pub(super) fn is_index(&self) -> bool {
        self.is_among(INDICES)
    }

    /// Whether this heads a column even among bare words. `Distance` or `Edge` may start a title.
    pub(super) fn starts_header(&self) -> bool {
        self.is_among(&["id", "index", "idx", "weight", "w"])
    }

    /// Whether this is too short for a word of a title, as `a` and `V1` are.
    pub(super) fn is_short(&self) -> bool {
        self.0.len() <= 2
    }

    /// The stem of a name that belongs to a series, such as `city1` or `a`.
    fn stem(&self) -> Option<&str> {
        let stem = self.0.strip_suffix(['0', '1', '2', '3', 'a', 'b', 'c']);
        stem.filter(|_| !self.is_index())
    }
}

/// The columns of the two vertices, in ascending order, if the names leave no doubt.
pub(super) fn ends(names: &[Name]) -> Option<[usize; 2]> {
    let places = |wanted: &dyn Fn(&Name) -> bool| -> Vec<usize> {
        (0..names.len()).filter(|&place| wanted(&names[place])).collect()
    };
    let among = |wanted: &[&str]| places(&|name| name.is_among(wanted));
    let (sources, targets) = (among(SOURCES), among(TARGETS));
    if !sources.is_empty() && !targets.is_empty() {
        let (&[a], &[b]) = (&sources[..], &targets[..]) else { return None };
        return Some([a.min(b), a.max(b)]);
    }
    let mut pairs: Vec<_> = OTHER_ENDS.iter().map(|pair| (pair, among(pair))).collect();
    pairs.retain(|(pair, _)| pair.iter().all(|&name| !among(&[name]).is_empty()));
    let mut pairs: Vec<_> = pairs.into_iter().map(|(_, places)| places).collect();
    pairs.extend(
        ["", "v", "n", "end", "endpoint"]
            .map(|stem| places(&|name| name.stem() == Some(stem)))
            .into_iter()
            .filter(|series| series.len() > 1),
    );
    if pairs.is_empty() {
        // Any other series names the vertices only if no column besides could hold one.
        let rest = places(&|name| !name.is_index() && !name.is_weight());
        let stem = names[*rest.first()?].stem()?;
        pairs.extend(rest.iter().all(|&place| names[place].stem() == Some(stem)).then_some(rest));
    }
    let [pair] = &pairs[..] else { return None };
    let [a, b] = pair[..] else { return None };
    (names[a].0 != names[b].0).then_some([a, b])
}
