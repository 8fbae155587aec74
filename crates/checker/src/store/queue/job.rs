//! Disk traffic in the background.

use std::thread::{Builder, JoinHandle};

use crate::store::error::{Result, StoreError};

/// Stacks count against a limit on data, and these threads need next to none.
const STACK_BYTES: usize = 256 << 10;

/// Work on a thread of its own, which does not outlive this value.
pub(super) struct Job<T>(Option<JoinHandle<Result<T>>>);

impl<T: Send + 'static> Job<T> {
    pub(super) fn start(work: impl FnOnce() -> Result<T> + Send + 'static) -> Result<Job<T>> {
        let builder = Builder::new().name("queue".to_owned()).stack_size(STACK_BYTES);
        Ok(Job(Some(builder.spawn(work).map_err(StoreError::Thread)?)))
    }

    pub(super) fn finish(&mut self) -> Result<T> {
        let thread = self.0.take().ok_or(StoreError::AfterFailure)?;
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        if let Some(thread) = self.0.take() {
            let _ = thread.join();
        }
    }
}
