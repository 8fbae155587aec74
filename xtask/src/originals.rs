//! `cargo xtask originals`: brings crates/semantic/src/originals.txt up to date.
//!
//! A module has a section in that file if its `module NAME` line is there. The first folder that has
//! the module gives its rows, and every folder adds checksums. The rest stays: the introduction, the
//! words that TLC has built in, and the checksums of versions that are in none of the folders.

use std::fs;
use std::path::{Path, PathBuf};

use crate::{Result, workspace};

const FILE: &str = "crates/semantic/src/originals.txt";
const SECTION_START: &str = "\nmodule ";
const CHECKSUMS: &str = "checksums";
const LINE_WIDTH: usize = 110;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Folders with TLC's standard modules and the community modules, the newest versions first
    #[arg(value_name = "DIR", required = true)]
    folders: Vec<PathBuf>,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let absolute =
        |folder: &PathBuf| folder.canonicalize().map_err(|error| format!("{}: {error}", folder.display()));
    let folders = arguments.folders.iter().map(absolute).collect::<std::result::Result<Vec<_>, _>>()?;
    let path = workspace::root().join(FILE);
    let old = fs::read_to_string(&path)?;
    let mut sections = old.split(SECTION_START);
    let mut new = sections.next().unwrap_or_default().to_owned();
    for section in sections {
        let (name, rows) = section.split_once('\n').unwrap_or((section, ""));
        let files =
            folders.iter().map(|folder| folder.join(format!("{name}.tla"))).filter(|file| file.is_file());
        let versions: Vec<String> = files.map(|file| facts(&file, &folders)).collect::<Result<_>>()?;
        if versions.is_empty() {
            println!("{name}: kept, as no folder has it");
        }
        new += &format!("{SECTION_START}{name}\n{}", updated(rows, &versions));
    }
    println!("{FILE} {}", if new == old { "is up to date" } else { "has changed" });
    Ok(fs::write(path, new)?)
}

/// The rows of the module in `file`, each on one line.
fn facts(file: &Path, folders: &[PathBuf]) -> Result<String> {
    let run = ["run", "--quiet", "--package", "tlacheck-semantic", "--example", "module_facts", "--"];
    let output = workspace::cargo().args(run).arg(file).args(folders).output()?;
    if !output.status.success() {
        return Err(
            format!("cannot read {}\n{}", file.display(), String::from_utf8_lossy(&output.stderr)).into()
        );
    }
    Ok(String::from_utf8(output.stdout)?)
}

/// The rows of a section that had `old`, given the facts about each version of its module.
fn updated(old: &str, versions: &[String]) -> String {
    let Some(newest) = versions.first() else { return old.to_owned() };
    let mut checksums: Vec<&str> = Vec::new();
    let all = versions.iter().map(String::as_str).chain([old]).flat_map(rows);
    for checksum in all.filter(|(key, _)| *key == CHECKSUMS).flat_map(|(_, items)| items) {
        if !checksums.contains(&checksum) {
            checksums.push(checksum);
        }
    }
    let others = rows(newest).filter(|(key, _)| *key != CHECKSUMS);
    others.chain([(CHECKSUMS, checksums)]).map(|(key, items)| wrapped(key, &items)).collect()
}

fn rows(text: &str) -> impl Iterator<Item = (&str, Vec<&str>)> {
    let rows = text.lines().filter_map(|line| line.split_once(' '));
    rows.map(|(key, items)| (key, items.split_whitespace().collect()))
}

/// Lines that each begin with `key`. There are none without items.
fn wrapped(key: &str, items: &[&str]) -> String {
    let mut lines: Vec<String> = Vec::new();
    for item in items {
        match lines.last_mut().filter(|line| line.len() + 1 + item.len() <= LINE_WIDTH) {
            Some(line) => *line += &format!(" {item}"),
            None => lines.push(format!("{key} {item}")),
        }
    }
    lines.into_iter().map(|line| line + "\n").collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_newest_version_gives_the_words_and_all_give_checksums() {
        let versions =
            ["extends \nnames M b\nchecksums 2 3\n", "names M c\nchecksums 3 4\n"].map(str::to_owned);
        assert_eq!(updated("names M a\nchecksums 1 2\n", &versions), "names M b\nchecksums 2 3 4 1\n");
        assert_eq!(updated("names M a\n", &[]), "names M a\n");
    }
}
