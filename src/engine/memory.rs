//! Tells whether memory is about to run out, because a failed allocation aborts the process.
//!
//! It reads the limits and the usage that Linux reports. Elsewhere it knows of no limit.

use std::fs::File;
use std::io::Read;

/// This much must stay free for all that is allocated between two checks.
const MARGIN: u64 = 48 << 20;
/// Announced allocations that add up to less than this are left to the margin.
const UNCHECKED: usize = 8 << 20;

/// Watches the memory for one computation.
#[derive(Clone, Debug, Default)]
pub(super) struct MemoryGuard {
    /// The free memory at the first check.
    first_free: Option<u64>,
    /// The bytes announced since the last check.
    announced: usize,
    is_disabled: bool,
}

impl MemoryGuard {
    /// A guard to which everything fits.
    pub(super) fn disabled() -> Self {
        Self { is_disabled: true, ..Self::default() }
    }
    /// Counts bytes that are about to be allocated, and tells whether they fit.
    #[inline]
    pub(super) fn reserve(&mut self, bytes: usize) -> bool {
        self.announced = self.announced.saturating_add(bytes);
        self.announced < UNCHECKED || self.has_room_for(bytes)
    }

    /// Whether so many bytes fit. A list that grows doubles its memory at once, so a quarter of what
    /// the computation has taken must be free as well.
    #[cold]
    pub(super) fn has_room_for(&mut self, bytes: usize) -> bool {
        self.announced = 0;
        if self.is_disabled {
            return true;
        }
        let Some(free) = free_memory() else { return isize::try_from(bytes).is_ok() };
        let taken = self.first_free.get_or_insert(free).saturating_sub(free);
        (bytes as u64).max(taken / 4).saturating_add(MARGIN) <= free
    }
}

/// Drops a value on a thread of its own, where there are threads. Freeing a million small allocations
/// takes longer than a limit may be overrun.
pub(crate) fn free_aside(value: Box<dyn Send>) {
    if cfg!(feature = "parallel") {
        // If no thread starts, the closure is dropped here.
        _ = std::thread::Builder::new().spawn(move || drop(value));
    }
}

/// The bytes that the process may still take, by its own limits, its container's and the machine's.
pub(crate) fn free_memory() -> Option<u64> {
    if !cfg!(target_os = "linux") {
        return None;
    }
    let kilobytes = |number: u64| number.saturating_mul(1024);
    let usage = numbers_after("/proc/self/status", ["VmSize:", "VmData:", "VmRSS:"]);
    let [mapped, data, resident] = usage.map(|used| used.map(kilobytes));
    let [most_mapped, most_data] =
        numbers_after("/proc/self/limits", ["Max address space", "Max data size"]);
    let [container] = numbers_after("/sys/fs/cgroup/memory.max", [""]);
    let [ram, swap] = numbers_after("/proc/meminfo", ["MemTotal:", "SwapTotal:"]);
    let [ram, swap] = [ram, swap].map(|size| size.map(kilobytes));
    let physical = container.into_iter().chain(ram).min().map(|ram| ram + swap.unwrap_or(0));
    let limits = [(most_mapped, mapped), (most_data, data), (physical, resident)];
    limits.into_iter().filter_map(|(most, used)| Some(most?.saturating_sub(used?))).min()
}

/// For each label, the number that follows it in a small file. It allocates nothing.
fn numbers_after<const N: usize>(path: &str, labels: [&str; N]) -> [Option<u64>; N] {
    let mut buffer = [0; 4096];
    let length = File::open(path).and_then(|mut file| file.read(&mut buffer)).unwrap_or(0);
    labels.map(|label| {
        let mut lines = buffer[..length].split(|&byte| byte == b'\n');
        let rest = lines.find_map(|line| line.strip_prefix(label.as_bytes()))?;
        str::from_utf8(rest).ok()?.split_whitespace().next()?.parse().ok()
    })
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::{MemoryGuard, free_memory};

    #[test]
    fn only_what_the_machine_has_fits() {
        let free = usize::try_from(free_memory().unwrap()).unwrap();
        assert!(MemoryGuard::default().reserve(free / 4));
        assert!(!MemoryGuard::default().reserve(2 * free));
    }
}
