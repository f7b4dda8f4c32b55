//! Solves independent problems side by side.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use lcdcosim_core::error::Result;
use lcdcosim_sim::cpu_time::CpuInstant;

/// What `solve` makes of each of `problems`, on `jobs` threads. It is given its own thread's deadline.
///
/// Each thread has the time that is left until `deadline`, and the caller is charged for the busiest. No
/// problem is begun once that time is up, or once an answer `is_final`. Such a problem has no answer.
pub(super) fn solve_each<P: Sync, A: Send>(
    problems: &[P],
    jobs: usize,
    deadline: CpuInstant,
    solve: impl Fn(&P, CpuInstant) -> Result<A> + Sync,
    is_final: impl Fn(&A) -> bool + Sync,
) -> Result<Vec<Option<A>>> {
    let (time, next, has_ended) = (deadline.left(), AtomicUsize::new(0), AtomicBool::new(false));
    let work = || {
        let (started, mut answers) = (CpuInstant::now(), Vec::new());
        while !(started + time).has_passed() && !has_ended.load(Relaxed) {
            let index = next.fetch_add(1, Relaxed);
            let Some(problem) = problems.get(index) else { break };
            let answer = solve(problem, started + time);
            has_ended.fetch_or(answer.as_ref().map_or(true, &is_final), Relaxed);
            answers.push((index, answer));
        }
        (started.elapsed(), answers)
    };
    let finished: Vec<_> = std::thread::scope(|scope| {
        let threads: Vec<_> =
            (0..jobs.clamp(1, problems.len().max(1))).map(|_| scope.spawn(work)).collect();
        let join = |thread: std::thread::ScopedJoinHandle<_>| {
            thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        };
        threads.into_iter().map(join).collect()
    });
    CpuInstant::charge(finished.iter().map(|(time, _)| *time).max().unwrap_or_default());
    let mut all: Vec<_> = problems.iter().map(|_| None).collect();
    for (index, answer) in finished.into_iter().flat_map(|(_, answers)| answers) {
        all[index] = Some(answer?);
    }
    Ok(all)
}
