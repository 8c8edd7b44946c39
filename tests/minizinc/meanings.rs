//! What MiniZinc's globals mean, written plainly.

/// A task's start and duration.
pub(crate) type Task = (i64, i64);

fn all_pairs<T: Copy>(items: &[T], test: impl Fn(T, T) -> bool) -> bool {
    (0..items.len()).all(|second| items[..second].iter().all(|&first| test(first, items[second])))
}

/// The item at an index, in an array whose indices begin at `first`.
fn item(items: &[i64], first: i64, index: i64) -> Option<i64> {
    items.get(usize::try_from(index - first).ok()?).copied()
}

pub(crate) fn differ(values: &[i64], except: &[i64]) -> bool {
    all_pairs(values, |a, b| a != b || except.contains(&a))
}

pub(crate) fn count(values: &[i64], value: i64) -> i64 {
    values.iter().map(|&other| i64::from(other == value)).sum()
}

/// Each move is a state, a symbol and a next state. The automaton starts in state 1.
pub(crate) fn accepts(word: &[i64], moves: &[[i64; 3]], accepting: i64) -> bool {
    let step = |states: Vec<i64>, &symbol: &i64| {
        let taken = moves.iter().filter(|&&[from, on, _]| on == symbol && states.contains(&from));
        taken.map(|&[.., to]| to).collect()
    };
    word.iter().fold(vec![1], step).contains(&accepting)
}

/// The positions that do not follow themselves form one cycle.
pub(crate) fn is_subcircuit(next: &[i64], first: i64) -> bool {
    let moved = (first..).zip(next).filter(|(at, to)| at != *to);
    let moved: Vec<_> = moved.map(|(at, _)| at).collect();
    moved.iter().all(|&start| {
        let path = std::iter::successors(item(next, first, start), |&at| item(next, first, at));
        let path: Vec<_> = path.take(moved.len()).collect();
        moved.iter().all(|at| path.contains(at))
    })
}

pub(crate) fn is_circuit(next: &[i64], first: i64) -> bool {
    is_subcircuit(next, first) && (first..).zip(next).all(|(at, &to)| at != to)
}

pub(crate) fn are_inverse(f: &[i64], first_f: i64, g: &[i64], first_g: i64) -> bool {
    (first_f..).zip(f).all(|(at, &to)| item(g, first_g, to) == Some(at))
        && (first_g..).zip(g).all(|(at, &to)| item(f, first_f, to) == Some(at))
}

fn are_apart(a: Task, b: Task) -> bool {
    a.0 + a.1 <= b.0 || b.0 + b.1 <= a.0
}

/// Unless it is strict, a task without duration may lie within another.
pub(crate) fn are_disjoint(tasks: &[Task], is_strict: bool) -> bool {
    tasks.iter().all(|task| task.1 >= 0)
        && all_pairs(tasks, |a, b| are_apart(a, b) || !is_strict && a.1 * b.1 == 0)
}

/// Each task comes with its demand.
pub(crate) fn fit(tasks: &[(Task, i64)], capacity: i64) -> bool {
    (-9..9).all(|time| {
        let running =
            tasks.iter().filter(|((start, span), _)| (*start..start + span).contains(&time));
        running.map(|task| task.1).sum::<i64>() <= capacity
    })
}

/// Each rectangle is a span on each axis. Unless it is strict, one without area may lie anywhere.
pub(crate) fn do_not_overlap(rectangles: &[(Task, Task)], is_strict: bool) -> bool {
    all_pairs(rectangles, |(ax, ay), (bx, by)| {
        are_apart(ax, bx) || are_apart(ay, by) || !is_strict && ax.1 * ay.1 * bx.1 * by.1 == 0
    })
}

pub(crate) fn load(bins: &[i64], weights: &[i64], bin: i64) -> i64 {
    bins.iter().zip(weights).filter(|item| *item.0 == bin).map(|item| item.1).sum()
}
