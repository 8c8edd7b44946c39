//! The public instances, and where they come from.

use std::path::Path;

use crate::common::Fault;
use crate::run::{Costs, Run};
use crate::{cars, fleet, job_shop, nurse, project, timetable};

pub(crate) struct Kind {
    /// Its model for CP-SAT has this name too.
    pub(crate) name: &'static str,
    pub(crate) solve: fn(&str, &Run) -> Result<Costs, Fault>,
    /// The repository on GitHub that has the files.
    repository: &'static str,
    pub(crate) instances: &'static [Instance],
}

/// What it is, its path in the repository, and the best known cost. After a `#`, a path names a problem in
/// a list.
pub(crate) type Instance = (&'static str, &'static str, i64);

pub(crate) const KINDS: [Kind; 6] = [
    Kind {
        name: "nurse",
        solve: nurse::solve,
        repository: "wssuite/NurseScheduler",
        instances: &[
            ("Roster of 60 nurses for 4 weeks", "datasets/nrp/Instance12.txt", 4040),
            ("Roster of 120 nurses for 4 weeks", "datasets/nrp/Instance13.txt", 1348),
            ("Roster of 50 nurses for 26 weeks", "datasets/nrp/Instance20.txt", 4769),
        ],
    },
    Kind {
        name: "timetable",
        solve: timetable::solve,
        repository: "Docheinstein/itc2007-cct",
        instances: &[
            ("Timetable of 152 lectures", "datasets/comp05.ctt", 284),
            ("Timetable of 434 lectures", "datasets/comp07.ctt", 6),
        ],
    },
    Kind {
        name: "fleet",
        solve: fleet::solve,
        repository: "PyVRP/Instances",
        instances: &[
            ("Routes for 100 stops", "CVRP/X-n101-k25.vrp", 27_591),
            ("Routes for 199 stops", "CVRP/X-n200-k36.vrp", 58_578),
            ("Routes for 1,000 stops with time windows", "VRPTW/C1_10_1.vrp", 424_448),
        ],
    },
    Kind {
        name: "project",
        solve: project::solve,
        repository: "ptal/kobe-scheduling",
        instances: &[
            ("Project of 60 tasks", "data/rcpsp/j60.sm/j6013_1.sm", 112),
            ("Project of 120 tasks", "data/rcpsp/j120.sm/j12016_1.sm", 196),
        ],
    },
    Kind {
        name: "job_shop",
        solve: job_shop::solve,
        repository: "tamy0612/JSPLIB",
        instances: &[
            ("Job shop of 400 steps", "instances/ta21", 1644),
            ("Job shop of 600 steps", "instances/ta41", 2018),
        ],
    },
    Kind {
        name: "cars",
        solve: cars::solve,
        repository: "csplib/csplib",
        instances: &[
            ("Sequence of 100 cars", "Problems/prob001/data/data.txt#4/72", 0),
            ("Sequence of 100 cars, overloaded", "Problems/prob001/data/data.txt#10/93", 3),
        ],
    },
];

impl Kind {
    /// The text of an instance, from a clone of the repository in the folder.
    pub(crate) fn read(&self, folder: &Path, path: &str) -> Result<String, Fault> {
        let (path, problem) =
            path.split_once('#').map_or((path, None), |(path, name)| (path, Some(name)));
        let file = folder.join(self.repository.rsplit('/').next().unwrap_or_default()).join(path);
        let text = std::fs::read_to_string(&file).map_err(|why| {
            let clone = format!("git clone --depth 1 https://github.com/{}", self.repository);
            format!("cannot read {}: {why}\nIn {}, run: {clone}", file.display(), folder.display())
        })?;
        let Some(name) = problem else { return Ok(text) };
        let section =
            text.split("Problem ").find_map(|section| section.strip_prefix(name)?.split_once('\n'));
        Ok(section.ok_or_else(|| format!("{} has no problem {name}", file.display()))?.1.into())
    }
}
