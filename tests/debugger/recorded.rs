//! Questions to the recorded run: who holds, who changed, which calls, and the way back to each.

use super::adapter::{connect, stopped};
use super::{check, folder_with, objects_in};
use crate::support::{finish, project, segue};
use expect_test::expect_file;
use serde_json::{Value, json};

/// The field `key` of each item of the list `list`, in the first object of type `kind`.
fn listed(source: &str, script: &str, [kind, list, key]: [&str; 3]) -> Value {
    let objects = objects_in(&folder_with(source), &[], script);
    let object = objects.iter().find(|object| object["type"] == kind).expect(kind);
    object[list].as_array().unwrap().iter().map(|item| item[key].clone()).collect()
}

#[test]
fn the_manual_hunts_down_a_lost_wake_up_and_a_leak() {
    let manual = std::fs::read_to_string(project("docs/debugging.md")).unwrap();
    for name in ["lost-wake-up", "leak"] {
        let [program, script] = ["scm", "debug"].map(|extension| format!("{name}.{extension}"));
        let mut command = segue();
        command.current_dir(project("tests/debug")).args(["debug", &program, "--script", &script]);
        let outcome = finish(&mut command);
        assert_eq!((outcome.code, &*outcome.stderr), (Some(0), ""));
        expect_file![project(&format!("tests/debug/{name}.transcript"))].assert_eq(&outcome.stdout);
        assert!(manual.contains(&outcome.stdout), "the manual lacks the transcript of {name}");
    }
}

