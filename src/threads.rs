//! Every thread that computes is started here, so that it has a stack of the right size.

use crate::error::{Error, Result};
use std::thread::{Builder, Scope, ScopedJoinHandle};

/// Exact numbers are deep trees that are walked by recursion, so threads need large stacks.
const STACK_BYTES: usize = 64 << 20;

/// A pool with this many threads, or with one for each core if that is 0.
pub fn pool(threads: usize) -> Result<rayon::ThreadPool> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES).build();
    pool.map_err(|error| Error::input(format!("threads cannot be started: {error}")))
}

/// Runs `work` on a new pool. A pool that was kept between calls would have no threads after a fork.
pub fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> Result<T> {
    pool(threads).map(|pool| pool.install(work))
}

/// Runs `work` beside the calling thread. There is nothing if no thread can be started.
pub fn beside<'scope, T: Send + 'scope>(
    scope: &'scope Scope<'scope, '_>,
    work: impl FnOnce() -> T + Send + 'scope,
) -> Option<ScopedJoinHandle<'scope, T>> {
    Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work).ok()
}
