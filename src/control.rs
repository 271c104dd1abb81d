//! Threads, progress and cancelling.

use crate::error::{Error, ErrorKind, Result};
use std::panic::resume_unwind;
use std::sync::atomic::{AtomicBool, AtomicU8, AtomicUsize, Ordering::Relaxed};
use std::sync::{Condvar, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

const PROGRESS_INTERVAL: Duration = Duration::from_millis(20);

/// What a call is busy with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// Finding what each tool reaches.
    Geometry,
    /// Choosing the tools.
    Search,
    /// Drawing the outlines of what each tool cuts.
    Regions,
}

/// How far a call has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// What it is busy with.
    pub stage: Stage,
    /// The share of that stage that is done, from 0 to 1.
    pub fraction: f64,
}

/// How a long call runs: on how many threads, and who is told of its progress.
///
/// No thread outlives the call, and the result does not depend on how many there are.
#[derive(Default)]
pub struct Control<'a> {
    threads: usize,
    on_progress: Option<Box<dyn FnMut(Progress) -> bool + 'a>>,
}

impl<'a> Control<'a> {
    /// Every core, and no callback.
    pub fn new() -> Self {
        Self::default()
    }

    /// Works on at most this many threads; 0 means one for each core.
    #[must_use]
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }

    /// Calls `callback` on the caller's thread, at the start and then every 20 ms. Returning `false` cancels.
    #[must_use]
    pub fn on_progress(mut self, callback: impl FnMut(Progress) -> bool + 'a) -> Self {
        self.on_progress = Some(Box::new(callback));
        self
    }

    /// Runs `work`, on a thread of its own if the caller's is needed for the callback.
    pub(crate) fn run<T: Send>(&mut self, stage: Stage, work: impl FnOnce(&Crew) -> Result<T> + Send) -> Result<T> {
        let crew = Crew::new(self.threads);
        crew.begin(stage, 1);
        let Some(callback) = &mut self.on_progress else {
            return work(&crew);
        };
        if !callback(crew.progress()) {
            return Err(cancelled());
        }
        let finished = Flag::default();
        thread::scope(|scope| {
            let worker = thread::Builder::new()
                .spawn_scoped(scope, || {
                    let _raise = RaiseOnDrop(&finished);
                    work(&crew)
                })
                .map_err(|cause| Error::new(ErrorKind::Internal, format!("no thread could be started: {cause}")))?;
            while !finished.wait(PROGRESS_INTERVAL) {
                if !callback(crew.progress()) {
                    crew.cancelled.store(true, Relaxed);
                    break;
                }
            }
            let outcome = worker.join().unwrap_or_else(|panic| resume_unwind(panic));
            crew.check().and(outcome)
        })
    }
}

fn cancelled() -> Error {
    Error::new(ErrorKind::Cancelled, "cancelled")
}

#[derive(Default)]
struct Flag(Mutex<bool>, Condvar);

impl Flag {
    fn wait(&self, longest: Duration) -> bool {
        let raised = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        *self.1.wait_timeout_while(raised, longest, |raised| !*raised).unwrap_or_else(PoisonError::into_inner).0
    }
}

/// Raises the flag even when the worker panics.
struct RaiseOnDrop<'a>(&'a Flag);

impl Drop for RaiseOnDrop<'_> {
    fn drop(&mut self) {
        *self.0.0.lock().unwrap_or_else(PoisonError::into_inner) = true;
        self.0.1.notify_all();
    }
}

/// The working side of a [`Control`].
pub(crate) struct Crew {
    threads: usize,
    cancelled: AtomicBool,
    stage: AtomicU8,
    done: AtomicUsize,
    total: AtomicUsize,
}

impl Crew {
    pub fn new(threads: usize) -> Self {
        let cores = thread::available_parallelism().map_or(1, usize::from);
        Self {
            threads: if threads == 0 { cores } else { threads.min(4 * cores) },
            cancelled: AtomicBool::new(false),
            stage: AtomicU8::new(0),
            done: AtomicUsize::new(0),
            total: AtomicUsize::new(1),
        }
    }

    /// Fails once the call is cancelled. Every loop that can run long calls this.
    pub fn check(&self) -> Result<()> {
        if self.cancelled.load(Relaxed) { Err(cancelled()) } else { Ok(()) }
    }

    /// Starts a stage of `total` steps.
    pub fn begin(&self, stage: Stage, total: usize) {
        self.done.store(0, Relaxed);
        self.total.store(total.max(1), Relaxed);
        self.stage.store(stage as u8, Relaxed);
    }

    /// Counts one step of the stage as done.
    pub fn step(&self) {
        self.done.fetch_add(1, Relaxed);
    }

    fn progress(&self) -> Progress {
        Progress {
            stage: [Stage::Geometry, Stage::Search, Stage::Regions][usize::from(self.stage.load(Relaxed))],
            fraction: (self.done.load(Relaxed) as f64 / self.total.load(Relaxed) as f64).min(1.0),
        }
    }

    /// `work(0)` to `work(count - 1)`, in parallel. Of several errors, the one with the lowest index is returned.
    ///
    /// A pool such as rayon's would leave threads behind, and a host could then not unload the library.
    pub fn map<T: Send>(&self, count: usize, work: impl Fn(usize) -> Result<T> + Sync) -> Result<Vec<T>> {
        let next = AtomicUsize::new(0);
        let shift = || {
            let mut done = Vec::new();
            loop {
                let index = next.fetch_add(1, Relaxed);
                if index >= count {
                    return done;
                }
                let outcome = self.check().and_then(|()| work(index));
                if outcome.is_err() {
                    next.fetch_max(count, Relaxed);
                }
                done.push((index, outcome));
            }
        };
        let helpers = self.threads.min(count).saturating_sub(1);
        let mut all = if helpers == 0 {
            shift()
        } else {
            thread::scope(|scope| {
                // A thread that the system refuses only makes the work slower.
                let spawned: Vec<_> =
                    (0..helpers).filter_map(|_| thread::Builder::new().spawn_scoped(scope, shift).ok()).collect();
                let mut all = shift();
                for helper in spawned {
                    all.extend(helper.join().unwrap_or_else(|panic| resume_unwind(panic)));
                }
                all
            })
        };
        all.sort_unstable_by_key(|(index, _)| *index);
        all.into_iter().map(|(_, outcome)| outcome).collect()
    }
}
