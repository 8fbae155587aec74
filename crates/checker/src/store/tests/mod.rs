//! The stores against simple models of them, mostly under budgets so small that all spills.

mod checkpoints;
mod columns;
mod folders;
mod seen;

use std::collections::BTreeMap;
use std::path::Path;

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::*;

const AMPLE: usize = 1 << 26;

/// Each store gets `bytes`.
fn budget(bytes: usize) -> Budget {
    Budget { total: 4 * bytes as u64, seen: bytes, queue: bytes, columns: bytes, worker: bytes, workers: 1 }
}

fn random(seed: u64) -> Random {
    Random::seed_from_u64(seed)
}

fn open(folder: &Path) -> Result<Recovery> {
    SavedCheckpoint::newest(folder)?.open()
}

fn contents(folder: &Path) -> BTreeMap<String, Vec<u8>> {
    let entries = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap());
    entries
        .map(|entry| (entry.file_name().into_string().unwrap(), std::fs::read(entry.path()).unwrap()))
        .collect()
}

fn names(folder: &Path) -> Vec<String> {
    let entries = std::fs::read_dir(folder).unwrap();
    let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn shares_fit_in_the_budget() {
    for total in [0, 1 << 10, 1 << 20, 256 << 20, 1 << 34] {
        for workers in [1, 2, 64] {
            let budget = Budget::new(Some(total), workers);
            let stacks = (workers * Budget::STACK).min(total as usize / 4);
            let shared = budget.seen + budget.queue + budget.columns + workers * budget.worker + stacks;
            assert!((total / 2..=total / 32 * 31).contains(&(shared as u64)), "{budget:?}");
        }
    }
    assert!(Budget::new(None, 1).total <= crate::platform::physical_memory().unwrap() / 2);
}
