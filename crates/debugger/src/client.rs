//! The connection to a client: messages of JSON, each after a header with its length.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::atomic::Ordering::SeqCst;
use std::time::Duration;

use crossbeam_channel::Sender;
use dapts::{IEvent, OutputEvent, OutputEventCategory, Request, Response, event};
use serde_json::{Value as Json, json};

use crate::error::RequestError;
use crate::link::{Input, Signals};

const MAX_HEADER_BYTES: u64 = 256;
const MAX_MESSAGE_BYTES: u64 = 64 << 20;

/// How many of the last lines of output wait for a client.
const MAX_WAITING_LINES: usize = 1000;

/// A client that reads nothing for this long is dropped, so that it cannot hold up the run's end.
const WRITE_TIMEOUT: Duration = Duration::from_secs(30);

/// Serves one client after another, until the debugger has ended.
pub(crate) fn listen(listener: &TcpListener, inputs: &Sender<Input>, signals: &Signals) -> Option<()> {
    for stream in listener.incoming().flatten() {
        let Ok(writer) = stream.try_clone() else { continue };
        inputs.send(Input::Connected(writer)).ok()?;
        let mut reader = BufReader::new(stream);
        while let Some(request) = read_request(&mut reader) {
            let is_urgent =
                ["pause", "terminate", "disconnect", "setBreakpoints"].contains(&&*request.command);
            inputs.send(Input::Request(request)).ok()?;
            signals.is_urgent.fetch_or(is_urgent, SeqCst);
        }
        let _ = reader.get_ref().shutdown(Shutdown::Both);
        inputs.send(Input::Closed).ok()?;
        signals.is_urgent.store(true, SeqCst);
    }
    None
}

/// Nothing at the end of the input, or if it is not of this protocol. The protocol has one header.
/// To allow no other keeps out HTTP, which any web page can send to a local port.
fn read_request(reader: &mut impl BufRead) -> Option<Request> {
    let mut line = || {
        let mut line = String::new();
        reader.by_ref().take(MAX_HEADER_BYTES).read_line(&mut line).ok().map(|_| line)
    };
    let length: u64 = line()?.strip_prefix("Content-Length:")?.trim().parse().ok()?;
    if line()? != "\r\n" || length > MAX_MESSAGE_BYTES {
        return None;
    }
    let mut body = Vec::new();
    reader.take(length).read_to_end(&mut body).ok()?;
    serde_json::from_slice(&body).ok()
}

#[derive(Default)]
pub(crate) struct Client {
    stream: Option<TcpStream>,
    sent: i64,
    /// It has asked to launch or to attach, and so hears of stops and output.
    is_attached: bool,
    waiting_output: VecDeque<OutputEvent>,
}

impl Client {
    pub(crate) fn connect(&mut self, stream: TcpStream) {
        // Without these it is only slower.
        let _ = stream.set_nodelay(true).and(stream.set_write_timeout(Some(WRITE_TIMEOUT)));
        (self.stream, self.sent, self.is_attached) = (Some(stream), 0, false);
    }

    pub(crate) fn attach(&mut self) {
        self.is_attached = true;
        while let Some(output) = self.waiting_output.pop_front() {
            self.event::<event::Output>(output);
        }
    }

    pub(crate) fn is_attached(&self) -> bool {
        self.is_attached
    }

    pub(crate) fn close(&mut self) {
        if let Some(stream) = self.stream.take() {
            let _ = stream.shutdown(Shutdown::Write);
        }
        self.is_attached = false;
    }

    pub(crate) fn respond(&mut self, request: &Request, answer: Result<Json, RequestError>) {
        let mut response = match answer {
            Ok(body) => json!(Response::new(request.seq, true, None, (!body.is_null()).then_some(body))),
            Err(error) => json!(Response::error(request.seq, Some(error.to_string()), None)),
        };
        response["command"] = json!(request.command);
        self.send("response", response);
    }

    pub(crate) fn event<E: IEvent>(&mut self, body: E::Body) {
        self.send("event", json!(dapts::Event::new(0, E::EVENT.to_owned(), body)));
    }

    pub(crate) fn print(&mut self, category: OutputEventCategory, line: &str) {
        let output =
            OutputEvent { category: Some(category), output: format!("{line}\n"), ..Default::default() };
        if self.is_attached {
            return self.event::<event::Output>(output);
        }
        if self.waiting_output.len() == MAX_WAITING_LINES {
            self.waiting_output.pop_front();
        }
        self.waiting_output.push_back(output);
    }

    fn send(&mut self, kind: &str, mut message: Json) {
        let Some(stream) = &mut self.stream else { return };
        self.sent += 1;
        (message["seq"], message["type"]) = (json!(self.sent), json!(kind));
        let body = message.to_string();
        if stream.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes()).is_err() {
            // The reading thread then reports the end of the connection.
            let _ = stream.shutdown(Shutdown::Both);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn command(text: &str) -> Option<String> {
        read_request(&mut text.as_bytes()).map(|request| request.command)
    }

    #[test]
    fn only_whole_messages_of_the_protocol_are_read() {
        let body = r#"{"seq":1,"type":"request","command":"threads"}"#;
        let message = format!("Content-Length: {}\r\n\r\n{body}", body.len());
        assert_eq!(command(&message).as_deref(), Some("threads"));
        assert_eq!(command(&message[..message.len() - 1]), None);
        assert_eq!(command(&format!("POST / HTTP/1.1\r\n{message}")), None);
        assert_eq!(command("Content-Length: 99999999999\r\n\r\n{}"), None);
    }
}
