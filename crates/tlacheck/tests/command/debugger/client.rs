//! Just enough of a client.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::thread::JoinHandle;
use std::time::Duration;

use serde_json::{Value as Json, json};

use crate::support::{Output, Sandbox};

/// The command, once it listens. It is killed if the test fails.
pub(super) struct Debuggee {
    child: Child,
    output: Option<JoinHandle<String>>,
    pub(super) port: u16,
    pub(super) folder: PathBuf,
}

impl Debuggee {
    pub(super) fn start(mut command: Command) -> Debuggee {
        let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
        let (mut stdout, mut text) = (BufReader::new(child.stdout.take().unwrap()), String::new());
        let port = loop {
            let start = text.len();
            assert_ne!(stdout.read_line(&mut text).unwrap(), 0, "it never listens:\n{text}");
            if let Some(port) = text[start..].strip_prefix("Debugger is listening on /127.0.0.1:") {
                break port.trim().parse().unwrap();
            }
        };
        let output = std::thread::spawn(move || stdout.read_to_string(&mut text).map(|_| text).unwrap());
        Debuggee { child, output: Some(output), port, folder: command.get_current_dir().unwrap().to_owned() }
    }

    pub(super) fn connect(&self) -> TcpStream {
        let stream = TcpStream::connect(("127.0.0.1", self.port)).unwrap();
        // A debugger that hangs fails its test.
        stream.set_read_timeout(Some(Duration::from_secs(120))).and(stream.set_nodelay(true)).unwrap();
        stream
    }

    #[cfg(unix)]
    pub(super) fn interrupt(&self) {
        assert!(
            Command::new("kill").args(["-INT", &self.child.id().to_string()]).status().unwrap().success()
        );
    }

    pub(super) fn wait(&mut self) -> Output {
        let code = self.child.wait().unwrap().code();
        Output { code, text: self.output.take().unwrap().join().unwrap() }
    }
}

impl Drop for Debuggee {
    fn drop(&mut self) {
        let _ = self.child.kill().and(self.child.wait());
    }
}

pub(super) struct Client {
    pub(super) debuggee: Debuggee,
    stream: BufReader<TcpStream>,
    events: VecDeque<Json>,
    pub(super) capabilities: Json,
    /// The body of the last `stopped` event.
    pub(super) stop: Json,
    pub(super) console: String,
}

impl Client {
    /// Debugs `M`, and waits for the first stop.
    pub(super) fn debug(sandbox: &Sandbox, flags: &str) -> Client {
        Client::attach(Debuggee::start(sandbox.command(&format!("-debugger port=0 M {flags}")))).stopped()
    }

    pub(super) fn attach(debuggee: Debuggee) -> Client {
        let (stream, (events, capabilities, stop, console)) =
            (BufReader::new(debuggee.connect()), Default::default());
        let mut client = Client { debuggee, stream, events, capabilities, stop, console };
        client.capabilities = client.ask("initialize", json!({ "adapterID": "tlaplus" }));
        client.event("initialized");
        client.ask("launch", json!({}));
        client
    }

    pub(super) fn stopped(mut self) -> Client {
        self.wait_for_stop();
        self
    }

    fn receive(&mut self) -> Json {
        let mut header = String::new();
        self.stream.read_line(&mut header).and(self.stream.read_line(&mut String::new())).unwrap();
        let length = header.strip_prefix("Content-Length: ").expect("the debugger sends more");
        let mut body = vec![0; length.trim().parse().unwrap()];
        self.stream.read_exact(&mut body).unwrap();
        serde_json::from_slice(&body).unwrap()
    }

