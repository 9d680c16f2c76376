//! Handing work from tasks to threads, with a bound on its amount and on the wait.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use restwright::store::StoreError;
use tokio::sync::oneshot;

const CAPACITY: usize = 10_000;

pub(super) struct Queue<J> {
    state: Mutex<State<J>>,
    filled: Condvar,
    timeout: Duration,
}

struct State<J> {
    jobs: VecDeque<J>,
    sleepers: usize,
    closed: bool,
}

impl<J> Queue<J> {
    pub(super) fn new(timeout: Duration) -> Self {
        let state = Mutex::new(State { jobs: VecDeque::new(), sleepers: 0, closed: false });
        Self { state, filled: Condvar::new(), timeout }
    }

    /// Queues a job and awaits its result. It times out only if no thread has started on it, so
    /// a write that is reported as refused never happens.
    pub(super) async fn ask<T>(&self, job: impl FnOnce(Reply<T>) -> J) -> Result<T, StoreError> {
        let (sender, mut result) = oneshot::channel();
        let claimed = Arc::new(AtomicBool::new(false));
        self.push(job(Reply { sender, claimed: claimed.clone() }))?;
        let result = match tokio::time::timeout(self.timeout, &mut result).await {
            Ok(result) => result,
            Err(_) if claimed.swap(true, Ordering::AcqRel) => result.await,
            Err(_) => {
                return Err(StoreError::Unavailable("SQLite stayed busy for too long".into()));
            }
        };
        result.map_err(|_| stopped())?
    }

    fn push(&self, job: J) -> Result<(), StoreError> {
        let mut state = self.lock();
        if state.jobs.len() >= CAPACITY {
            return Err(StoreError::Unavailable("too many requests wait for SQLite".into()));
        }
        state.jobs.push_back(job);
        let must_wake = state.sleepers > 0;
        drop(state);
        if must_wake {
            self.filled.notify_one();
        }
        Ok(())
    }

    /// Blocks until there is a job, or the queue is closed.
    pub(super) fn pop(&self) -> Option<J> {
        let mut state = self.lock();
        while state.jobs.is_empty() && !state.closed {
            state.sleepers += 1;
            state = self.filled.wait(state).unwrap_or_else(PoisonError::into_inner);
            state.sleepers -= 1;
        }
        state.jobs.pop_front()
    }

    pub(super) fn pop_if(&self, wanted: impl FnOnce(&mut J) -> bool) -> Option<J> {
        self.lock().jobs.pop_front_if(wanted)
    }

    pub(super) fn close(&self) {
        self.lock().closed = true;
        self.filled.notify_all();
    }

    fn lock(&self) -> MutexGuard<'_, State<J>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub(super) struct Reply<T> {
    sender: oneshot::Sender<Result<T, StoreError>>,
    claimed: Arc<AtomicBool>,
}

impl<T> Reply<T> {
    /// Whether the task still waits. If so, it now waits for as long as the job takes.
    pub(super) fn claim(&self) -> bool {
        !self.sender.is_closed() && !self.claimed.swap(true, Ordering::AcqRel)
    }

    pub(super) fn send(self, result: Result<T, StoreError>) {
        drop(self.sender.send(result));
    }
}

pub(super) fn stopped() -> StoreError {
    StoreError::Other("a SQLite thread has stopped".into())
}
