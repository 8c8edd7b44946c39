//! Solomon's format: a name, the fleet under `VEHICLE`, and a row for each place under `CUSTOMER`.

use super::{Line, MOST_PLACES, Stated};
use crate::Place;

const COLUMNS: &str = "a number, x, y, a demand, a ready time, a due date and a service time";

pub(super) fn read(lines: &[Line<'_>], last: Line<'_>) -> Result<Stated, String> {
    let is_title = |line: &&Line<'_>, title: &str| line.text.eq_ignore_ascii_case(title);
    let mut lines = lines.iter().skip_while(|line| !is_title(line, "VEHICLE")).skip(1).peekable();
    lines.next_if(|heading| !heading.starts_with_number());
    let Some(fleet) = lines.next() else { return last.fault("the file ends before the fleet") };
    let [vans, capacity] = fleet.numbers("the number of vehicles and their capacity")?;
    let (vans, capacity) =
        (fleet.count(vans, "the number of vehicles")?, fleet.whole(capacity, "the capacity")?);
    if lines.next_if(|line| is_title(line, "CUSTOMER")).is_none() {
        return lines.next().unwrap_or(&last).fault("expected the title CUSTOMER after the fleet");
    }
    lines.next_if(|heading| !heading.starts_with_number());
    let mut places = Vec::new();
    for (index, line) in lines.enumerate() {
        let [number, x, y, demand, opens, closes, service] = line.numbers(COLUMNS)?;
        if number != index as f64 {
            return line.fault(format!("expected customer {index}, but found {number}"));
        } else if index == MOST_PLACES {
            return line.fault(format!("there are more than {MOST_PLACES} places"));
        }
        let (demand, window) = (line.demand(demand, index)?, Some(line.window(opens, closes)?));
        places.push(Place { point: Some((x, y)), demand, window, service: line.time(service)? });
    }
    if places.is_empty() {
        return last.fault("the file ends before the depot");
    }
    Ok(Stated { vans: Some(vans), capacity, places, distances: None })
}
