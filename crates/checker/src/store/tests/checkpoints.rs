use std::collections::{BTreeSet, VecDeque};
use std::fs;
use std::path::PathBuf;

use rand::Rng;
use tlacheck_eval::Segment;

use super::*;

const WRITERS: usize = 2;

/// What the stores should hold. The length of the log serves as the metadata.
#[derive(Clone, Default)]
struct Model {
    log: Vec<(u64, u64)>,
    queue: VecDeque<QueueEntry>,
}

struct TestStores {
    storage: Storage,
    log: TraceLog,
    queue: Queue,
    model: Model,
    checkpoints: u64,
    takes_newest: bool,
}

impl TestStores {
    fn open(storage: Storage, model: Model) -> TestStores {
        let (log, queue) = (TraceLog::open(&storage, WRITERS).unwrap(), Queue::open(&storage).unwrap());
        TestStores {
            log,
            queue,
            checkpoints: storage.recovered().number,
            takes_newest: false,
            storage,
            model,
        }
    }

    fn new(root: &Path, bytes: usize) -> TestStores {
        TestStores::open(Storage::new(root, budget(bytes)), Model::default())
    }

    fn resume(recovery: Recovery, bytes: usize, model: &Model) -> TestStores {
        let run = TestStores::open(recovery.resume(budget(bytes)).unwrap(), model.clone());
        assert_eq!(run.log.states(), model.log.len() as u64);
        run
    }

    fn folder(&self) -> PathBuf {
        self.storage.name().unwrap().folder
    }

    /// Pushes `percent` of the time, and otherwise pops.
    fn work(&mut self, random: &mut Random, steps: usize, percent: u32) -> Result<()> {
        for _ in 0..steps {
            let id = self.log.states();
            let near = id.saturating_sub(random.random_range(0..100));
            let entry =
                (random.random(), [near, near, NO_PARENT, random.random()][random.random_range(0..4)]);
            self.log.append(id as usize / 5 % WRITERS, id, &[entry])?;
            self.model.log.push(entry);
            if random.random_ratio(percent, 100) {
                let words = (0..random.random_range(0..60)).map(|_| random.random_range(0..5)).collect();
                let segment = Segment { states: random.random_range(0..9), words };
                let entry = QueueEntry { first_id: id, level: near, segment };
                self.model.queue.push_back(entry.clone());
                self.queue.push(entry)?;
            } else if self.takes_newest {
                assert_eq!(self.queue.pop_newest()?, self.model.queue.pop_back());
            } else {
                assert_eq!(self.queue.pop_oldest()?, self.model.queue.pop_front());
            }
            assert_eq!(self.queue.is_empty(), self.model.queue.is_empty());
        }
        assert_eq!(
            self.queue.states(),
            self.model.queue.iter().map(|entry| u64::from(entry.segment.states)).sum::<u64>()
        );
        Ok(())
    }

    fn save(&mut self) -> Result<Checkpoint> {
        let mut checkpoint = Checkpoint::begin(&self.storage);
        self.log.save(&mut checkpoint)?;
        self.queue.save(&mut checkpoint)?;
        Ok(checkpoint)
    }

    fn checkpoint(&mut self) -> Result<Model> {
        self.checkpoint_beside_older()?;
        Checkpoint::drop_older(&self.storage)?;
        Ok(self.model.clone())
    }

    fn checkpoint_beside_older(&mut self) -> Result<()> {
        self.checkpoints += 1;
        self.save()?.commit(self.checkpoints, Header::default(), &self.log.states())
    }

    /// Reads everything back.
    fn verify(&mut self) {
        let log: Vec<_> = (0..).map_while(|id| self.log.get(id).unwrap()).collect();
        assert!(log == self.model.log);
        let mut fingerprints = BTreeSet::new();
        let read = self.log.read_fingerprints(|some| {
            fingerprints.extend(some.iter().copied());
            Ok(())
        });
        assert!(read.is_ok() && fingerprints == log.iter().map(|link| link.0).collect());
        let queue: VecDeque<_> = std::iter::from_fn(|| self.queue.pop_oldest().unwrap()).collect();
        assert!(queue == std::mem::take(&mut self.model.queue));
    }
}

fn numbers(folder: &Path) -> Vec<u64> {
    layout::checkpoint_numbers(folder).unwrap()
}

fn recover(folder: &Path, model: &Model) {
    TestStores::resume(open(folder).unwrap(), 0, model).verify();
}

fn queue_files(folder: &Path) -> Vec<String> {
    names(folder).into_iter().filter(|name| name.starts_with("queue-")).collect()
}

/// A run that went on for a while after its only checkpoint.
fn abandoned_run(root: &Path) -> (PathBuf, Model) {
    let (mut run, mut random) = (TestStores::new(root, 0), random(5));
    run.work(&mut random, 70, 70).unwrap();
    let saved = run.checkpoint().unwrap();
    run.work(&mut random, 100, 50).unwrap();
    (run.folder(), saved)
}

