//! What an editor sees of a program over DAP.

use super::client::Client;
use super::folder_with;
use crate::support::{project, segue};
use serde_json::{Value, json};
use tempfile::TempDir;

/// A client whose adapter keeps its snapshots in `folder`.
pub fn connect(folder: &TempDir) -> Client {
    Client::start(segue().arg("dap").env("SEGUE_RUNTIME_DIR", folder.path().join("live")))
}

/// A session that has stopped in `source`, at one of `lines` or at an error.
pub fn stopped(source: &str, lines: &[u32]) -> (Client, TempDir) {
    let folder = folder_with(source);
    let mut client = connect(&folder);
    client.launch(&folder.path().join("main.scm"), json!({}), lines);
    client.event("stopped");
    (client, folder)
}

fn fixture(name: &str) -> String {
    std::fs::read_to_string(project("tests/debug").join(name)).unwrap()
}

fn column(list: &Value, key: &str) -> Vec<String> {
    let text = |it: &Value| it[key].as_str().map_or(it[key].to_string(), Into::into);
    list.as_array().unwrap().iter().map(text).collect()
}

impl Client {
    pub fn stack(&mut self, thread: &Value) -> Value {
        self.ask("stackTrace", json!({"threadId": thread}))["stackFrames"].take()
    }

    pub fn top(&mut self) -> Value {
        self.ask("stackTrace", json!({"threadId": 1, "levels": 1}))["stackFrames"][0].take()
    }

    pub fn evaluate(&mut self, text: &str, context: &str) -> Value {
        let frame = self.top()["id"].take();
        self.ask("evaluate", json!({"expression": text, "frameId": frame, "context": context}))
    }

    pub fn scope(&mut self, name: &str) -> Value {
        let frame = self.top()["id"].take();
        let scopes = self.ask("scopes", json!({"frameId": frame}));
        scopes["scopes"].as_array().unwrap().iter().find(|it| it["name"] == name).unwrap().clone()
    }

    pub fn children(&mut self, parent: &Value) -> Value {
        let arguments = json!({"variablesReference": parent["variablesReference"]});
        self.ask("variables", arguments)["variables"].take()
    }

    pub fn child(&mut self, parent: &Value, name: &str) -> Value {
        let children = self.children(parent);
        children.as_array().unwrap().iter().find(|it| it["name"] == name).expect(name).clone()
    }

    pub fn output(&mut self) -> String {
        self.event("terminated");
        let output = self.events.iter().filter(|event| event["event"] == "output");
        output.map(|event| event["body"]["output"].as_str().unwrap()).collect()
    }
}

#[test]
fn the_chain_shows_every_status_and_looking_promotes_nothing() {
    let (mut client, _folder) = stopped(&fixture("chain.scm"), &[10]);
    assert_eq!(client.top()["line"], 10);
    let locals = client.scope("Locals");
    assert_eq!(client.child(&locals, "n")["value"], "21");
    let before = client.ask("segue/continuations", json!({}));
    assert_eq!(before["current"], json!([4, 3, 2]));
    let describe = |it: &Value| {
        let places = ["capturedAt", "promotedAt", "shotAt"].map(|key| it[key]["line"].clone());
        json!([it["status"], places, it["context"]])
    };
    assert_eq!(
        before["records"].as_array().unwrap().iter().map(describe).collect::<Value>(),
        json!([
            ["shot", [13, null, 13], null],
            ["promoted", [14, 17, null], "(+ 1 □)"],
            ["multi-shot", [17, null, null], "(+ 10 □)"],
            ["one-shot", [19, null, null], "(+ 100 □)"],
        ])
    );
    for context in ["watch", "repl"] {
        assert_eq!(client.evaluate("(call/cc (lambda (k) (k n)))", context)["result"], "21");
        let after = client.ask("segue/continuations", Value::Null);
        for key in ["id", "status"] {
            assert_eq!(column(&after["records"], key), column(&before["records"], key));
        }
    }
    client.ask("continue", json!({"threadId": 1}));
    assert_eq!(client.output(), "1153\n");
    assert_eq!(client.event("exited")["exitCode"], 0);
}

#[test]
fn the_stack_shows_records_and_a_continuation_unfolds() {
    let (mut client, _folder) = stopped(&fixture("chain.scm"), &[10]);
    let names = column(&client.stack(&json!(1)), "name");
    assert_eq!(
        names[..3],
        ["innermost", "lambda in main", "continuation 4: one-shot, from call/1cc"]
    );
    let kept = client.evaluate("kept", "hover");
    assert_eq!(client.child(&kept, "status")["value"], "promoted");
    let context = client.child(&kept, "context");
    assert_eq!(column(&client.children(&context), "value"), ["(+ 1 □)", "(write □)"]);
    let scope = client.scope("Continuation");
    assert_eq!(client.child(&scope, "chain")["indexedVariables"], 3);
}

