//! Disk traffic in the background.

use std::thread::{Builder, JoinHandle};

use crate::store::error::{Result, StoreError};

/// Stacks count against a limit on data, and these threads need next to none.
const STACK_BYTES: usize = 256 << 10;

/// Work on a thread of its own, which does not outlive this value.
pub(super) struct BackgroundTask<T>(Option<JoinHandle<Result<T>>>);

impl<T: Send + 'static> BackgroundTask<T> {
    pub(super) fn start(work: impl FnOnce() -> Result<T> + Send + 'static) -> Result<BackgroundTask<T>> {
        let builder = Builder::new().name("queue".to_owned()).stack_size(STACK_BYTES);
        Ok(BackgroundTask(Some(builder.spawn(work).map_err(StoreError::Thread)?)))
    }

    pub(super) fn finish(&mut self) -> Result<T> {
        let thread = self.0.take().expect("a queue does nothing more after a task has failed");
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }
}

impl<T> Drop for BackgroundTask<T> {
    fn drop(&mut self) {
        if let Some(thread) = self.0.take() {
            let _ = thread.join();
        }
    }
}
