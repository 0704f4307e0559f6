//! Synchronisation, positions, URIs, settings, and the server's life and death.

use super::client::{at, change};
use super::{Session, brief};
use serde_json::{Value, json};

const NONE: [&str; 0] = [];
const SHAPES: &str = "(define-library (shapes) (export area) (import (scheme base))
  (begin (define (area w h) (* w h))))";
const MAIN: &str = "(import (shapes))\n(area 1 2)";

#[test]
fn a_diagnostic_comes_and_goes_with_an_edit() {
    let mut session = Session::new(&[]);
    let (uri, client) = (session.uri("a.scm"), &mut session.client);
    assert_eq!(brief(&client.open(&uri, "(define x 1)\n(display x)")), NONE);
    assert_eq!(brief(&client.edit(&uri, 1, &[change((1, 9), (1, 10), "y")])), ["1:9-10 unbound"]);
    let mend = [change((0, 8), (0, 9), "y"), change((1, 10), (1, 11), "")];
    assert_eq!(brief(&client.edit(&uri, 2, &mend)), ["1:0-1 syntax"]);
    assert_eq!(brief(&client.edit(&uri, 3, &[change((9, 9), (9, 9), ")")])), NONE);
    assert_eq!(brief(&client.edit(&uri, 4, &[json!({ "text": "z" })])), ["0:0-1 unbound"]);
    client.notify("textDocument/didClose", json!({ "textDocument": { "uri": uri } }));
    assert_eq!(
        client.wait_for(|it| it["params"]["uri"] == uri)["params"]["diagnostics"],
        json!([])
    );
}

#[test]
fn positions_count_in_the_agreed_encoding() {
    for (offered, agreed, column) in [(json!(["utf-8"]), "utf-8", 15), (Value::Null, "utf-16", 12)]
    {
        let capabilities = json!({ "general": { "positionEncodings": offered } });
        let mut session = Session::with(&[], json!({ "capabilities": capabilities }));
        assert_eq!(session.capabilities["positionEncoding"], agreed);
        let (uri, client) = (session.uri("a.scm"), &mut session.client);
        let found = client.open(&uri, "(list \"é😀\" x)");
        assert_eq!(brief(&found), [format!("0:{column}-{} unbound", column + 1)]);
        let mend = change((0, column), (0, column + 1), "1");
        assert_eq!(brief(&client.edit(&uri, 1, &[mend])), NONE);
    }
}

#[test]
fn each_kind_of_line_end_ends_one_line() {
    let mut session = Session::new(&[]);
    let (uri, client) = (session.uri("a.scm"), &mut session.client);
    assert_eq!(brief(&client.open(&uri, "1\r\n2\r\u{c}\u{2028}3\nx\r\n")), ["3:0-1 unbound"]);
    assert_eq!(brief(&client.edit(&uri, 1, &[change((0, 99), (2, 0), "")])), ["1:0-1 unbound"]);
}

#[test]
fn escapes_in_a_uri_name_the_same_file_and_come_back_as_sent() {
    let mut session = Session::new(&[("a b:é/shapes.sld", "")]);
    let library = session.uri("a%20b%3A%C3%A9/shapes.sld");
    let main = session.uri("a%20b:%C3%A9/main.scm");
    session.client.open(&library, SHAPES);
    assert_eq!(brief(&session.client.open(&main, MAIN)), NONE);
    let found = session.client.request("textDocument/definition", at(&main, 1, 2));
    assert_eq!(found[0]["uri"], library);
}

#[test]
fn an_untitled_document_sees_the_workspace() {
    let (mut session, uri) = (Session::new(&[("shapes.sld", SHAPES)]), "untitled:Untitled-1");
    let found = session.client.open(uri, "(import (scheme base) (shapes))\n(define x (area 1))\nx");
    assert_eq!(brief(&found), ["1:10-18 arity"]);
    assert_eq!(session.client.request("textDocument/definition", at(uri, 2, 0))[0]["uri"], uri);
}

#[test]
fn a_change_to_a_watched_file_reaches_its_importers() {
    let watching =
        json!({ "workspace": { "didChangeWatchedFiles": { "dynamicRegistration": true } } });
    let mut session = Session::with(&[], json!({ "capabilities": watching }));
    let asked = session.client.answer("client/registerCapability", Value::Null);
    assert_eq!(
        asked["registrations"][0]["registerOptions"]["watchers"][1]["globPattern"],
        "**/*.sld"
    );
    let (uri, library) = (session.uri("main.scm"), session.uri("shapes.sld"));
    assert_eq!(brief(&session.client.open(&uri, MAIN)), ["0:8-16 library"]);
    for (text, expected) in
        [(SHAPES.into(), &NONE[..]), (SHAPES.replace("w h)", "w)"), &["1:0-10 arity"])]
    {
        session.save("shapes.sld", &text);
        let changes = json!({ "changes": [{ "uri": library, "type": 2 }] });
        session.client.notify("workspace/didChangeWatchedFiles", changes);
        assert_eq!(brief(&session.client.diagnostics(&uri, 0)), expected);
    }
}

