//! Starting the threads that `--threads` asks for.

use std::hint::black_box;
use std::sync::{Arc, Barrier, OnceLock};
use std::{io, thread};

use rayon::{ThreadPoolBuildError, ThreadPoolBuilder};

/// Far more than a thread needs, and enough that an allocator asks the system for it each time.
const ROOM: usize = 32 << 20;

/// Makes rayon's global pool.
///
/// A thread that runs out of memory as it sets itself up cannot say so, and may abort the
/// process. So each starts only once there is room, and while all the others wait.
pub(crate) fn start(count: usize) -> Result<(), ThreadPoolBuildError> {
    let (set_up, all_set_up) = (Arc::new(Barrier::new(2)), Arc::new(OnceLock::new()));
    let spawn = |worker: rayon::ThreadBuilder| {
        check_room()?;
        let is_last = worker.index() + 1 == count.min(rayon::max_num_threads());
        let (this, all) = (set_up.clone(), all_set_up.clone());
        thread::Builder::new().spawn(move || {
            this.wait();
            all.wait();
            worker.run();
        })?;
        set_up.wait();
        if is_last {
            all_set_up.get_or_init(|| ());
        }
        Ok(())
    };
    let pool = ThreadPoolBuilder::new().num_threads(count);
    pool.spawn_handler(spawn).build_global()
}

fn check_room() -> io::Result<()> {
    let mut room = Vec::<u8>::new();
    room.try_reserve_exact(ROOM)?;
    // An allocation that is never used could be optimised away.
    black_box(room);
    Ok(())
}
