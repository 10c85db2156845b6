//! Sharing a long list among the cores.

use std::panic::resume_unwind;

/// What `work` makes of each part of `all`, joined in order. Only the last part has fewer than `least` items.
pub fn in_parts<I: Sync, T: Send>(all: &[I], least: usize, work: impl Fn(&[I]) -> Vec<T> + Sync) -> Vec<T> {
    let threads = std::thread::available_parallelism().map_or(1, usize::from);
    std::thread::scope(|scope| {
        let mut parts = all.chunks(all.len().div_ceil(threads).max(least).max(1));
        let first = parts.next().unwrap_or_default();
        let others: Vec<_> = parts.map(|part| scope.spawn(|| work(part))).collect();
        let others = others.into_iter().flat_map(|it| it.join().unwrap_or_else(|why| resume_unwind(why)));
        work(first).into_iter().chain(others).collect()
    })
}
