use rand::Rng;

use super::*;

#[test]
fn a_column_agrees_with_a_vector() {
    for bytes in [0, 5_000, 100_000, AMPLE] {
        let root = tempfile::tempdir().unwrap();
        let storage = Storage::new(root.path(), budget(bytes));
        let mut column = Column::<[u32; 3]>::open(&storage, "triples").unwrap();
        let (mut model, mut random) = (Vec::new(), random(1));
        for _ in 0..300 {
            let items: Vec<[u32; 3]> = (0..random.random_range(0..100)).map(|_| random.random()).collect();
            match random.random() {
                true => column.extend_from_slice(&items).unwrap(),
                false => items.iter().for_each(|&item| column.push(item).unwrap()),
            }
            model.extend(items);
            assert_eq!(column.len(), model.len());
            if random.random_ratio(1, 10) {
                assert!(column.as_slice().unwrap() == model);
            }
        }
        assert_eq!(names(root.path()).is_empty(), bytes == AMPLE);
    }
}

#[test]
fn scratch_starts_as_zeros_in_memory_and_on_disk() {
    for (bytes, len) in [(0, 0), (0, 3), (0, 100_000), (AMPLE, 3), (AMPLE, 100_000)] {
        let root = tempfile::tempdir().unwrap();
        let storage = Storage::new(root.path(), budget(bytes));
        let mut scratch = Scratch::<u64>::zeroed(&storage, len).unwrap();
        assert!(*scratch == vec![0; len]);
        scratch.fill(2);
        assert_eq!(scratch.iter().sum::<u64>(), 2 * len as u64);
        assert_eq!(names(root.path()).is_empty(), 8 * len <= bytes);
    }
}

#[test]
fn dropped_arrays_give_their_memory_back() {
    let root = tempfile::tempdir().unwrap();
    let storage = Storage::new(root.path(), budget(1000));
    for _ in 0..3 {
        Scratch::<u8>::zeroed(&storage, 900).unwrap();
    }
    assert!(names(root.path()).is_empty());
}

#[test]
fn rising_parents_take_a_byte_each() {
    let root = tempfile::tempdir().unwrap();
    let storage = Storage::new(root.path(), budget(AMPLE));
    let log = TraceLog::open(&storage, 1).unwrap();
    (0..64_000).for_each(|id| log.append(0, id, &[(id + 1, id / 3)]).unwrap());
    log.save(&mut Checkpoint::begin(&storage)).unwrap();
    let size = contents(&storage.name().unwrap().folder)["column-trace-parents"].len();
    assert!((64_000..=66_000).contains(&size));
}
