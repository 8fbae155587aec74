use std::collections::BTreeSet;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use itertools::Itertools;
use rand::Rng;

use super::*;

/// Batches in which about half of the fingerprints repeat earlier ones.
fn batches(seed: u64, count: usize, largest: usize, draw: fn(&mut Random) -> u64) -> Vec<Vec<u64>> {
    let mut random = random(seed);
    let mut drawn = vec![1, u64::MAX];
    let mut batch = |_| {
        let size = random.random_range(0..largest);
        let fingerprint = |_| {
            if random.random() {
                return drawn[random.random_range(0..drawn.len())];
            }
            drawn.push(draw(&mut random).max(1));
            drawn[drawn.len() - 1]
        };
        (0..size).map(fingerprint).collect()
    };
    (0..count).map(&mut batch).collect()
}

/// The indexes of the new fingerprints in each batch, and all fingerprints.
fn model(batches: &[Vec<u64>]) -> (Vec<Vec<u32>>, BTreeSet<u64>) {
    let mut seen = BTreeSet::new();
    let new =
        |batch: &Vec<u64>| (0..batch.len() as u32).filter(|&at| seen.insert(batch[at as usize])).collect();
    (batches.iter().map(new).collect(), seen)
}

/// Adds the candidates of a batch, and returns the indexes of those that are new.
fn insert(set: &SeenSet, batch: &[u64], candidates: &[u32]) -> Vec<u32> {
    let of_shard = |(number, shard): (usize, &Shard)| {
        let is_own = |index: &u32| shard_of(batch[*index as usize], set.shards.len()) == number;
        let mut indexes = candidates.iter().copied().filter(is_own).collect();
        shard.insert(batch, &mut indexes).unwrap();
        indexes
    };
    set.shards.iter().enumerate().map(of_shard).kmerge().collect()
}

fn filtered(set: &SeenSet, batch: &[u64]) -> Vec<u32> {
    let mut candidates = vec![7];
    set.filter(batch, &mut candidates);
    candidates
}

/// Filters run several batches ahead of the insertions, so they go stale.
fn check_against_model(bytes: usize, batches: &[Vec<u64>]) {
    let (expected, all) = model(batches);
    for shards in [1, 3] {
        let root = tempfile::tempdir().unwrap();
        let set = SeenSet::new(&Storage::new(root.path(), budget(bytes)), shards, 0).unwrap();
        let mut found = Vec::new();
        for group in batches.chunks(5) {
            let candidates = group.iter().map(|batch| filtered(&set, batch)).collect_vec();
            found.extend(
                group.iter().zip(&candidates).map(|(batch, candidates)| insert(&set, batch, candidates)),
            );
        }
        assert!(found == expected, "with {bytes} bytes in {shards} shards");
        assert_eq!(set.closest_distance(), all.iter().tuple_windows().map(|(low, high)| high - low).min());
        let known = set.shards.iter().map(|shard| shard.insert(&[], &mut Vec::new()).unwrap());
        assert_eq!(known.sum::<u64>(), all.len() as u64);
    }
}

#[test]
fn agrees_with_a_set_under_any_budget() {
    for (seed, bytes) in [0, 20_000, 100_000, 333_333, AMPLE].into_iter().enumerate() {
        check_against_model(bytes, &batches(seed as u64, 100, 2000, |random| random.random()));
    }
}

#[test]
fn a_table_grows_though_it_is_crowded_at_the_borders_of_its_pages() {
    let root = tempfile::tempdir().unwrap();
    // The largest table has 8 MiB, which are four pages.
    let storage = Storage::new(root.path(), Budget { seen: 12 << 20, ..budget(AMPLE) });
    let (set, mut random) = (SeenSet::new(&storage, 1, 0).unwrap(), random(5));
    let borders = (0..4u64).flat_map(|quarter| {
        (1..100).flat_map(move |near| [(quarter << 62).wrapping_sub(near), (quarter << 62) + near])
    });
    let all = borders.chain((0..400_000).map(|_| random.random())).collect_vec();
    assert_eq!(insert(&set, &all, &filtered(&set, &all)).len(), all.len());
    assert!(filtered(&set, &all).is_empty());
    assert_eq!(set.closest_distance(), Some(1));
}

#[test]
fn crowded_ends_wrap_around_and_overflow() {
    let draws: [fn(&mut Random) -> u64; 3] = [
        |random| !(random.random::<u64>() >> 6),
        |random| random.random::<u64>() >> 6,
        |random| (random.random::<i64>() >> 4) as u64,
    ];
    for draw in draws {
        for bytes in [0, 30_000, AMPLE] {
            check_against_model(bytes, &batches(1, 40, 400, draw));
        }
    }
}

#[test]
fn filters_run_beside_insertions() {
    let batches = batches(9, 400, 1000, |random| random.random());
    for bytes in [50_000, AMPLE] {
        let root = tempfile::tempdir().unwrap();
        let set = SeenSet::new(&Storage::new(root.path(), budget(bytes)), 2, 0).unwrap();
        let (next, found) = (AtomicUsize::new(0), Mutex::new(Vec::new()));
        let turn = std::sync::Condvar::new();
        let work = || {
            while let index = next.fetch_add(1, SeqCst)
                && let Some(batch) = batches.get(index)
            {
                let candidates = filtered(&set, batch);
                let mut found = turn.wait_while(found.lock().unwrap(), |found| found.len() < index).unwrap();
                found.push(insert(&set, batch, &candidates));
                turn.notify_all();
            }
        };
        std::thread::scope(|scope| (0..4).for_each(|_| drop(scope.spawn(work))));
        assert!(found.into_inner().unwrap() == model(&batches).0);
    }
}

#[test]
fn is_rebuilt_under_any_budget() {
    let mut random = random(3);
    let fingerprints = (0..30_000).map(|_| random.random()).collect_vec();
    for bytes in [0, 100_000, AMPLE] {
        let root = tempfile::tempdir().unwrap();
        let set = SeenSet::new(&Storage::new(root.path(), budget(bytes)), 3, 29_998).unwrap();
        set.restore(&fingerprints[..29_998]).unwrap();
        assert_eq!(insert(&set, &fingerprints, &filtered(&set, &fingerprints)), [29_998, 29_999]);
    }
}