#[test]
fn recovers_whatever_happened_since_with_any_budget() {
    const BUDGETS: [usize; 4] = [0, 10_000, 30_000, AMPLE];
    for seed in 0..16 {
        let root = tempfile::tempdir().unwrap();
        let (mut run, mut random) = (TestStores::new(root.path(), BUDGETS[seed % 4]), random(seed as u64));
        let mut saved = run.checkpoint().unwrap();
        for _ in 0..30 {
            let (steps, percent) = (random.random_range(0..150), random.random_range(10..90));
            run.takes_newest = seed >= 8;
            run.work(&mut random, steps, percent).unwrap();
            match random.random_range(0..6) {
                0 | 1 => saved = run.checkpoint().unwrap(),
                ending @ (2 | 3) => {
                    if ending == 2 {
                        // It ends inside a checkpoint.
                        run.save().unwrap();
                    }
                    let folder = run.folder();
                    drop(run);
                    let bytes = BUDGETS[random.random_range(0..4)];
                    run = TestStores::resume(open(&folder).unwrap(), bytes, &saved);
                }
                _ => {}
            }
        }
        run.verify();
        run.checkpoint().unwrap();
        assert_eq!(queue_files(&run.folder()), [""; 0]);
    }
}

#[test]
fn consumed_queue_files_are_removed() {
    let root = tempfile::tempdir().unwrap();
    let mut run = TestStores::new(root.path(), 10_000);
    run.work(&mut random(1), 500, 80).unwrap();
    assert!(queue_files(&run.folder()).len() > 10);
    run.verify();
    assert_eq!(queue_files(&run.folder()), [""; 0]);
}

#[test]
fn a_checkpoint_does_not_write_old_segments_again() {
    let root = tempfile::tempdir().unwrap();
    let (mut run, mut random) = (TestStores::new(root.path(), AMPLE), random(2));
    run.work(&mut random, 100, 100).unwrap();
    run.checkpoint().unwrap();
    run.work(&mut random, 10, 0).unwrap();
    run.work(&mut random, 1, 100).unwrap();
    run.checkpoint().unwrap();
    assert_eq!(queue_files(&run.folder()), ["queue-0", "queue-1"]);
    assert!(contents(&run.folder())["queue-1"].len() < 300);
}

#[test]
fn either_of_two_checkpoints_recovers() {
    for chosen in [1, 2] {
        let root = tempfile::tempdir().unwrap();
        let (mut run, mut random) = (TestStores::new(root.path(), 0), random(3));
        let mut models = Vec::new();
        for _ in [1, 2] {
            run.work(&mut random, 200, 60).unwrap();
            run.checkpoint_beside_older().unwrap();
            models.push(run.model.clone());
        }
        run.verify();
        let folder = run.folder();
        drop(run);
        assert_eq!(numbers(&folder), [1, 2]);
        assert_eq!(SavedCheckpoint::newest(&folder).unwrap().metadata::<u64>().unwrap(), 400);
        let mut run = TestStores::resume(
            SavedCheckpoint::numbered(&folder, chosen).unwrap().open().unwrap(),
            0,
            &models[chosen as usize - 1],
        );
        assert_eq!(numbers(&folder), [chosen]);
        run.verify();
        run.checkpoint().unwrap();
        assert_eq!(numbers(&folder), [chosen + 1]);
    }
}

#[test]
fn a_log_that_absorbs_another_has_the_states_of_both() {
    let root = tempfile::tempdir().unwrap();
    let [mut first, second] =
        [0, 1].map(|_| TraceLog::open(&Storage::new(root.path(), budget(0)), 1).unwrap());
    (0..500)
        .for_each(|id| [&first, &second][id as usize / 7 % 2].append(0, id, &[(id + 1, id / 2)]).unwrap());
    first.absorb(second).unwrap();
    assert!((0..).map_while(|id| first.get(id).unwrap()).eq((0..500).map(|id| (id + 1, id / 2))));
}

#[test]
fn damage_is_refused_or_harmless() {
    let root = tempfile::tempdir().unwrap();
    let (folder, saved) = abandoned_run(root.path());
    let intact = contents(&folder);
    let (mut refused, mut harmless) = (0, 0);
    for (name, bytes) in intact.iter().filter(|(name, _)| *name != "tlacheck-run") {
        let stride = if name == "checkpoint-1" { 1 } else { bytes.len() / 3 + 1 };
        let damaged = (0..bytes.len()).step_by(stride).flat_map(|at| {
            let mut flipped = bytes.clone();
            flipped[at] ^= 0x10;
            [flipped, bytes[..at].to_vec()]
        });
        for damaged in damaged {
            fs::write(folder.join(name), damaged).unwrap();
            let before = contents(&folder);
            match open(&folder) {
                Ok(recovery) => {
                    TestStores::resume(recovery, 0, &saved).verify();
                    intact.iter().for_each(|(name, bytes)| fs::write(folder.join(name), bytes).unwrap());
                    harmless += 1;
                }
                Err(StoreError::Damaged { path, .. } | StoreError::NewerFormat { path, .. }) => {
                    assert!(path.ends_with(name) && contents(&folder) == before);
                    refused += 1;
                }
                Err(error) => panic!("{name}: {error}"),
            }
        }
        fs::write(folder.join(name), bytes).unwrap();
    }
    assert!(refused > 2 * intact["checkpoint-1"].len() && harmless > 0);
}

