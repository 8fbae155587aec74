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

/// Filters run several batches ahead of their commits, so tickets go stale.
fn check_against_model(bytes: usize, batches: &[Vec<u64>]) {
    let root = tempfile::tempdir().unwrap();
    let set = SeenSet::new(&Storage::new(root.path(), budget(bytes))).unwrap();
    let (expected, all) = model(batches);
    let mut found = Vec::new();
    for group in batches.chunks(5) {
        let mut survivors = vec![vec![7]; group.len()];
        let tickets =
            group.iter().zip(&mut survivors).map(|(batch, out)| set.filter(batch, out)).collect_vec();
        for ((batch, ticket), survivors) in group.iter().zip(tickets).zip(&mut survivors) {
            set.commit(ticket, batch, survivors).unwrap();
        }
        found.extend(survivors);
    }
    assert!(found == expected, "with {bytes} bytes");
    assert_eq!(set.closest_distance(), all.iter().tuple_windows().map(|(low, high)| high - low).min());
    let mut survivors = Vec::new();
    set.filter(&all.into_iter().collect_vec(), &mut survivors);
    assert!(survivors.is_empty());
}

#[test]
fn agrees_with_a_set_under_any_budget() {
    for (seed, bytes) in [0, 20_000, 100_000, 333_333, AMPLE].into_iter().enumerate() {
        check_against_model(bytes, &batches(seed as u64, 100, 2000, |random| random.random()));
    }
}

#[test]
fn several_threads_grow_a_table_that_is_crowded_at_their_borders() {
    let root = tempfile::tempdir().unwrap();
    // The largest table has 8 MiB, which are four stretches.
    let storage = Storage::new(root.path(), Budget { seen: 12 << 20, ..budget(AMPLE) });
    let (mut set, mut random) = (SeenSet::new(&storage).unwrap(), random(5));
    set.threads = 3;
    let borders = (0..4u64).flat_map(|quarter| {
        (1..100).flat_map(move |near| [(quarter << 62).wrapping_sub(near), (quarter << 62) + near])
    });
    let all = borders.chain((0..400_000).map(|_| random.random())).collect_vec();
    let mut survivors = Vec::new();
    set.commit(set.filter(&all, &mut survivors), &all, &mut survivors).unwrap();
    assert_eq!(survivors.len(), all.len());
    set.filter(&all, &mut survivors);
    assert!(survivors.is_empty());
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
fn filters_run_beside_a_committer() {
    let batches = batches(9, 400, 1000, |random| random.random());
    for bytes in [50_000, AMPLE] {
        let root = tempfile::tempdir().unwrap();
        let set = SeenSet::new(&Storage::new(root.path(), budget(bytes))).unwrap();
        let (next, found) = (AtomicUsize::new(0), Mutex::new(Vec::new()));
        let turn = std::sync::Condvar::new();
        let work = || {
            while let index = next.fetch_add(1, SeqCst)
                && let Some(batch) = batches.get(index)
            {
                let mut survivors = Vec::new();
                let ticket = set.filter(batch, &mut survivors);
                let mut found = turn.wait_while(found.lock().unwrap(), |found| found.len() < index).unwrap();
                set.commit(ticket, batch, &mut survivors).unwrap();
                found.push(survivors);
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
        let set =
            SeenSet::rebuild(&Storage::new(root.path(), budget(bytes)), &fingerprints[..29_998]).unwrap();
        let mut survivors = Vec::new();
        set.filter(&fingerprints, &mut survivors);
        assert_eq!(survivors, [29_998, 29_999]);
    }
}
