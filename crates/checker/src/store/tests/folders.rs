use std::fs;

use super::*;
use crate::event::RunName;

fn checkpointed(runs_folder: &Path, spec: &str) -> (Storage, RunName) {
    let storage = Storage::new(runs_folder, budget(0));
    Checkpoint::begin(&storage)
        .commit(1, Header { spec: spec.to_owned(), ..Header::default() }, &())
        .unwrap();
    let name = storage.resumable().unwrap();
    (storage, name)
}

#[test]
fn a_finished_run_removes_what_it_made() {
    let root = tempfile::tempdir().unwrap();
    let (storage, _) = checkpointed(&root.path().join("deep/down"), "A");
    storage.discard();
    assert!(names(root.path()).is_empty() && storage.resumable().is_none());

    let storage = Storage::new(root.path(), budget(0));
    Column::open(&storage, "spilled").unwrap().extend_from_slice(&[0u8; 1000]).unwrap();
    assert!(names(root.path()).len() == 1 && storage.resumable().is_none());
    drop(storage);
    assert!(names(root.path()).is_empty());

    let (_, name) = checkpointed(&root.path().join("states"), "A");
    open(&name.folder).unwrap().resume(budget(0)).unwrap().discard();
    assert!(names(root.path()).is_empty());
}

#[test]
fn a_run_is_taken_once() {
    let root = tempfile::tempdir().unwrap();
    let (storage, name) = checkpointed(root.path(), "A");
    assert!(matches!(open(&name.folder), Err(StoreError::InUse { .. })));
    assert!(list_runs(root.path()).unwrap()[0].in_use);
    drop(storage);
    assert!(!list_runs(root.path()).unwrap()[0].in_use);
    let _first = open(&name.folder).unwrap();
    assert!(matches!(open(&name.folder), Err(StoreError::InUse { .. })));
}

#[test]
fn runs_are_found_by_id_folder_or_age() {
    let root = tempfile::tempdir().unwrap();
    let [old, new, other] = ["A", "A", "B"].map(|spec| checkpointed(root.path(), spec).1);
    let listed: Vec<RunName> = list_runs(root.path()).unwrap().into_iter().map(|run| run.name).collect();
    assert_eq!(listed, [other.clone(), new.clone(), old.clone()]);

    let find = |run: &str, spec: &str| find_run(root.path(), run, &[spec]);
    assert_eq!(find(&old.id, "A").unwrap(), old.folder);
    assert_eq!(find_run(Path::new("elsewhere"), old.folder.to_str().unwrap(), &["A"]).unwrap(), old.folder);
    assert_eq!(find("latest", "A").unwrap(), new.folder);
    assert!(matches!(find("latest", "C"), Err(StoreError::NoSuchRun { .. })));
    assert!(matches!(find("no-such-run", "A"), Err(StoreError::NoSuchRun { .. })));
    assert!(matches!(open(root.path()), Err(StoreError::NotARun { .. })));
}

#[test]
fn cleanup_spares_what_is_in_use_or_not_ours() {
    let root = tempfile::tempdir().unwrap();
    let (_running, busy) = checkpointed(root.path(), "A");
    let [idle, annotated] = ["A", "A"].map(|spec| checkpointed(root.path(), spec).1);
    fs::write(annotated.folder.join("notes.txt"), "mine").unwrap();
    let foreign = root.path().join("20-01-01-00-00-00");
    fs::create_dir(&foreign).unwrap();
    fs::write(foreign.join("queue-1"), "theirs").unwrap();

    let cleanup = clean_up(root.path()).unwrap();
    assert_eq!(
        (cleanup.removed, cleanup.in_use),
        (vec![idle.clone(), annotated.clone()], vec![busy.clone()])
    );
    assert!(!idle.folder.exists());
    assert_eq!(names(&annotated.folder), ["notes.txt"]);
    assert_eq!(names(&foreign), ["queue-1"]);
    assert_eq!(names(&busy.folder), ["checkpoint-1", "tlacheck-run"]);
}

#[test]
fn a_folder_that_cannot_be_made_is_an_error() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let storage = Storage::new(file.path(), budget(0));
    assert!(matches!(Scratch::<u8>::zeroed(&storage, 1), Err(StoreError::Write { .. })));
    let fingerprints: Vec<u64> = (1..1000).map(|index| index << 54).collect();
    assert!(matches!(
        SeenSet::new(&storage, 1, 0).unwrap().restore(&fingerprints),
        Err(StoreError::Write { .. })
    ));
}
