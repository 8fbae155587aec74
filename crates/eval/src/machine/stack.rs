//! Growing the stack for recursions whose depth the model decides.

/// More than shallow code or a nest of values takes between two checks of the stack.
const STACK_MARGIN: usize = 1 << 20;

/// Code that nests no deeper than this runs without checking the stack.
pub(super) const SHALLOW: u32 = 500;

pub(crate) fn with_stack<T>(run: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(STACK_MARGIN, 8 * STACK_MARGIN, run)
}

/// One level of deeply nested code. It checks the stack when it runs and when it is dropped.
pub(super) struct StackChecked<T>(Option<T>);

impl<T> StackChecked<T> {
    pub(super) fn new(code: T) -> StackChecked<T> {
        StackChecked(Some(code))
    }

    pub(super) fn enter<R>(&self, run: impl FnOnce(&T) -> R) -> R {
        with_stack(|| run(self.0.as_ref().expect("the code is taken only to drop it")))
    }
}

impl<T> Drop for StackChecked<T> {
    fn drop(&mut self) {
        with_stack(|| self.0 = None);
    }
}
