//! What the editor can do, and what the server tells it that it can.

use super::convert::Encoding;
use serde_json::{Value, json};
use tower_lsp::lsp_types::{ClientCapabilities, ServerCapabilities};

/// Each takes one argument, and shows a message.
pub(super) const SHOW_EXPANSION: &str = "segue.server.showExpansion";
pub(super) const SHOW_CHAINS: &str = "segue.server.showChains";

pub(super) const TOKEN_TYPES: [&str; 6] =
    ["keyword", "macro", "function", "variable", "parameter", "type"];
pub(super) const TOKEN_MODIFIERS: [&str; 4] =
    ["declaration", "defaultLibrary", "continuation", "capture"];

#[derive(Clone, Copy, Default)]
pub(super) struct Editor {
    pub encoding: Encoding,
    pub nests_symbols: bool,
    pub shows_progress: bool,
    pub watches_files: bool,
    pub has_settings: bool,
    pub refreshes_hints: bool,
    pub refreshes_lenses: bool,
}

impl Editor {
    pub fn new(capabilities: &ClientCapabilities) -> Editor {
        let all = json!(capabilities);
        let has = |pointer| all.pointer(pointer) == Some(&Value::Bool(true));
        let encodings = all.pointer("/general/positionEncodings").and_then(Value::as_array);
        let has_utf8 = encodings.is_some_and(|offered| offered.contains(&json!("utf-8")));
        Editor {
            encoding: if has_utf8 { Encoding::Utf8 } else { Encoding::Utf16 },
            nests_symbols: has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            shows_progress: has("/window/workDoneProgress"),
            watches_files: has("/workspace/didChangeWatchedFiles/dynamicRegistration"),
            has_settings: has("/workspace/configuration"),
            refreshes_hints: has("/workspace/inlayHint/refreshSupport"),
            refreshes_lenses: has("/workspace/codeLens/refreshSupport"),
        }
    }
}

pub(super) fn of_server(encoding: Encoding) -> serde_json::Result<ServerCapabilities> {
    const INCREMENTAL: u8 = 2;
    serde_json::from_value(json!({
        "positionEncoding": if encoding == Encoding::Utf8 { "utf-8" } else { "utf-16" },
        "textDocumentSync": { "openClose": true, "change": INCREMENTAL, "save": true },
        "completionProvider": { "triggerCharacters": ["("] },
        "hoverProvider": true,
        "signatureHelpProvider": { "triggerCharacters": [" "] },
        "definitionProvider": true,
        "referencesProvider": true,
        "documentHighlightProvider": true,
        "renameProvider": { "prepareProvider": true },
        "documentSymbolProvider": true,
        "workspaceSymbolProvider": true,
        "callHierarchyProvider": true,
        "semanticTokensProvider": {
            "legend": { "tokenTypes": TOKEN_TYPES, "tokenModifiers": TOKEN_MODIFIERS },
            "full": true,
        },
        "foldingRangeProvider": true,
        "selectionRangeProvider": true,
        "codeActionProvider": { "codeActionKinds": ["quickfix", ""] },
        "documentFormattingProvider": true,
        "documentRangeFormattingProvider": true,
        "documentOnTypeFormattingProvider": { "firstTriggerCharacter": "\n" },
        "inlayHintProvider": true,
        "codeLensProvider": {},
        "executeCommandProvider": { "commands": [SHOW_EXPANSION, SHOW_CHAINS] },
        "workspace": { "workspaceFolders": { "supported": true, "changeNotifications": true } },
    }))
}
