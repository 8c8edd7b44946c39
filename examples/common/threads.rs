//! How many threads there is memory for.

use super::{Options, console};

/// The address space of a thread: its stack, and the heap that the allocator sets aside for it.
const BYTES_PER_THREAD: usize = 192 << 20;

/// The threads that `--threads` asks for, or with a warning as many as fit. Under a limit on the
/// address space, more would start and leave no memory to work in.
pub(super) fn affordable(options: &Options) -> Option<usize> {
    let Some(wanted @ 2..) = options.threads else { return options.threads };
    let reserve = |_| {
        let mut room = Vec::<u8>::new();
        room.try_reserve_exact(BYTES_PER_THREAD).ok().map(|()| room)
    };
    // The room is never written to, so it costs no real memory.
    let rooms: Vec<_> = std::hint::black_box((0..wanted).map_while(reserve).collect());
    let threads = rooms.len().max(1);
    drop(rooms);
    if threads < wanted {
        console::note(format_args!(
            "warning: there is memory for only {threads} of {wanted} threads"
        ));
    }
    Some(threads)
}
