//! End-to-end tests: the command as users run it, and the library. See tests/README.md.

mod expectation;
mod models;
mod support;
mod usage;
