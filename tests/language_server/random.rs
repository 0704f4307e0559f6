//! Random edits and requests, after each of which the diagnostics must be those of a fresh open.

use super::Session;
use super::client::{at, change, position};
use serde_json::json;

const FILES: [(&str, &str); 3] = [
    (
        "main.scm",
        "(import (segue) (prefix (shapes) s:))
(define saved #f) ; é😀
(define (f n)
  (let loop ((i 0))
    (when (< i n) (s:twice (display (s:area i 2))) (loop (+ i 1)))))
(call/1cc (lambda (k) (set! saved k) (reset (shift j (j 1)))))\r
(saved (call/cc (lambda (k) (k \"s\"))))
",
    ),
    (
        "shapes.sld",
        "(define-library (shapes) (export area twice) (import (scheme base))
  (include \"body.scm\")
  (begin (define-syntax twice (syntax-rules () ((_ e) (begin e e))))))
",
    ),
    (
        "body.scm",
        "(define-record-type box (make-box w) box? (w width))\n(define (area w h) (* (width (make-box w)) h))\n",
    ),
];

const PIECES: &[&str] = &[
    "",
    "",
    "(",
    ")",
    " ",
    "\n",
    "\r\n",
    "k",
    "area",
    "'",
    "\"",
    "#;",
    "#|",
    ";",
    "😀",
    ".",
    "...",
    "(k 1)",
    "(let ((x 1)) ",
    "(import (shapes))",
];

const REQUESTS: &[&str] = &[
    "completion",
    "hover",
    "signatureHelp",
    "definition",
    "references",
    "documentHighlight",
    "prepareRename",
    "rename",
    "documentSymbol",
    "prepareCallHierarchy",
    "semanticTokens/full",
    "foldingRange",
    "selectionRange",
    "codeAction",
    "formatting",
    "rangeFormatting",
    "inlayHint",
    "codeLens",
];

/// The line and the UTF-16 character of `offset`.
fn place(text: &str, offset: usize) -> (usize, usize) {
    let before = text[..offset].replace("\r\n", "\n").replace('\r', "\n");
    let line = before.rsplit('\n').next().unwrap_or("");
    (before.matches('\n').count(), line.encode_utf16().count())
}

#[test]
fn diagnostics_always_equal_those_of_a_fresh_open() {
    let mut seed: u64 = std::env::var("SEED").map_or(1, |it| it.parse().unwrap());
    let mut below = |bound: usize| {
        seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (seed >> 33) as usize % bound
    };
    let (mut edited, mut fresh) = (Session::new(&[]), Session::new(&[]));
    let mut texts = FILES.map(|file| file.1.to_string());
    let uris = FILES.map(|file| edited.uri(file.0));
    let open_all = |session: &mut Session, texts: &[String]| {
        uris.iter().zip(texts).for_each(|(uri, text)| drop(session.client.open(uri, text)));
    };
    open_all(&mut edited, &texts);
    for round in 1..=60 {
        let file = below(FILES.len());
        let (uri, text) = (&uris[file], &mut texts[file]);
        let is_between = |at: &usize| text.is_char_boundary(*at) && !text[..*at].ends_with('\r');
        let offsets: Vec<_> = (0..=text.len()).filter(is_between).collect();
        let first = below(offsets.len());
        let (mut range, mut piece) = (
            offsets[first]..offsets[(first + below(4)).min(offsets.len() - 1)],
            PIECES[below(PIECES.len())],
        );
        if below(4) == 0 {
            (range, piece) = (0..text.len(), FILES[file].1);
        }
        let edit = change(place(text, range.start), place(text, range.end), piece);
        text.replace_range(range, piece);
        edited.client.edit(uri, 2 * round, &[edit]);

        for _ in 0..6 {
            let (line, character) = (below(8), below(60));
            let mut params = at(uri, line, character);
            params["range"] =
                json!({ "start": position(line, character), "end": position(below(8), 0) });
            (params["positions"], params["newName"]) = (json!([params["position"]]), json!("w"));
            params["context"] = json!({ "includeDeclaration": true, "diagnostics": [], "triggerKind": 1, "isRetrigger": false });
            params["options"] = json!({ "tabSize": 2, "insertSpaces": true });
            let method = format!("textDocument/{}", REQUESTS[below(REQUESTS.len())]);
            let id = edited.client.ask(&method, params);
            let error = edited.client.response(id)["error"].take();
            assert!(
                error.is_null() || error["code"] == -32803,
                "{method} at {line}:{character} in {text}: {error}"
            );
        }

        // An empty edit has a document's diagnostics published again.
        let other = &uris[below(FILES.len())];
        let found = edited.client.edit(other, 2 * round + 1, &[]);
        open_all(&mut fresh, &texts);
        // New library paths make a server forget all that it has expanded.
        let settings = json!({ "settings": { "libraryPaths": [round.to_string()] } });
        fresh.client.notify("workspace/didChangeConfiguration", settings);
        assert_eq!(found, fresh.client.edit(other, round, &[]), "in {other} of {texts:#?}");
    }
}
