//! Reading and writing the files that a specification names.

use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::path::Path;

use crate::value::{Heap, Outcome, Value};

pub(super) fn read(heap: &Heap, file: Value) -> Outcome<String> {
    let path = heap.text(file)?;
    let text =
        fs::read_to_string(path).map_err(|error| heap.fail(format!("Cannot read {path}: {error}.")))?;
    Ok(text.strip_prefix('\u{feff}').map(str::to_owned).unwrap_or(text))
}

/// A file that does not exist reads as empty.
pub(super) fn read_if_present(heap: &Heap, file: Value) -> Outcome<String> {
    if Path::new(heap.text(file)?).exists() { read(heap, file) } else { Ok(String::new()) }
}

/// Also makes the file's folder. Like the other ways to write, it gives `TRUE`.
pub(super) fn replace(heap: &Heap, file: Value, contents: impl AsRef<[u8]>) -> Outcome {
    write(heap, file, |path| {
        path.parent().map_or(Ok(()), fs::create_dir_all)?;
        fs::write(path, contents)
    })
}

pub(super) fn append(heap: &Heap, file: Value, text: &str) -> Outcome {
    write_with(heap, file, OpenOptions::new().create(true).append(true), text)
}

pub(super) fn write_with(heap: &Heap, file: Value, options: &OpenOptions, text: &str) -> Outcome {
    write(heap, file, |path| options.open(path)?.write_all(text.as_bytes()))
}

fn write(heap: &Heap, file: Value, action: impl FnOnce(&Path) -> io::Result<()>) -> Outcome {
    let path = heap.text(file)?;
    if !heap.skips_output {
        action(Path::new(path)).map_err(|error| heap.fail(format!("Cannot write {path}: {error}.")))?;
    }
    Ok(Value::TRUE)
}
