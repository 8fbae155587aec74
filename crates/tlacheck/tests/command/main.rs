//! End-to-end tests: the command as users run it, and the library. See tests/README.md.

mod cluster;
mod conformance;
mod debugger;
mod depth;
mod differ;
mod editors;
mod expectation;
mod files;
#[cfg(unix)]
mod interruption;
mod java;
mod kills;
mod library;
#[path = "../../../../specs/lru-cache/main.rs"]
mod lru_cache;
mod messages;
mod mistakes;
mod models;
mod pcal;
mod properties;
mod reasons;
mod recovery;
mod reductions;
mod repl;
mod simulation;
mod specs;
mod support;
mod symmetry;
mod traces;
mod usage;
mod workers;
