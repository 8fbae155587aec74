//! The settings that follow `-debugger`.

use std::str::FromStr;

/// Where editors look for a debugger that they have not started.
const DEFAULT_PORT: u16 = 4712;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DebuggerOptions {
    /// With 0, the system chooses.
    pub port: u16,
    /// Wait for a client before the first evaluation.
    pub suspends: bool,
    /// Stop at violations and errors, unless the client turns that off.
    pub halts: bool,
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum OptionError {
    #[error("`{0}` is no port from 0 to 65535")]
    Port(String),
    #[error("`{0}` is none of port=N, nosuspend and nohalt")]
    Unknown(String),
}

impl FromStr for DebuggerOptions {
    type Err = OptionError;

    fn from_str(text: &str) -> Result<DebuggerOptions, OptionError> {
        let mut options = DebuggerOptions { port: DEFAULT_PORT, suspends: true, halts: true };
        for setting in text.split(',').filter(|setting| !setting.is_empty()) {
            match setting.to_ascii_lowercase().as_str() {
                word @ ("suspend" | "nosuspend") => options.suspends = word == "suspend",
                word @ ("halt" | "nohalt") => options.halts = word == "halt",
                word => {
                    let port = word.strip_prefix("port=").ok_or(OptionError::Unknown(setting.to_owned()))?;
                    options.port = port.parse().map_err(|_| OptionError::Port(port.to_owned()))?;
                }
            }
        }
        Ok(options)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn settings_come_in_any_order() {
        assert_eq!("".parse(), Ok(DebuggerOptions { port: 4712, suspends: true, halts: true }));
        assert_eq!(
            "nohalt,port=0,NoSuspend".parse(),
            Ok(DebuggerOptions { port: 0, suspends: false, halts: false })
        );
        assert_eq!("port=70000".parse::<DebuggerOptions>(), Err(OptionError::Port("70000".to_owned())));
        assert_eq!("wait".parse::<DebuggerOptions>(), Err(OptionError::Unknown("wait".to_owned())));
    }
}