#[test]
fn a_second_shot_leads_back_to_the_first() {
    let (mut client, _folder) = stopped(&fixture("shot-twice.scm"), &[]);
    assert_eq!(client.ask("exceptionInfo", json!({"threadId": 1}))["exceptionId"], "second shot");
    let id = client.ask("segue/continuations", json!({}))["secondShot"].take();
    let refusal = client.request("segue/goto", json!({"id": id, "moment": "promoted"}));
    assert_eq!(refusal["message"], "continuation 1 is not promoted anywhere in the recorded run");
    for (moment, line, queued) in [("captured", 15, "0"), ("shot", 12, "1")] {
        client.ask("segue/goto", json!({"id": id, "moment": moment}));
        assert_eq!(client.event("continued")["allThreadsContinued"], true);
        assert_eq!(client.event("stopped")["reason"], "goto");
        assert_eq!(client.top()["line"], line);
        assert_eq!(client.evaluate("(length ready)", "watch")["result"], queued);
    }
    assert_eq!(client.go("continue")["reason"], "exception");
    client.ask("continue", json!({"threadId": 1}));
    assert!(client.output().starts_with("before\nafter\nerror: attempt to enter"));
    assert_eq!(client.event("exited")["exitCode"], 70);
}

#[test]
fn values_unfold_by_page_and_round_cycles_and_can_be_set() {
    let source = "(define-record-type point (make-point x) point? (x x))
        (define (f big ring p)
          (write (list (list-ref big 99998) (x p))))
        (f (iota 100000) (let ((l (list 1))) (set-cdr! l l) l) (make-point 3))";
    let (mut client, _folder) = stopped(source, &[3]);
    let locals = client.scope("Locals");
    let big = client.child(&locals, "big");
    assert_eq!(big["indexedVariables"], 100_000);
    let page =
        json!({"variablesReference": big["variablesReference"], "start": 99_998, "count": 5});
    assert_eq!(column(&client.ask("variables", page)["variables"], "value"), ["99998", "99999"]);
    let ring = (0..3).fold(client.child(&locals, "ring"), |at, _| client.child(&at, "cdr"));
    assert_eq!(ring["value"], "#0=(1 . #0#)");
    for (parent, name) in [(big, "99998"), (client.child(&locals, "p"), "x")] {
        let reference = &parent["variablesReference"];
        let set = json!({"variablesReference": reference, "name": name, "value": "(x p)"});
        assert_eq!(client.ask("setVariable", set)["value"], "3");
    }
    client.ask("continue", json!({"threadId": 1}));
    assert_eq!(client.output(), "(3 3)");
}

