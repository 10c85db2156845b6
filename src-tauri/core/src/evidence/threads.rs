//! Sharing the parsing of many statements among the cores.

use crate::parse::on_large_stack;

/// Fewer statements than this are not worth another thread.
const LEAST_PER_THREAD: usize = 200;

/// In the order of `all`, with `None` for those whose thread failed.
pub(super) fn map_on_threads<I: Sync, T: Send>(all: &[I], work: impl Fn(&I) -> T + Sync) -> Vec<Option<T>> {
    let threads = std::thread::available_parallelism().map_or(1, usize::from);
    let through =
        |part: &[I]| on_large_stack(|| Vec::from_iter(part.iter().map(|it| Some(work(it))))).unwrap_or_default();
    std::thread::scope(|scope| {
        let parts = all.chunks(all.len().div_ceil(threads).max(LEAST_PER_THREAD));
        let running: Vec<_> = parts.map(|part| (part.len(), scope.spawn(|| through(part)))).collect();
        let ended = running.into_iter().flat_map(|(count, thread)| {
            let mut done = thread.join().unwrap_or_default();
            done.resize_with(count, || None);
            done
        });
        ended.collect()
    })
}