#[test]
fn without_watchers_a_save_finds_changes_on_disk() {
    let mut session = Session::new(&[("shapes.sld", SHAPES)]);
    let uri = session.uri("main.scm");
    assert_eq!(brief(&session.client.open(&uri, MAIN)), NONE);
    std::fs::remove_file(session.path("shapes.sld")).unwrap();
    session.client.notify("textDocument/didSave", json!({ "textDocument": { "uri": uri } }));
    assert_eq!(brief(&session.client.diagnostics(&uri, 0)), ["0:8-16 library"]);
}

#[test]
fn library_paths_come_from_the_settings() {
    let options = json!({ "libraryPaths": ["vendor"] });
    let capabilities = json!({ "workspace": { "configuration": true } });
    let params = json!({ "capabilities": capabilities, "initializationOptions": options });
    let mut session = Session::with(&[("vendor/shapes.sld", SHAPES)], params);
    let (uri, client) = (session.uri("main.scm"), &mut session.client);
    assert_eq!(brief(&client.open(&uri, MAIN)), NONE);
    let asked = client.answer("workspace/configuration", json!([{ "libraryPaths": [] }]));
    assert_eq!(asked["items"][0]["section"], "segue");
    assert_eq!(brief(&client.diagnostics(&uri, 0)), ["0:8-16 library"]);
    client.notify("workspace/didChangeConfiguration", json!({ "settings": { "segue": options } }));
    assert_eq!(brief(&client.diagnostics(&uri, 0)), NONE);
}

#[test]
fn indexing_reports_its_progress() {
    let params = json!({ "capabilities": { "window": { "workDoneProgress": true } } });
    let mut session = Session::with(&[("shapes.sld", SHAPES), ("main.scm", MAIN)], params);
    let token =
        session.client.answer("window/workDoneProgress/create", Value::Null)["token"].take();
    let mut step =
        || session.client.wait_for(|it| it["params"]["token"] == token)["params"]["value"].take();
    assert_eq!(step()["kind"], "begin");
    assert_eq!(step()["message"], "1 of 2 files");
    assert_eq!(step()["kind"], "end");
    let found = session.client.request("workspace/symbol", json!({ "query": "are" }));
    assert_eq!(
        (&found[0]["name"], &found[0]["containerName"]),
        (&json!("area"), &json!("(shapes)"))
    );
}

#[test]
fn a_looping_macro_is_reported_and_a_request_behind_it_can_be_cancelled() {
    let mut session = Session::new(&[]);
    let (uri, client) = (session.uri("a.scm"), &mut session.client);
    let text = "(define-macro (m) (let loop () (loop)))\n(m)";
    let document = json!({ "uri": uri, "languageId": "scheme", "version": 0, "text": text });
    // One write, so that the cancellation is there before the request can have been answered.
    let messages = [
        json!({ "jsonrpc": "2.0", "method": "textDocument/didOpen", "params": { "textDocument": document } }),
        json!({ "jsonrpc": "2.0", "id": 99, "method": "textDocument/hover", "params": at(&uri, 1, 1) }),
        json!({ "jsonrpc": "2.0", "method": "$/cancelRequest", "params": { "id": 99 } }),
    ];
    let framed = messages.map(|it| format!("Content-Length: {}\r\n\r\n{it}", it.to_string().len()));
    client.write(&framed.concat());
    assert_eq!(client.response(99)["error"]["code"], -32800);
    let found = client.diagnostics(&uri, 0);
    assert_eq!(found[0]["message"], "this macro runs for too long: does it loop for ever?");
}

#[test]
fn bad_messages_are_refused_and_the_server_goes_on() {
    let mut session = Session::new(&[]);
    let (uri, client) = (session.uri("a.scm"), &mut session.client);
    for (body, code) in [("{oops", -32700), ("[1]", -32600)] {
        client.write(&format!("Content-Length: {}\r\n\r\n{body}", body.len()));
        assert_eq!(client.wait_for(|it| it.get("error").is_some())["error"]["code"], code);
    }
    for (method, code) in [("no/such", -32601), ("textDocument/hover", -32602)] {
        let id = client.ask(method, json!({}));
        assert_eq!(client.response(id)["error"]["code"], code);
    }
    assert_eq!(client.request("textDocument/hover", at(&uri, 5, 5)), Value::Null);
    assert_eq!(brief(&client.open(&uri, "x")), ["0:0-1 unbound"]);
}

#[test]
fn an_absurd_length_ends_the_server_with_a_message() {
    let mut session = Session::new(&[]);
    session.client.write("Content-Length: 99999999999999\r\n\r\n");
    let message = "error: the Content-Length `99999999999999` is not a size of at most 128 MiB\n";
    assert_eq!(session.client.finish(), (Some(1), message.into()));
}

#[test]
fn exit_ends_the_server_while_its_input_is_open() {
    for (shuts_down, code) in [(true, 0), (false, 1)] {
        let mut session = Session::new(&[]);
        if shuts_down {
            assert_eq!(session.client.request("shutdown", Value::Null), Value::Null);
        }
        session.client.notify("exit", Value::Null);
        assert_eq!(session.client.finish(), (Some(code), String::new()));
    }
}

#[test]
fn the_server_ends_with_an_editor_that_is_killed_in_mid_message() {
    let mut session = Session::new(&[]);
    session.client.write("Content-Length: 100\r\n\r\n{");
    session.client.process.stdin.take();
    assert_eq!(session.client.finish(), (Some(1), String::new()));
}