    /// The whole response.
    pub(super) fn request(&mut self, command: &str, arguments: Json) -> Json {
        let body =
            json!({ "seq": 1, "type": "request", "command": command, "arguments": arguments }).to_string();
        self.stream
            .get_mut()
            .write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())
            .unwrap();
        loop {
            match self.receive() {
                message if message["type"] == "response" => return message,
                event => self.events.push_back(event),
            }
        }
    }

    #[track_caller]
    pub(super) fn ask(&mut self, command: &str, arguments: Json) -> Json {
        let mut response = self.request(command, arguments);
        assert!(response["success"] == true && response["command"] == command, "{response}");
        response["body"].take()
    }

    /// Only output may come before it.
    #[track_caller]
    pub(super) fn event(&mut self, name: &str) -> Json {
        loop {
            let mut event = self.events.pop_front().unwrap_or_else(|| self.receive());
            if event["event"] != "output" {
                assert_eq!(event["event"], name, "{event}\n{}", self.console);
                return event["body"].take();
            }
            self.console += event["body"]["output"].as_str().unwrap();
        }
    }

    /// Returns the place.
    #[track_caller]
    pub(super) fn wait_for_stop(&mut self) -> String {
        self.stop = self.event("stopped");
        self.place()
    }

    /// Sends `continue`, `next` or the like, and returns the place of the next stop.
    #[track_caller]
    pub(super) fn go(&mut self, command: &str) -> String {
        self.ask(command, json!({ "threadId": 0 }));
        self.wait_for_stop()
    }

    /// Sends a command after which the run ends without another stop.
    #[track_caller]
    pub(super) fn end(mut self, command: &str) -> Output {
        self.ask(command, json!({ "threadId": 0 }));
        let code = self.event("exited")["exitCode"].as_i64().unwrap();
        self.event("terminated");
        let output = self.debuggee.wait();
        output.exits(code as i32);
        output
    }

    /// Replaces the breakpoints of a file, and returns the answers.
    pub(super) fn break_in(&mut self, file: &str, breakpoints: Json) -> Json {
        let source = json!({ "name": file, "path": self.debuggee.folder.join(file) });
        self.ask("setBreakpoints", json!({ "source": source, "breakpoints": breakpoints }))["breakpoints"]
            .take()
    }

    pub(super) fn break_at(&mut self, breakpoint: Json) -> Json {
        self.break_in("M.tla", json!([breakpoint]))[0].take()
    }

    pub(super) fn clear(&mut self) {
        self.break_in("M.tla", json!([]));
        self.ask("setExceptionBreakpoints", json!({ "filters": [] }));
    }

    /// Makes it the only filter.
    pub(super) fn filter(&mut self, id: &str, condition: &str) {
        let options = json!([{ "filterId": id, "condition": condition }]);
        let answer = self.ask("setExceptionBreakpoints", json!({ "filters": [], "filterOptions": options }));
        assert_eq!(answer["breakpoints"][0]["verified"], true, "{answer}");
    }

    pub(super) fn frames(&mut self) -> Vec<Json> {
        self.ask("stackTrace", json!({ "threadId": 0 }))["stackFrames"].as_array().unwrap().clone()
    }

    /// `Name:line` for an operator, and the number and the action for a state.
    pub(super) fn stack(&mut self) -> Vec<String> {
        let describe = |frame: &Json| match frame["name"].as_str().unwrap() {
            name if name.contains('<') => short(name),
            name => format!("{name}:{}", frame["line"]),
        };
        self.frames().iter().map(describe).collect()
    }

    /// The first line of the innermost frame's text.
    pub(super) fn place(&mut self) -> String {
        let frame = self.frames().remove(0);
        let Some(path) = frame["source"]["path"].as_str() else {
            return frame["name"].as_str().unwrap().to_owned();
        };
        let number = |name: &str| frame[name].as_u64().unwrap() as usize - 1;
        let text = std::fs::read_to_string(path).unwrap();
        let line = text.lines().nth(number("line")).unwrap();
        let end = if number("endLine") == number("line") { number("endColumn") } else { line.len() };
        line[number("column")..end].to_owned()
    }

    pub(super) fn children(&mut self, parent: &Json) -> Vec<Json> {
        let arguments = json!({ "variablesReference": parent["variablesReference"] });
        self.ask("variables", arguments)["variables"].as_array().unwrap().clone()
    }

    /// The frames count from 1.
    #[track_caller]
    pub(super) fn variables(&mut self, frame: u64, scope: &str) -> Vec<Json> {
        let scopes = self.ask("scopes", json!({ "frameId": frame }));
        let found = scopes["scopes"].as_array().unwrap().iter().find(|it| it["name"] == scope);
        self.children(found.unwrap_or_else(|| panic!("no scope {scope} in {scopes}")))
    }

    #[track_caller]
    pub(super) fn scope(&mut self, frame: u64, scope: &str) -> String {
        listed(&self.variables(frame, scope))
    }

    /// The value, or `error: ` and the message.
    pub(super) fn watch(&mut self, frame: u64, expression: &str) -> String {
        let answer = self
            .request("evaluate", json!({ "expression": expression, "frameId": frame, "context": "watch" }));
        match answer["body"]["result"].as_str() {
            Some(value) => value.to_owned(),
            None => format!("error: {}", answer["message"].as_str().unwrap()),
        }
    }
}

/// Without the place of an action.
fn short(name: &str) -> String {
    name.split_once(" line ").map_or(name.to_owned(), |(action, _)| format!("{action}>"))
}

pub(super) fn listed(variables: &[Json]) -> String {
    let pair =
        |it: &Json| format!("{} = {}", short(it["name"].as_str().unwrap()), it["value"].as_str().unwrap());
    variables.iter().map(pair).collect::<Vec<_>>().join("; ")
}
