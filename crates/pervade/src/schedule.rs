//! Sharing work among threads, with the first error the same however it is shared.

use std::sync::{Mutex, MutexGuard, PoisonError};

use pervade_kernels::Writer;
use rayon::ThreadPool;

/// The work, in `f64` additions, that makes waking another thread worth its while.
pub(crate) const COST_PER_THREAD: usize = 1 << 17;

/// Threads claim several tasks each, so that a slow one holds nobody up for long.
pub(crate) const TASKS_PER_THREAD: usize = 8;

/// Chunks are multiples of this many elements, which keeps every type aligned.
pub(crate) const CHUNK_GRAIN: usize = 4096;

/// The threads that a call may use.
#[derive(Clone, Copy)]
pub(crate) struct Workers<'a> {
    /// 0 for all that the pool has.
    pub limit: usize,
    pub pool: Option<&'a ThreadPool>,
}

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Workers<'_> {
    pub const ONE: Self = Self {
        limit: 1,
        pool: None,
    };

    pub fn count(self) -> usize {
        if self.limit == 1 {
            return 1;
        }
        let available = self
            .pool
            .map_or_else(rayon::current_num_threads, ThreadPool::current_num_threads);
        if self.limit == 0 {
            available
        } else {
            available.min(self.limit)
        }
    }

    /// How many threads work of this cost deserves. Small work does not touch rayon.
    #[inline]
    pub fn count_for(self, cost: usize) -> usize {
        if cost < 2 * COST_PER_THREAD {
            1
        } else {
            self.count().min(cost / COST_PER_THREAD)
        }
    }

    /// Runs `job` on each task, on this thread and up to `threads - 1` others. Gives the
    /// error of the first task to have one; tasks after it may not have run.
    pub fn each<T: Send, E: Send>(
        self,
        threads: usize,
        tasks: &mut [T],
        job: impl Fn(usize, &mut T) -> Result<(), E> + Sync,
    ) -> Result<(), E> {
        let helpers = threads.min(tasks.len()).saturating_sub(1);
        let queue = Mutex::new((tasks.iter_mut().enumerate(), None::<(usize, E)>));
        let claim = || {
            let (waiting, failure) = &mut *lock(&queue);
            waiting.next().filter(|_| failure.is_none())
        };
        self.together(helpers, &|| {
            while let Some((index, task)) = claim() {
                if let Err(error) = job(index, task) {
                    let failure = &mut lock(&queue).1;
                    if failure.as_ref().is_none_or(|(first, _)| index < *first) {
                        *failure = Some((index, error));
                    }
                }
            }
        });
        let failure = lock(&queue).1.take();
        failure.map_or(Ok(()), |(_, error)| Err(error))
    }

    /// The caller works too, rather than sleep while the pool wakes.
    fn together(self, helpers: usize, work: &(dyn Fn() + Sync)) {
        fn share<'s>(scope: &rayon::Scope<'s>, helpers: usize, work: &'s (dyn Fn() + Sync)) {
            for _ in 0..helpers {
                scope.spawn(move |_| work());
            }
            work();
        }
        match self.pool {
            _ if helpers == 0 => work(),
            Some(pool) => pool.in_place_scope(|scope| share(scope, helpers, work)),
            None => rayon::in_place_scope(|scope| share(scope, helpers, work)),
        }
    }

    /// Fills `out` chunk by chunk. `job` is given each chunk and the index of its first element.
    #[inline]
    pub fn fill<E: Send>(
        self,
        cost: usize,
        out: &mut Writer<'_>,
        job: impl Fn(usize, &mut Writer<'_>) -> Result<(), E> + Sync,
    ) -> Result<(), E> {
        match self.count_for(cost) {
            1 => job(0, out),
            threads => self.fill_together(threads, out, &job),
        }
    }

    #[inline(never)]
    fn fill_together<E: Send>(
        self,
        threads: usize,
        out: &mut Writer<'_>,
        job: &(dyn Fn(usize, &mut Writer<'_>) -> Result<(), E> + Sync),
    ) -> Result<(), E> {
        let len = out
            .remaining()
            .div_ceil(threads * TASKS_PER_THREAD)
            .max(1)
            .next_multiple_of(CHUNK_GRAIN);
        out.in_chunks(len, |chunks| {
            self.each(threads, chunks, |index, chunk| job(index * len, chunk))
        })
    }
}
