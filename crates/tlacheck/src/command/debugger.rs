//! `-debugger`: a check that an editor can stop and look into.

use std::ffi::OsStr;
use std::sync::Arc;

use tlacheck_checker::event::Event;
use tlacheck_checker::options::Options;
use tlacheck_debugger::{Debugger, DebuggerOptions, StartError};
use tlacheck_report::{Conclusion, verdict_sentence};

use super::flags::CheckFlags;
use super::properties::{NO_HALT, NO_SUSPEND};
use crate::event::Cancel;
use crate::model::Model;

/// The debugger of a check, if its flags ask for one.
pub(super) struct Debugging(Option<Debugger>);

impl Debugging {
    /// Makes the debugger the observer in `options`.
    pub(super) fn start(
        flags: &CheckFlags,
        model: &Model,
        options: &mut Options,
        cancel: &Cancel,
    ) -> Result<Debugging, StartError> {
        let Some(mut settings) = flags.debugger else { return Ok(Debugging(None)) };
        let properties = flags.library().properties();
        settings.suspends &= !properties.is_true(NO_SUSPEND);
        settings.halts &= !properties.is_true(NO_HALT);
        let builder = flags.model();
        let reload = move || builder.specification().ok();
        let debugger = Debugger::start(settings, &model.resolved, reload, Arc::clone(&cancel.flag))?;
        options.observer = Some(debugger.observer());
        // Most sessions are ended early, and each would leave a folder.
        options.checkpoint_on_cancel &= !settings.suspends;
        Ok(Debugging(Some(debugger)))
    }

    /// The line from which an editor takes the port. The slash is as Java writes an address.
    pub(super) fn announcement(&self) -> Option<String> {
        self.0.as_ref().map(|debugger| format!("Debugger is listening on /{}", debugger.address()))
    }

    pub(super) fn observe(&self, event: &Event) {
        if let (Some(debugger), Event::Printed(line)) = (&self.0, event) {
            debugger.print(line);
        }
    }

    pub(super) fn finish(self, conclusion: &Conclusion) {
        if let Some(debugger) = self.0 {
            debugger.print(verdict_sentence(&conclusion.summary.verdict));
            debugger.finish(conclusion.status as u8);
        }
    }
}

/// As in TLC, only its look tells the word after `-debugger` from the spec.
pub(super) fn is_settings(word: &OsStr) -> bool {
    let looks_like_one = |text: &str| text.contains(',') || text.starts_with("port=");
    word.to_str().is_some_and(|text| looks_like_one(text) || text.parse::<DebuggerOptions>().is_ok())
}
