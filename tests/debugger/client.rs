//! A small DAP client, for the tests and the benchmark. It panics if the adapter falls silent.

use serde_json::{Value, json};
use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

const PATIENCE: Duration = Duration::from_secs(120);

pub struct Client {
    pub process: Child,
    messages: Receiver<(Vec<u8>, Instant)>,
    /// When the last byte of the last message came.
    pub heard: Instant,
    /// The events that have come and have not been asked for.
    pub events: VecDeque<Value>,
    sent: i64,
}

pub fn read_message(input: &mut impl BufRead) -> Option<Vec<u8>> {
    let mut header = String::new();
    input.read_line(&mut header).ok()?;
    let length: usize =
        header.strip_prefix("Content-Length: ")?.strip_suffix("\r\n")?.parse().ok()?;
    input.read_line(&mut header).ok()?;
    let mut body = vec![0; length];
    input.read_exact(&mut body).ok().map(|()| body)
}

impl Client {
    /// Starts `command`, which is `segue dap`.
    pub fn start(command: &mut Command) -> Client {
        let mut process = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut output, (sender, messages)) =
            (BufReader::new(process.stdout.take().unwrap()), channel());
        std::thread::spawn(move || {
            std::iter::from_fn(|| read_message(&mut output))
                .try_for_each(|it| sender.send((it, Instant::now())))
        });
        Client { process, messages, heard: Instant::now(), events: VecDeque::new(), sent: 0 }
    }

    /// Initializes, launches `program` with more `arguments`, and lets it run to one of `lines`.
    pub fn launch(&mut self, program: &Path, mut arguments: Value, lines: &[u32]) {
        self.ask("initialize", json!({"adapterID": "segue"}));
        arguments["program"] = json!(program);
        self.ask("launch", arguments);
        let breakpoints: Value = lines.iter().map(|line| json!({"line": line})).collect();
        self.ask(
            "setBreakpoints",
            json!({"source": {"path": program}, "breakpoints": breakpoints}),
        );
        self.ask("configurationDone", json!({}));
    }

    fn receive(&mut self) -> Value {
        let message = self.messages.recv_timeout(PATIENCE);
        let silent = |why| panic!("{why}, {:?} after {:?}", self.heard.elapsed(), self.events);
        let (body, heard) = message.unwrap_or_else(silent);
        self.heard = heard;
        serde_json::from_slice(&body).unwrap()
    }

    /// Sends `bytes` as they are, and gives the next response.
    pub fn exchange(&mut self, bytes: &[u8]) -> Value {
        self.process.stdin.as_ref().unwrap().write_all(bytes).unwrap();
        loop {
            match self.receive() {
                event if event["type"] == "event" => self.events.push_back(event),
                response => return response,
            }
        }
    }

    pub fn request(&mut self, command: &str, arguments: Value) -> Value {
        self.sent += 1;
        let request = json!({"seq": self.sent, "type": "request", "command": command, "arguments": arguments});
        let text = request.to_string();
        self.exchange(format!("Content-Length: {}\r\n\r\n{text}", text.len()).as_bytes())
    }

    /// The body of the response to a request that must succeed.
    #[track_caller]
    pub fn ask(&mut self, command: &str, arguments: Value) -> Value {
        let mut response = self.request(command, arguments);
        assert_eq!(response["success"], true, "{response}");
        response["body"].take()
    }

    /// The body of the first event with this name that has not been asked for.
    pub fn event(&mut self, name: &str) -> Value {
        loop {
            if let Some(at) = self.events.iter().position(|event| event["event"] == name) {
                return self.events.remove(at).unwrap()["body"].take();
            }
            let event = self.receive();
            assert!(event["event"] != "terminated" || name == "terminated", "{:?}", self.events);
            self.events.push_back(event);
        }
    }

    /// Moves the running thread, and gives the event of its next stop.
    pub fn go(&mut self, command: &str) -> Value {
        self.ask(command, json!({"threadId": 1}));
        self.event("stopped")
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}
