//! Who takes part in a search, and what they must have in common.

use std::path::{Path, PathBuf};
use std::time::Duration;

/// The members of a search, and which of them this process is.
pub struct Roster {
    pub(crate) hosts: Vec<String>,
    pub(crate) index: usize,
    pub(crate) secret: Vec<u8>,
    pub timeouts: Timeouts,
}

/// How long a member waits for the others.
#[derive(Clone, Copy, Debug)]
pub struct Timeouts {
    /// For all of them to connect.
    pub joining: Duration,
    /// For a sign of life from one that is connected.
    pub silence: Duration,
}

impl Default for Timeouts {
    fn default() -> Timeouts {
        Timeouts { joining: Duration::from_secs(60), silence: Duration::from_secs(15) }
    }
}

#[derive(Debug, thiserror::Error)]
pub enum RosterError {
    #[error("{}:{line}: `{host}` is not of the form host:port", path.display())]
    NotAnAddress { path: PathBuf, line: usize, host: String },
    #[error("{}:{line}: `{host}` is listed twice", path.display())]
    Repeated { path: PathBuf, line: usize, host: String },
    #[error("{} lists no host", path.display())]
    Empty { path: PathBuf },
    #[error("there is no process {index}: {} lists processes 0 to {last}", path.display())]
    NoSuchProcess { path: PathBuf, index: usize, last: usize },
}

impl Roster {
    /// `text` is that of the hosts file at `path`: a `host:port` a line, and comments from `#` on.
    pub fn parse(path: &Path, text: &str, index: usize, secret: &[u8]) -> Result<Roster, RosterError> {
        let (path, mut hosts) = (path.to_owned(), Vec::new());
        for (line, text) in (1..).zip(text.trim_start_matches('\u{feff}').lines()) {
            let host = text.split('#').next().unwrap_or_default().trim().to_owned();
            match () {
                () if host.is_empty() => {}
                () if !is_address(&host) => return Err(RosterError::NotAnAddress { path, line, host }),
                () if hosts.contains(&host) => return Err(RosterError::Repeated { path, line, host }),
                () => hosts.push(host),
            }
        }
        match hosts.len().checked_sub(1) {
            None => Err(RosterError::Empty { path }),
            Some(last) if index > last => Err(RosterError::NoSuchProcess { path, index, last }),
            Some(_) => Ok(Roster { hosts, index, secret: secret.to_vec(), timeouts: Timeouts::default() }),
        }
    }

    /// How messages refer to a member.
    pub(crate) fn name(&self, member: usize) -> String {
        format!("process {member} ({})", self.hosts[member])
    }
}

fn is_address(text: &str) -> bool {
    text.rsplit_once(':').is_some_and(|(host, port)| {
        !host.is_empty()
            && !host.contains(char::is_whitespace)
            && port.parse().is_ok_and(|port: u16| port != 0)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn hosts(text: &str, index: usize) -> Result<Vec<String>, RosterError> {
        Roster::parse(Path::new("hosts"), text, index, b"secret").map(|roster| roster.hosts)
    }

    #[test]
    fn comments_and_blank_lines_do_not_count() {
        assert_eq!(hosts("# rack 1\r\na:1 # first\r\n\r\n [::1]:2\r\n", 1).unwrap(), ["a:1", "[::1]:2"]);
    }

    #[test]
    fn a_fault_is_named_with_its_line() {
        for line in ["b", "b:", ":2", "b:0", "b:65536", "b c:2"] {
            let expected = format!("hosts:2: `{line}` is not of the form host:port");
            assert_eq!(hosts(&format!("a:1\n{line}"), 0).unwrap_err().to_string(), expected);
        }
        assert_eq!(hosts("a:1\n\na:1", 0).unwrap_err().to_string(), "hosts:3: `a:1` is listed twice");
        assert_eq!(hosts("# none", 0).unwrap_err().to_string(), "hosts lists no host");
        assert_eq!(
            hosts("a:1\nb:1", 2).unwrap_err().to_string(),
            "there is no process 2: hosts lists processes 0 to 1"
        );
    }
}
