//! Loads small specifications and compares what comes out with snapshots.

mod configuration;
mod fixture;
mod levels;
mod modules;
mod names;
mod print;
mod scale;
mod words;
