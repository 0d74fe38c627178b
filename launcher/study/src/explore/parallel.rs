//! Numbered pieces of work on every core, with a result that does not depend on how many there are.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard};
use std::thread;

/// Later work tends to be larger, and one large piece at the very end would leave the other cores idle.
/// So the last pieces, this many for each of those cores, are taken in reverse.
const REVERSED_PER_CORE: u64 = 4;

/// Whether a piece of work may give up, because one with a lower number has found something.
pub(crate) type IsMoot<'a> = &'a dyn Fn() -> bool;

pub(super) fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().expect("nothing panics while holding it")
}

/// Does `work` for each number below `count`, from about the lowest up, and returns the lowest that finds
/// something.
pub fn find_first<T: Send>(count: u64, work: impl Fn(u64, IsMoot) -> Option<T> + Sync) -> Option<(u64, T)> {
    find_first_on(thread::available_parallelism().map_or(1, usize::from) as u64, count, work)
}

fn find_first_on<T: Send>(
    cores: u64,
    count: u64,
    work: impl Fn(u64, IsMoot) -> Option<T> + Sync,
) -> Option<(u64, T)> {
    let next = AtomicU64::new(0);
    let lowest = AtomicU64::new(count);
    let found = Mutex::new(Vec::new());
    let in_order = count - (REVERSED_PER_CORE * (cores - 1)).min(count / 8);
    let worker = || {
        loop {
            let turn = next.fetch_add(1, Relaxed);
            if turn >= count || turn.min(in_order) >= lowest.load(Relaxed) {
                return;
            }
            let number = if turn < in_order { turn } else { count - 1 - (turn - in_order) };
            let is_moot = || number >= lowest.load(Relaxed);
            if !is_moot()
                && let Some(finding) = work(number, &is_moot)
            {
                lowest.fetch_min(number, Relaxed);
                lock(&found).push((number, finding));
            }
        }
    };
    thread::scope(|scope| {
        for _ in 1..cores.min(count) {
            // If the system refuses a thread, the others do its share.
            let _ = thread::Builder::new().spawn_scoped(scope, worker);
        }
        worker();
    });
    found.into_inner().expect("nothing panics while holding it").into_iter().min_by_key(|(number, _)| *number)
}

#[test]
fn the_lowest_finding_wins_however_long_it_takes() {
    let work = |number: u64, _: &dyn Fn() -> bool| {
        thread::sleep(std::time::Duration::from_millis(if number == 3 { 50 } else { 0 }));
        (number >= 3).then_some(10 * number)
    };
    assert_eq!((find_first(100, work), find_first(3, work)), (Some((3, 30)), None));
}

#[test]
fn on_any_cores_all_work_below_the_lowest_finding_is_done_once() {
    for (cores, count) in [(1, 40), (2, 0), (2, 40), (3, 80), (9, 40)] {
        for first in 0..=count {
            let done = Mutex::new(Vec::new());
            let found = find_first_on(cores, count, |number, _| {
                done.lock().unwrap().extend((number < first).then_some(number));
                (number >= first).then_some(())
            });
            let mut done = done.into_inner().unwrap();
            done.sort_unstable();
            assert_eq!((found, done), ((first < count).then_some((first, ())), (0..first).collect()));
        }
    }
}
