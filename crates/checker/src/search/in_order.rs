//! Putting what many workers send back into the order of the jobs.

use rustc_hash::FxHashMap;

use super::job::{BatchId, BatchPlace};

/// Holds back each value until those of all earlier batches have been taken.
pub struct InOrder<T> {
    next: BatchPlace,
    waiting: FxHashMap<BatchPlace, (BatchId, T)>,
}

impl<T> InOrder<T> {
    /// The first value will be that of the job which starts with `first_item`.
    pub fn new(first_item: u64) -> InOrder<T> {
        InOrder { next: BatchPlace::first_of_job(first_item), waiting: FxHashMap::default() }
    }

    /// The item after the last job that has been taken whole.
    pub(super) fn next_item(&self) -> u64 {
        self.next.first_item
    }

    pub fn push(&mut self, batch: BatchId, value: T) {
        self.waiting.insert(batch.this, (batch, value));
    }

    pub fn pop(&mut self) -> Option<T> {
        let (batch, value) = self.waiting.remove(&self.next)?;
        self.next = batch.next;
        Some(value)
    }

    pub(super) fn waiting(&self) -> impl Iterator<Item = &T> {
        self.waiting.values().map(|(_, value)| value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_batch_waits_for_all_before_it() {
        let mut order = InOrder::new(10);
        let mut arrive = |items, number, is_last, name| {
            order.push(BatchId::new(&items, number, is_last), name);
            (std::iter::from_fn(|| order.pop()).collect::<String>(), order.next_item())
        };
        assert_eq!(arrive(15..16, 0, true, 'c'), (String::new(), 10));
        assert_eq!(arrive(10..15, 0, false, 'a'), ("a".to_owned(), 10));
        assert_eq!(arrive(10..15, 1, true, 'b'), ("bc".to_owned(), 16));
    }
}
