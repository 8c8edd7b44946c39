//! The format of CVRPLIB: lines of the form `KEY : value`, and sections of numbers.

use super::{Line, Stated, excerpt};
use crate::Place;

/// A key with its value, or a section with its rows.
struct Entry<'a> {
    key: String,
    /// Its text is the value.
    line: Line<'a>,
    rows: &'a [Line<'a>],
}

/// Any other key could be a rule, which must not be ignored.
const KEYS: [&str; 17] = [
    "NAME",
    "COMMENT",
    "TYPE",
    "DIMENSION",
    "VEHICLES",
    "CAPACITY",
    "SERVICE_TIME",
    "EDGE_WEIGHT_TYPE",
    "EDGE_WEIGHT_FORMAT",
    "NODE_COORD_TYPE",
    "DISPLAY_DATA_TYPE",
    "NODE_COORD_SECTION",
    "EDGE_WEIGHT_SECTION",
    "DEMAND_SECTION",
    "TIME_WINDOW_SECTION",
    "SERVICE_TIME_SECTION",
    "DEPOT_SECTION",
];

struct File<'a> {
    entries: Vec<Entry<'a>>,
    last: Line<'a>,
}

impl<'a> File<'a> {
    fn new(lines: &'a [Line<'a>], last: Line<'a>) -> Result<Self, String> {
        let mut file = Self { entries: Vec::new(), last };
        for part in lines.chunk_by(|_, next| next.starts_with_number()) {
            let (head, rows) = (part[0], &part[1..]);
            let (key, value) = head.text.split_once(':').unwrap_or((head.text, ""));
            let (key, line) = (key.trim().to_uppercase(), Line { text: value.trim(), ..head });
            if key == "EOF" && head.number == last.number {
                break;
            } else if key == "EOF" {
                return head.fault("there is more text after EOF");
            } else if !KEYS.contains(&&*key) {
                return head
                    .fault(format!("{:?} is no key that this program knows", excerpt(&key)));
            } else if key != "COMMENT" && file.get(&key).is_some() {
                return head.fault(format!("{key} is given twice"));
            } else if key.ends_with("_SECTION") && !line.text.is_empty() {
                return head.fault(format!("the numbers of {key} must start on the next line"));
            } else if let Some(row) = rows.first().filter(|_| !key.ends_with("_SECTION")) {
                return row.fault("these numbers are in no section");
            }
            file.entries.push(Entry { key, line, rows });
        }
        Ok(file)
    }

    fn get(&self, key: &str) -> Option<&Entry<'a>> {
        self.entries.iter().find(|entry| entry.key == key)
    }

    fn need(&self, key: &str) -> Result<&Entry<'a>, String> {
        self.get(key).map_or_else(|| self.last.fault(format!("the file ends without {key}")), Ok)
    }

    /// Reads each row of a section, if there is one, into its place. A row starts with the place's number.
    fn fill<const N: usize>(
        &self,
        (key, columns): (&str, &str),
        places: &mut [Place],
        read: impl Fn(&mut Place, usize, Line<'_>, [f64; N]) -> Result<(), String>,
    ) -> Result<(), String> {
        let Some(Entry { line, rows, .. }) = self.get(key) else { return Ok(()) };
        for (index, (place, &row)) in places.iter_mut().zip(*rows).enumerate() {
            let numbers = row.numbers(&format!("a node's number and {columns}"))?;
            if numbers[0] != (index + 1) as f64 {
                return row.fault(format!("expected node {}, but found {}", index + 1, numbers[0]));
            }
            read(place, index, row, numbers)?;
        }
        match rows.len() == places.len() {
            true => Ok(()),
            false => line.fault(format!(
                "{key} has {} rows, but DIMENSION is {}",
                rows.len(),
                places.len()
            )),
        }
    }

    /// The distances, unless they are those between the points.
    fn distances(&self, size: usize) -> Result<Option<Vec<Vec<i64>>>, String> {
        let kind = self.need("EDGE_WEIGHT_TYPE")?.line;
        match (&*kind.text.to_uppercase(), self.get("EDGE_WEIGHT_SECTION")) {
            ("EUC_2D", None) => return self.need("NODE_COORD_SECTION").map(|_| None),
            ("EUC_2D", Some(listed)) => {
                return listed.line.fault("listed distances need the type EXPLICIT");
            }
            ("EXPLICIT", _) => {}
            _ => return kind.fault("the EDGE_WEIGHT_TYPE must be EUC_2D or EXPLICIT"),
        }
        let (format, section) =
            (self.need("EDGE_WEIGHT_FORMAT")?.line, self.need("EDGE_WEIGHT_SECTION")?);
        let is_full = match &*format.text.to_uppercase() {
            "FULL_MATRIX" => true,
            "LOWER_ROW" => false,
            _ => return format.fault("the EDGE_WEIGHT_FORMAT must be FULL_MATRIX or LOWER_ROW"),
        };
        let mut numbers = Vec::new();
        for row in section.rows {
            for number in row.all_numbers()? {
                numbers.push(row.whole(number, "a distance")?);
            }
        }
        let wanted = if is_full { size * size } else { size * (size - 1) / 2 };
        if numbers.len() != wanted {
            return section
                .line
                .fault(format!("expected {wanted} distances, but found {}", numbers.len()));
        }
        let between = |from: usize, to: usize| match (from.min(to), from.max(to)) {
            _ if is_full => numbers[from * size + to],
            (low, high) if low < high => numbers[high * (high - 1) / 2 + low],
            _ => 0,
        };
        Ok(Some((0..size).map(|from| (0..size).map(|to| between(from, to)).collect()).collect()))
    }

    fn check_kind(&self) -> Result<(), String> {
        if let Some(Entry { line, .. }) = self.get("TYPE") {
            match &*line.text.to_uppercase() {
                "CVRP" | "ACVRP" => {}
                "VRPTW" | "CVRPTW" => _ = self.need("TIME_WINDOW_SECTION")?,
                _ => return line.fault("the TYPE must be CVRP, ACVRP, VRPTW or CVRPTW"),
            }
        }
        for row in self.get("DEPOT_SECTION").map_or(&[][..], |section| section.rows) {
            if row.all_numbers()?.iter().any(|node| node.abs() != 1.0) {
                return row.fault("node 1 must be the only depot");
            }
        }
        self.need("DEMAND_SECTION").map(drop)
    }
}

