//! Fingerprints on disk, in order.

use std::io::{self, Write};
use std::time::{Duration, Instant};

use memmap2::Mmap;

use super::probe::{BUCKET_BYTES, SLOTS, holds, ones, place, retain, visit};
use crate::platform::{self, Access, prefetch};
use crate::store::error::{At, Result};
use crate::store::mapping;
use crate::store::storage::Storage;

const BUFFER_SLOTS: usize = 32 << 10;
/// The first probes of a batch are timed to learn whether the run is cached.
const SAMPLE: usize = 32;
const UNCACHED_SAMPLE: Duration = Duration::from_micros(200);
const READ_AHEAD: usize = 1024;

/// A fingerprint to look for, and its position among the candidates of a batch.
pub(super) type Suspect = (u64, u32);

/// A sorted file with a fifth of its slots left zero, so that nearly every fingerprint is in the
/// bucket that its value points to. A probe thus needs no index and reads one cache line.
pub(super) struct SortedRun {
    map: Mmap,
    /// The buckets that values point to. A few more follow for overflow, the last with room.
    homes: usize,
    pub(super) len: u64,
}

impl SortedRun {
    /// Writes `len` fingerprints, which come in order.
    pub(super) fn write(storage: &Storage, sorted: impl Iterator<Item = u64>, len: u64) -> Result<SortedRun> {
        let homes = (len + len / 4) as usize / SLOTS + 1;
        let (file, folder) = storage.nameless_file()?;
        let slots = lay_out(sorted, homes, &file).writing(folder)?;
        let map = mapping::map(&file, (slots * size_of::<u64>()) as u64, folder)?;
        platform::advise(&map, Access::Random);
        Ok(SortedRun { map, homes, len })
    }

    /// All fingerprints in order, for a run that will not be probed much longer.
    pub(super) fn sorted(&self) -> impl Iterator<Item = u64> {
        platform::advise(&self.map, Access::Sequential);
        bytemuck::cast_slice(&self.map).iter().copied().filter(|&slot: &u64| slot != 0)
    }

    /// Drops the suspects that are in the run, and sets `found` at their positions.
    pub(super) fn remove_found(&self, suspects: &mut Vec<Suspect>, found: &mut [bool]) {
        self.remove_found_within(UNCACHED_SAMPLE, suspects, found);
    }

    fn remove_found_within(&self, patience: Duration, suspects: &mut Vec<Suspect>, found: &mut [bool]) {
        let mut kept = 0;
        let mut probe = |suspects: &mut [Suspect], start: usize, end: usize| {
            let missing = self.probe(&mut suspects[start..end], found);
            suspects.copy_within(start..start + missing, kept);
            kept += missing;
        };
        let (sample, all) = (suspects.len().min(SAMPLE), suspects.len());
        let started = (sample < all).then(Instant::now);
        probe(suspects, 0, sample);
        if started.is_some_and(|started| started.elapsed() >= patience) {
            // Sweep the file once, with many reads in flight, instead of waiting for each.
            suspects[sample..].sort_unstable();
            for start in (sample..all).step_by(READ_AHEAD) {
                let end = all.min(start + READ_AHEAD);
                self.read_ahead(&suspects[start..end]);
                probe(suspects, start, end);
            }
        } else {
            probe(suspects, sample, all);
        }
        suspects.truncate(kept);
    }

    fn read_ahead(&self, suspects: &[Suspect]) {
        for &(fingerprint, _) in suspects {
            let start = place(fingerprint, self.homes) * BUCKET_BYTES;
            platform::advise(&self.map, Access::Soon(start..start + BUCKET_BYTES));
        }
    }

    fn probe(&self, suspects: &mut [Suspect], found: &mut [bool]) -> usize {
        let buckets: &[[u64; SLOTS]] = bytemuck::cast_slice(&self.map);
        let home = |fingerprint| place(fingerprint, self.homes);
        retain(suspects, |suspects, block| {
            let (mut absent, mut passed) = (0, 0);
            let fetch = |(fingerprint, _)| prefetch(&buckets[home(fingerprint)]);
            visit(suspects, block.clone(), fetch, |offset, (fingerprint, _)| {
                let bucket = &buckets[home(fingerprint)];
                absent |= u64::from(!holds(bucket.iter().copied(), fingerprint)) << offset;
                passed |= u64::from(is_full_of_smaller(bucket, fingerprint)) << offset;
            });
            let suspects = &suspects[block];
            ones(passed).for_each(|offset| prefetch(&buckets[home(suspects[offset].0) + 1]));
            for offset in ones(passed) {
                let fingerprint = suspects[offset].0;
                let mut later = buckets[home(fingerprint) + 1..].iter();
                let bucket = later.find(|bucket| !is_full_of_smaller(bucket, fingerprint));
                absent ^= u64::from(holds(bucket.into_iter().flatten().copied(), fingerprint)) << offset;
            }
            for (offset, &(_, position)) in suspects.iter().enumerate() {
                found[position as usize] = absent >> offset & 1 == 0;
            }
            absent
        })
    }
}

#[inline(always)]
fn is_full_of_smaller(bucket: &[u64; SLOTS], fingerprint: u64) -> bool {
    bucket[SLOTS - 1].wrapping_sub(1) < fingerprint.wrapping_sub(1)
}

/// Puts each fingerprint in the first free slot at or after its bucket. Returns the slots written.
fn lay_out(sorted: impl Iterator<Item = u64>, homes: usize, mut out: impl Write) -> io::Result<usize> {
    let mut buffer = vec![0u64; BUFFER_SLOTS.min(homes * SLOTS)];
    let (mut written, mut next) = (0, 0);
    let mut flush = |buffer: &mut [u64], written: &mut usize| {
        *written += buffer.len();
        out.write_all(bytemuck::cast_slice(buffer)).map(|()| buffer.fill(0))
    };
    for fingerprint in sorted {
        let slot = next.max(place(fingerprint, homes) * SLOTS);
        while slot >= written + buffer.len() {
            flush(&mut buffer, &mut written)?;
        }
        buffer[slot - written] = fingerprint;
        next = slot + 1;
    }
    let end = (next + 1).next_multiple_of(SLOTS).max(homes * SLOTS);
    while written < end {
        let size = buffer.len().min(end - written);
        flush(&mut buffer[..size], &mut written)?;
    }
    Ok(end)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::store::Budget;

    #[test]
    fn cached_and_uncached_probes_agree() {
        let root = tempfile::tempdir().unwrap();
        let storage = Storage::new(root.path(), Budget::new(Some(0), 1));
        let fingerprint = |index: u32| u64::from(index + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let mut stored: Vec<u64> = (0..5000).step_by(2).map(fingerprint).collect();
        stored.sort_unstable();
        let run = SortedRun::write(&storage, stored.into_iter(), 2500).unwrap();
        for patience in [Duration::ZERO, Duration::MAX] {
            let mut suspects: Vec<Suspect> = (0..5000).map(|index| (fingerprint(index), index)).collect();
            let mut found = vec![false; 5000];
            run.remove_found_within(patience, &mut suspects, &mut found);
            assert_eq!(found, [true, false].repeat(2500));
            assert!(suspects.len() == 2500 && suspects.iter().all(|(_, index)| index % 2 == 1));
        }
    }
}
