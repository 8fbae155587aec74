//! End-to-end tests: the command as users run it, and the library. See tests/README.md.

mod cluster;
mod depth;
mod differ;
mod expectation;
mod files;
#[cfg(unix)]
mod interruption;
mod kills;
mod library;
mod messages;
mod models;
mod pcal;
mod recovery;
mod repl;
mod simulation;
mod specs;
mod support;
mod usage;
mod workers;