pub(super) fn read(lines: &[Line<'_>], last: Line<'_>) -> Result<Stated, String> {
    let file = File::new(lines, last)?;
    let number = |entry: &Entry<'_>| entry.line.numbers("one number").map(|[number]| number);
    let count = |entry: &Entry<'_>| entry.line.count(number(entry)?, &entry.key);
    let (size, capacity) = (count(file.need("DIMENSION")?)?, file.need("CAPACITY")?);
    let capacity = capacity.line.whole(number(capacity)?, "CAPACITY")?;
    let service =
        file.get("SERVICE_TIME").map_or(Ok(0), |entry| entry.line.time(number(entry)?))?;
    let mut places = vec![Place { point: None, demand: 0, window: None, service }; size];
    places[0].service = 0;
    file.fill(("NODE_COORD_SECTION", "two coordinates"), &mut places, |place, _, _, [_, x, y]| {
        place.point = Some((x, y));
        Ok(())
    })?;
    file.fill(("DEMAND_SECTION", "a demand"), &mut places, |place, index, row, [_, demand]| {
        row.demand(demand, index).map(|demand| place.demand = demand)
    })?;
    file.fill(
        ("TIME_WINDOW_SECTION", "two times"),
        &mut places,
        |place, _, row, [_, opens, closes]| {
            row.window(opens, closes).map(|window| place.window = Some(window))
        },
    )?;
    file.fill(("SERVICE_TIME_SECTION", "a time"), &mut places, |place, _, row, [_, time]| {
        row.time(time).map(|time| place.service = time)
    })?;
    file.check_kind()?;
    let vans = file.get("VEHICLES").map(count).transpose()?;
    Ok(Stated { vans, capacity, distances: file.distances(size)?, places })
}
