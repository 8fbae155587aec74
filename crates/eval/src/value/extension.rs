//! Adding one part to a set or a function.
//!
//! The parts are copied, but not looked at: what is known of the old value gives the traits and the
//! fingerprint of the new one.

use super::table::HeaderField;
use super::{EvalResult, Heap, Tag, Value, fingerprint};

/// Of a shorter value, the fingerprint is not derived before it is needed.
const MIN_DERIVED_LENGTH: usize = 6;

impl Heap {
    /// The set with an element that it lacks, which belongs at `index`.
    #[inline]
    pub(super) fn with_element(&mut self, set: Value, index: usize, element: Value) -> EvalResult {
        self.extended(set, Value(0), index, element)
    }

    /// The function with a key that it lacks, which belongs at `index`.
    pub(crate) fn with_pair(
        &mut self,
        function: Value,
        index: usize,
        (key, value): (Value, Value),
    ) -> EvalResult {
        let domain = self.with_element(self.domain(function), index, key)?;
        self.extended(function, domain, index, value)
    }

    pub(crate) fn appended(&mut self, sequence: Value, element: Value) -> EvalResult {
        let domain = self.range(self.len(sequence) + 1)?;
        self.extended(sequence, domain, self.len(sequence), element)
    }

    /// `preferred @@ other`, for listed functions.
    pub(crate) fn merged(&mut self, preferred: Value, other: Value) -> EvalResult {
        let only_pair = |function: Value| (self.part(self.domain(function), 0), self.part(function, 0));
        let (large, pair) = match (self.len(preferred), self.len(other)) {
            (_, 1) => (preferred, only_pair(other)),
            (1, _) => (other, only_pair(preferred)),
            _ => {
                let pairs = self.pairs(preferred)?.chain(self.pairs(other)?).collect();
                return self.function(pairs);
            }
        };
        match self.search(self.domain(large), pair.0)? {
            Ok(_) if large == preferred => Ok(preferred),
            Ok(index) => self.replace(large, index, pair.1),
            Err(index) => self.with_pair(large, index, pair),
        }
    }

    /// `head` is the new domain of a function.
    fn extended(&mut self, old: Value, head: Value, index: usize, part: Value) -> EvalResult {
        let (base, parts) = (self.stack.len(), self.table.parts(old));
        self.stack.extend_from_slice(&parts[..index]);
        self.stack.push(part);
        self.stack.extend_from_slice(&parts[index..]);
        let new = self.table.intern_extension(old, part, head, &self.stack[base..]);
        self.stack.truncate(base);
        let new = new.map_err(|overflow| self.overflowed(overflow))?;
        let has_fingerprint = |value: Value| self.table.get(value, HeaderField::FingerprintLow) != 0;
        let is_derived = self.len(old) >= MIN_DERIVED_LENGTH && has_fingerprint(old) && !has_fingerprint(new);
        if is_derived && !self.holds_symbolic(new) {
            let mut term = self.fingerprint(part);
            if new.is(Tag::Function) {
                term = fingerprint::pair(self.fingerprint(self.part(head, index)), term);
            }
            let derived = fingerprint::with_term(self.fingerprint(old), term);
            self.keep_fingerprint(new, derived);
        }
        Ok(new)
    }
}