#[test]
fn waiting_threads_have_names_stacks_and_variables() {
    let source = "(import (segue) (segue threads))
        (define (work n) (yield) n)
        (run-threads (lambda ()
          (spawn 'first (lambda () (work 1)))
          (spawn 'second (lambda () (work 2)))
          (yield)
          (newline)))";
    let (mut client, _folder) = stopped(source, &[7]);
    let threads = client.ask("threads", json!({}))["threads"].take();
    let names = column(&threads, "name");
    let second = names.iter().position(|it| it == "thread second").expect("it is listed");
    let thread = &threads[second]["id"];
    let stack = client.stack(thread);
    let frame = stack.as_array().unwrap().iter().find(|it| it["name"] == "work").unwrap();
    let watch = json!({"expression": "(* n 10)", "frameId": frame["id"]});
    assert_eq!(client.ask("evaluate", watch)["result"], "20");
    client.ask("setBreakpoints", json!({"source": frame["source"], "breakpoints": []}));
    client.ask("next", json!({"threadId": thread}));
    client.event("stopped");
    assert_eq!(client.evaluate("n", "watch")["result"], "2");
}

#[test]
fn a_tight_loop_can_be_paused_and_given_a_breakpoint() {
    let folder = folder_with("(display 'go)\n(let loop ((i 0))\n  (loop (+ i 1)))");
    let (mut client, path) = (connect(&folder), folder.path().join("main.scm"));
    client.launch(&path, json!({}), &[]);
    assert_eq!(client.event("output")["output"], "go");
    assert_eq!(client.request("stackTrace", json!({"threadId": 1}))["message"], "notStopped");
    assert_eq!(client.go("pause")["reason"], "pause");
    client.ask("continue", json!({"threadId": 1}));
    let breakpoints = json!([{"line": 3, "hitCondition": "2", "condition": "(odd? i)"}]);
    client.ask("setBreakpoints", json!({"source": {"path": path}, "breakpoints": breakpoints}));
    assert_eq!(client.event("stopped")["hitBreakpointIds"], json!([1]));
    assert_eq!(client.evaluate("(odd? i)", "watch")["result"], "#t");
}

#[test]
fn a_data_breakpoint_stops_both_ways() {
    let source = "(define (count)\n(let ((n 0))\n(set! n 1)\n(set! n 2)\n(car n)))\n(count)";
    let (mut client, _folder) = stopped(source, &[]);
    let locals = client.scope("Locals");
    assert_eq!(client.child(&locals, "(raised)")["type"], "error object");
    let variable = json!({"variablesReference": locals["variablesReference"], "name": "n"});
    let id = client.ask("dataBreakpointInfo", variable)["dataId"].take();
    client.ask("setDataBreakpoints", json!({"breakpoints": [{"dataId": id}]}));
    let texts =
        ["reverseContinue", "reverseContinue", "continue"].map(|it| client.go(it)["text"].take());
    assert_eq!(texts, ["n was 1, and is now 2", "n was 0, and is now 1", "n was 1, and is now 2"]);
}

#[test]
fn one_record_can_be_broken_on() {
    let (mut client, _folder) = stopped(&fixture("chain.scm"), &[10]);
    let breakpoints =
        json!({"breakpoints": [{"id": 3, "on": "entered"}, {"id": 9, "on": "entered"}]});
    let set = client.ask("segue/setContinuationBreakpoints", breakpoints);
    assert_eq!(column(&set["breakpoints"], "verified"), ["true", "false"]);
    client.go("continue");
    assert_eq!(client.top()["line"], 17);
}

#[test]
fn launch_arguments_reach_the_program_and_restart_reads_it_again() {
    let source = "(import (scheme base) (scheme write) (scheme process-context) (greeting))
        (write (list word (cdr (command-line)) (get-environment-variable \"WHO\") (read-line)))
        (newline)";
    let folder = folder_with(source);
    std::fs::create_dir(folder.path().join("lib")).unwrap();
    let library = |word| {
        let text = format!(
            "(define-library (greeting) (export word) (import (scheme base))\n(begin (define word '{word})))"
        );
        std::fs::write(folder.path().join("lib/greeting.sld"), text).unwrap();
    };
    library("one");
    std::fs::write(folder.path().join("input"), "typed\n").unwrap();
    let arguments = json!({
        "cwd": folder.path(), "args": ["a"], "env": {"WHO": "me"}, "stdin": "input",
        "libraryPaths": ["lib"], "stopOnEntry": true,
    });
    let mut client = connect(&folder);
    client.launch("main.scm".as_ref(), arguments, &[]);
    assert_eq!(client.event("stopped")["reason"], "entry");
    library("two");
    client.ask("restart", Value::Null);
    client.event("stopped");
    client.ask("continue", json!({"threadId": 1}));
    assert_eq!(client.output(), "(two (\"a\") \"me\" \"typed\")\n");
}

#[test]
fn the_launch_request_chooses_the_dialect() {
    let folder = tempfile::tempdir().unwrap();
    let program = folder.path().join("main.scm");
    std::fs::write(&program, "(display (cond-expand (guile 'guile) (else 'other)))").unwrap();
    let mut client = connect(&folder);
    client.launch(&program, json!({"dialect": "guile"}), &[]);
    assert_eq!(client.output(), "guile");
}

#[cfg(unix)]
#[test]
fn breakpoints_follow_links_and_any_line_end() {
    for line_end in ["\n", "\r\n", "\r"] {
        let folder = tempfile::tempdir().unwrap();
        let [real, link] = ["déjà vu.scm", "a link.scm"].map(|name| folder.path().join(name));
        let source =
            ["(define (f)", "", "  ; a comment", "  (list \"😀\" (newline)))", "(list (f))"];
        std::fs::write(&real, source.join(line_end)).unwrap();
        std::os::unix::fs::symlink(&real, &link).unwrap();
        let mut client = connect(&folder);
        client.ask("initialize", json!({"linesStartAt1": false}));
        let breakpoints = json!([{"line": 1}, {"line": 3, "column": 14}]);
        let arguments = json!({"source": {"path": link}, "breakpoints": breakpoints});
        assert_eq!(
            column(&client.ask("setBreakpoints", arguments)["breakpoints"], "line"),
            ["3"; 2]
        );
        client.ask("configurationDone", Value::Null);
        client.ask("launch", json!({"program": real}));
        client.event("stopped");
        let top = client.top();
        assert_eq!(json!([top["source"]["path"], top["line"], top["column"]]), json!([link, 3, 3]));
        client.go("continue");
        assert_eq!(client.top()["column"], 14);
        assert_eq!(client.go("next")["reason"], "step");
        assert_eq!(client.go("stepBack")["reason"], "step");
    }
}
