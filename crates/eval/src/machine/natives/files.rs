//! Reading and writing the files that a specification names.

use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::path::Path;

use crate::value::{EvalResult, Heap, Value};

pub(super) fn read_bytes(heap: &Heap, file: Value) -> EvalResult<Vec<u8>> {
    let path = heap.text(file)?;
    // This machine repeats what the run has done, and a pipe can be read only once.
    if heap.skips_output && fs::metadata(path).is_ok_and(|it| !it.is_file()) {
        return Err(heap.fail(format!("Cannot read {path} again.")));
    }
    fs::read(path).map_err(|error| heap.fail(format!("Cannot read {path}: {error}.")))
}

/// The text of a data file, in any encoding and with any line ends that a module may have.
pub(super) fn read(heap: &Heap, file: Value) -> EvalResult<String> {
    Ok(tlacheck_syntax::decode(&read_bytes(heap, file)?).text)
}

/// A file that does not exist reads as empty.
pub(super) fn read_if_present(heap: &Heap, file: Value) -> EvalResult<String> {
    if Path::new(heap.text(file)?).exists() { read(heap, file) } else { Ok(String::new()) }
}

/// UTF-8 text with its line ends as they are.
pub(super) fn read_verbatim(heap: &Heap, file: Value) -> EvalResult<String> {
    let path = heap.text(file)?;
    let text = String::from_utf8(read_bytes(heap, file)?)
        .map_err(|error| heap.fail(format!("Cannot read {path}: {error}.")))?;
    Ok(text.strip_prefix('\u{feff}').map(str::to_owned).unwrap_or(text))
}

/// Also makes the file's folder. Like the other ways to write, it gives `TRUE`.
pub(super) fn replace(heap: &Heap, file: Value, contents: impl AsRef<[u8]>) -> EvalResult {
    write(heap, file, |path| {
        path.parent().map_or(Ok(()), fs::create_dir_all)?;
        fs::write(path, contents)
    })
}

pub(super) fn append(heap: &Heap, file: Value, text: &str) -> EvalResult {
    write_with(heap, file, OpenOptions::new().create(true).append(true), text)
}

pub(super) fn write_with(heap: &Heap, file: Value, options: &OpenOptions, text: &str) -> EvalResult {
    write(heap, file, |path| options.open(path)?.write_all(text.as_bytes()))
}

fn write(heap: &Heap, file: Value, action: impl FnOnce(&Path) -> io::Result<()>) -> EvalResult {
    let path = heap.text(file)?;
    if !heap.skips_output {
        action(Path::new(path)).map_err(|error| heap.fail(format!("Cannot write {path}: {error}.")))?;
    }
    Ok(Value::TRUE)
}