#[test]
fn holders_are_paths_through_every_kind_of_container() {
    let source = "\
(define-record-type job (make-job k) job? (k job-k))
(define (capture) (call/cc (lambda (k) k)))
(define ready (list 0 (capture)))
(define jobs (vector (make-job (capture))))
(define table (make-hash-table))
(hash-table-set! table \"id\" (capture))
(define later (let ((k (capture))) (lambda () k)))
(define (f local)
  (car 0))
(f (cons 0 (capture)))";
    let paths = ["ready[1]", "jobs[0].k", "table[\"id\"]", "later.k", "local.cdr in f"];
    let holders = listed(source, "run | continuations", ["continuations", "records", "holders"]);
    assert_eq!(holders, paths.map(|path| json!([path])).into_iter().collect::<Value>());
}

#[test]
fn a_continuation_is_not_listed_as_its_own_holder() {
    let source = "\
(import (segue) (srfi 158))
(define numbers (make-coroutine-generator (lambda (yield) (yield 1) (yield 2))))
(numbers)
(car 0)";
    let holders = listed(source, "run | continuations", ["continuations", "records", "holders"]);
    assert_eq!(holders, json!([["numbers.link"], ["numbers"]]));
}

#[test]
fn a_frame_has_a_place_and_values_and_a_clause_is_named_for_its_effect() {
    let source = "\
(import (segue) (segue effects))
(define-effect ask)
(define (worker name)
  (lambda () (list (perform ask) name)))
(handle ((worker 'ann))
  ((ask resume) (car resume)))";
    let (mut client, _folder) = stopped(source, &[]);
    assert_eq!(client.top()["name"], "ask clause");
    let records = client.ask("segue/continuations", json!({}))["records"].take();
    let record = records.as_array().unwrap().iter().find(|it| it["delimited"] == true).unwrap();
    let frame = &record["frames"][0];
    assert_eq!(
        json!([record["capturedAt"]["line"], frame["name"], frame["within"], frame["variables"]]),
        json!([4, "lambda", "worker", [{"name": "name", "value": "ann"}]])
    );
}

const STORES: &str = "\
(define-record-type point (make-point x) point? (x x set-x!))
(define (bump! p) (set-x! p (+ (x p) 1)))
(define (main)
  (let ((p (make-point 0)) (q (make-point 0)) (v (vector 0 0)) (t (make-hash-table)))
    (set-x! p 1)
    (set-x! q 1)
    (vector-fill! v 7)
    (hash-table-set! t \"a\" 1)
    (hash-table-set! t \"b\" 1)
    (for-each vector-set! (list v) '(1) '(8))
    (bump! p)
    (list p q v t)))
(main)";

#[test]
fn a_part_of_one_object_is_watched_both_ways() {
    check(STORES, "break 5 | run | watch (x p) | c | print (x p) | c | c", "5 5 =1 2 exit:0");
    check(STORES, "break 12 | run | watch (x p) | rc | rc | c | c", "12 2 5 2 12");
    check(STORES, "break 12 | run | last-change (x p) | last-change (x p)", "12 2 5");
    check(STORES, "break 12 | run | watch (vector-ref v 1) | rc | rc | rc", "12 10 7 2");
    check(STORES, "break 5 | run | watch (hash-table-ref t \"b\") | c | c", "5 9 exit:0");
}

#[test]
fn a_table_entry_and_its_cell_are_watched_as_one() {
    let source = "\
(define t (make-eq-hashtable))
(hashtable-set! t 'a 0)
(define cell (hashtable-cell t 'a #f))
(set-cdr! cell 1)
(set-cdr! (cons 'a 0) 5)
(hashtable-set! t 'a 2)
(hashtable-set! t 'b 3)
(display 0)";
    check(source, "break 8 | run | watch (hashtable-ref t 'a #f) | rc | rc | rc", "8 6 4 2");
    check(
        source,
        "break 4 | run | watch (hashtable-ref t 'a #f) | c | c | c",
        "4 4 6 \"0\" exit:0",
    );
    check(source, "break 8 | run | last-change (cdr cell) | last-change (cdr cell)", "8 6 4");
}

#[test]
fn the_last_change_of_a_shown_value_is_one_request_away() {
    let (mut client, _folder) = stopped(STORES, &[12]);
    let locals = client.scope("Locals");
    let parent = client.child(&locals, "q")["variablesReference"].take();
    client.ask("segue/lastChange", json!({"variablesReference": parent, "name": "x"}));
    assert_eq!(client.event("stopped")["text"], "q.x was 0, and is now 1");
    assert_eq!(client.top()["line"], 6);
    let locals = client.scope("Locals");
    let parent = client.child(&locals, "v")["variablesReference"].take();
    let id = client.ask("dataBreakpointInfo", json!({"variablesReference": parent, "name": "0"}));
    client.ask("setDataBreakpoints", json!({"breakpoints": [{"dataId": id["dataId"]}]}));
    assert_eq!(client.go("continue")["text"], "v[0] was 0, and is now 7");
}

const CALLS: &str = "\
(import (segue) (segue effects))
(define-effect ask)
(define again #f)
(define (f how . rest)
  (case how
    ((raise) (raise how))
    ((perform) (+ 1 (perform ask)))
    ((twice) (+ 1 (call/cc (lambda (k) (set! again k) 1))))
    ((wait) (list (perform ask)))
    ((fail) (car how))
    (else how)))
(f 5 6)
(guard (e (#t 'caught)) (f 'raise))
(handle (f 'perform) ((ask resume) (list (resume 1))))
(f 'twice)
(again 2)
(define waiting (handle (f 'wait) ((ask resume) resume)))
(f 'fail)";

#[test]
fn calls_are_listed_with_what_came_of_each() {
    let expected = json!([
        "(f 5 6) => 5",
        "(f raise) escaped",
        "(f perform) => 2",
        "(f twice) => 2, returned again => 3",
        "(f wait) is suspended",
        "(f fail) has not returned",
    ]);
    assert_eq!(listed(CALLS, "run | calls f", ["calls", "calls", "text"]), expected);
    let script = "run | calls f from 1 if (symbol? how)";
    assert_eq!(listed(CALLS, script, ["calls", "calls", "number"]), json!([3, 4, 5, 6]));
    check(CALLS, "run | calls f | goto call 4 | print how | reverse-finish", "10 5 =twice 15");
}

#[test]
fn reverse_next_stays_in_its_frame_and_its_turn_of_a_loop() {
    let source = "\
(define (walk n)
  (when (> n 0)
    (walk (- n 1))
    (list n))
  (do ((i 0 (+ i 1))) ((= i 2))
    (list i))
  (list 'done))
(walk 0)
(walk 2)";
    let script = "break 7 if (= n 2) | run | d | rn | rn | p i | rn 4 | rn | p n | rn | rn | rn";
    check(source, script, "7 5 5 =1 6 5 =2 4 3 2");
}

#[test]
fn a_capture_inside_a_library_is_told_at_the_users_call() {
    let source = "\
(import (segue) (segue effects))
(define-effect ask)
(define (body)
  (dynamic-wind (lambda () 'in)
                (lambda () (+ 1 (perform ask)))
                (lambda () (list 'out))))
(handle (body) ((ask resume) (resume 1) (resume 2)))";
    check(source, "run | goto captured", "7 5");
    let report = crate::support::run_source(&["run"], source).stderr;
    assert!(report.contains(":5:33\n") && !report.contains("effects.sld"), "{report}");
}

#[test]
fn an_editor_goes_back_from_a_normal_end_and_along_the_timeline() {
    let folder = folder_with("(define (f)\n(call/1cc (lambda (k)\n(k 1))))\n(list (f))");
    let mut client = connect(&folder);
    client.launch(&folder.path().join("main.scm"), json!({"stopOnExit": true}), &[]);
    assert_eq!(client.event("stopped")["reason"], "exit");
    let events = client.ask("segue/timeline", json!({}))["events"].take();
    let describe = |it: &Value| json!([it["kind"], it["place"]["line"], it["capturedAt"]["line"]]);
    assert_eq!(
        events.as_array().unwrap().iter().map(describe).collect::<Value>(),
        json!([["capture", 2, 2], ["switch", 3, 2], ["shot", 3, 2]])
    );
    client.ask("segue/gotoEvent", json!({"number": 2}));
    client.event("stopped");
    assert_eq!(client.top()["line"], 3);
    assert_eq!(client.ask("segue/timeline", json!({"count": 0}))["next"], 2);
    assert_eq!(client.go("continue")["reason"], "exit");
    client.ask("continue", json!({"threadId": 1}));
    assert_eq!(client.event("exited")["exitCode"], 0);
}

#[test]
fn a_generator_is_resumed_at_its_call_and_in_its_callers_thread() {
    let source = "\
(import (segue) (segue threads) (srfi 158))
(define next (make-coroutine-generator (lambda (emit) (emit 1) (emit 2))))
(define (work)
  (list (next))
  (yield))
(run-threads (lambda () (spawn 'ann work) (spawn 'bob work)))";
    let switches = |key| listed(source, "run\ntimeline switch", ["timeline", "events", key]);
    assert_eq!(switches("place")[0]["line"], 4);
    assert_eq!((&switches("thread")[0], &switches("toThread")[0]), (&json!("bob"), &Value::Null));
}

#[test]
fn a_replay_does_not_run_a_shell_command_again() {
    let folder = folder_with("");
    let log = folder.path().join("log");
    let source =
        format!("(define n 0)\n(set! n (system \"echo x >>{}; exit 4\"))\n(list n)", log.display());
    std::fs::write(folder.path().join("main.scm"), source).unwrap();
    let objects = objects_in(
        &folder,
        &[],
        "break 2\nbreak 3\nrun\ncontinue\nreverse-continue\ncontinue\nprint n",
    );
    assert!(objects.iter().any(|it| it["type"] == "value" && it["value"] == "4"), "{objects:?}");
    assert_eq!(std::fs::read_to_string(log).unwrap(), "x\n");
}

#[test]
fn only_last_change_finds_an_assignment_that_has_only_just_happened() {
    let folder = folder_with("(define x 0)\n(define (f)\n(set! x 1)\n(set! x 2)\n(list x))\n(f)");
    for (command, line) in [("last-change x", 4), ("watch x\nreverse-continue", 3)] {
        let objects = objects_in(&folder, &[], &format!("break 5\nrun\n{command}"));
        let stop = objects.iter().rfind(|it| it["type"] == "stopped").unwrap();
        assert_eq!(stop["line"], line, "{command}");
    }
}

#[test]
fn last_change_finds_a_character_and_refuses_a_name_that_is_out_of_scope() {
    let source = "(define s (make-string 2))\n(define (f n) (set! n 1)\n(string-set! s 1 #\\b)\n(string-set! s 0 #\\c) n)\n(f 0)\n(car 0)";
    let folder = folder_with(source);
    let stop = objects_in(&folder, &[], "run\nlast-change (string-ref s 1)").pop().unwrap();
    assert_eq!(stop["line"], 3);
    let arguments = ["debug", "main.scm", "-x", "run", "-x", "last-change n"];
    let refusal = finish(segue().current_dir(folder.path()).args(arguments));
    assert!(refusal.stderr.contains("there is no variable `n` here"), "{}", refusal.stderr);
}
