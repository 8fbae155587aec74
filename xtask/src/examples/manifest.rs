//! The `manifest.json` files of tlaplus/Examples.

use std::fs;
use std::path::Path;

use serde::Deserialize;

use crate::Result;

#[derive(Deserialize)]
struct Manifest {
    modules: Vec<Module>,
}

#[derive(Deserialize)]
struct Module {
    path: String,
    models: Vec<Model>,
}

/// A configuration, with what TLC made of it. Paths start at the top of the checkout.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Model {
    #[serde(skip)]
    pub(super) module: String,
    pub(super) path: String,
    runtime: String,
    pub(super) mode: Mode,
    pub(super) result: String,
    pub(super) workers: Option<u32>,
    pub(super) distinct_states: Option<u64>,
    pub(super) total_states: Option<u64>,
    pub(super) state_depth: Option<u64>,
}

#[derive(Deserialize, PartialEq, Eq)]
#[serde(rename_all = "camelCase", rename_all_fields = "camelCase")]
pub(super) enum Mode {
    #[serde(rename = "exhaustive search")]
    Exhaustive,
    Simulate {
        trace_count: u64,
    },
    Generate,
    Symbolic,
}

impl Model {
    /// The recorded run time, if there is one.
    pub(super) fn seconds(&self) -> Option<u64> {
        self.runtime.split(':').try_fold(0, |total, part| Some(total * 60 + part.parse::<u64>().ok()?))
    }

    /// The exit code for the recorded result, if there is one.
    pub(super) fn exit_code(&self) -> Option<i32> {
        match self.result.as_str() {
            "success" => Some(0),
            "assumption failure" => Some(10),
            "deadlock failure" => Some(11),
            "safety failure" => Some(12),
            "liveness failure" => Some(13),
            _ => None,
        }
    }
}

/// All models of a checkout, in the order of their paths.
pub(super) fn models(checkout: &Path) -> Result<Vec<Model>> {
    let folder = checkout.join("specifications");
    let mut models = Vec::new();
    for entry in fs::read_dir(&folder).map_err(|error| format!("{}: {error}", folder.display()))? {
        let path = entry?.path().join("manifest.json");
        if path.exists() {
            models.extend(
                parse(&fs::read_to_string(&path)?).map_err(|error| format!("{}: {error}", path.display()))?,
            );
        }
    }
    models.sort_by(|one, other| one.path.cmp(&other.path));
    Ok(models)
}

pub(super) fn parse(text: &str) -> serde_json::Result<Vec<Model>> {
    let of_module = |Module { path, models }| {
        models.into_iter().map(move |model| Model { module: path.clone(), ..model })
    };
    Ok(serde_json::from_str::<Manifest>(text)?.modules.into_iter().flat_map(of_module).collect())
}