#[test]
fn refusals_name_their_cause_and_change_nothing() {
    let root = tempfile::tempdir().unwrap();
    let (folder, _) = abandoned_run(root.path());
    let intact = contents(&folder);
    assert!(SavedCheckpoint::newest(&folder).unwrap().metadata::<u8>().is_err());
    assert!(contents(&folder) == intact);

    let refusal = || open(&folder).unwrap_err().to_string();
    fs::remove_file(folder.join("column-trace-parents")).unwrap();
    assert!(refusal().ends_with("column-trace-parents is damaged: the file is missing"));
    fs::write(folder.join("checkpoint-1"), b"TLACHECK\x03\0\0\0").unwrap();
    assert!(refusal().ends_with("has checkpoint format 3, which is newer than format 2 of this release"));
    fs::remove_file(folder.join("checkpoint-1")).unwrap();
    assert!(refusal().ends_with("has no checkpoint"));
}

#[test]
fn a_failed_write_leaves_the_last_checkpoint() {
    for obstacle in ["queue-0", "queue-3", "checkpoint-draft", "checkpoint-2"] {
        let root = tempfile::tempdir().unwrap();
        let mut run = TestStores::new(root.path(), 0);
        let saved = run.checkpoint().unwrap();
        let folder = run.folder();
        fs::create_dir(folder.join(obstacle)).unwrap();
        let failure = run.work(&mut random(4), 100, 90).and_then(|()| run.checkpoint());
        assert!(matches!(failure, Err(StoreError::Write { path, .. }) if path.ends_with(obstacle)));
        fs::remove_dir(folder.join(obstacle)).unwrap();
        drop(run);
        recover(&folder, &saved);
    }
}

#[test]
fn a_queue_that_lost_a_file_neither_ends_nor_is_saved() {
    let root = tempfile::tempdir().unwrap();
    let mut run = TestStores::new(root.path(), 0);
    run.work(&mut random(4), 100, 100).unwrap();
    fs::remove_file(run.folder().join("queue-2")).unwrap();
    let first = run.work(&mut random(4), 100, 0).unwrap_err();
    assert!(matches!(first, StoreError::Damaged { .. }));
    let commit = Checkpoint::begin(&run.storage).commit(1, Header::default(), &());
    // Whichever thread speaks first, it gives the first cause.
    assert_eq!(
        [run.queue.pop_oldest().unwrap_err(), commit.unwrap_err()].map(|it| it.to_string()),
        [0; 2].map(|_| first.to_string())
    );
}

/// These bytes follow the page on the format. They must stay readable for ever.
#[test]
fn format_1_is_read() {
    let u64s = |values: &[u64]| values.iter().flat_map(|value| value.to_le_bytes()).collect::<Vec<u8>>();
    let list = |bytes: &[u8]| [&u64s(&[bytes.len() as u64]), bytes].concat();
    let checksum = |bytes: &[u8]| crc32fast::hash(bytes).to_le_bytes();
    let extent = |bytes: &[u8]| [u64s(&[bytes.len() as u64]).as_slice(), &checksum(bytes)].concat();
    let root = tempfile::tempdir().unwrap();
    let write = |name: &str, bytes: &[u8]| fs::write(root.path().join(name), bytes).unwrap();

    let mut manifest =
        [b"TLACHECK\x01\0\0\0".to_vec(), u64s(&[7, 0]), list(b"Clock"), u64s(&[9, 3, 2, 1, 3])].concat();
    for (name, item_bytes, bytes) in [
        ("trace-fingerprints", 8, u64s(&[11, 12, 13])),
        ("trace-parents", 1, vec![1, 2, 0x80, 1]),
        ("trace-blocks", 8, u64s(&[0])),
    ] {
        manifest.extend([list(name.as_bytes()), u64s(&[item_bytes]), extent(&bytes)].concat());
        write(&format!("column-{name}"), &bytes);
    }
    let queue = b"\x02\0\0\0\x01\0\0\0\x05\0\0\0\x40\x2a\0\0\0".repeat(2);
    write("queue-4", &queue);
    manifest.extend([u64s(&[2, 1, 1, 4]), extent(&queue), list(&u64s(&[3]))].concat());
    manifest.extend(checksum(&manifest));
    write("checkpoint-7", &manifest);
    write("tlacheck-run", b"");

    let header = Header { spec: "Clock".to_owned(), generated: 9, distinct: 3, queued: 2, depth: 1 };
    assert_eq!(SavedCheckpoint::newest(root.path()).unwrap().header(), &header);
    let queue = VecDeque::from([QueueEntry {
        first_id: 0,
        level: 0,
        segment: Segment { states: 2, words: vec![42] },
    }]);
    recover(root.path(), &Model { log: vec![(11, NO_PARENT), (12, 0), (13, 64)], queue });
}
