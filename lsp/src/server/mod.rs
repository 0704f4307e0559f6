//! The Language Server Protocol over the analysis. Nothing outside this module knows tower-lsp.
//!
//! One thread reads input. One runs tower-lsp's service, whose handlers only queue jobs, in the
//! order of their messages. One, the worker, owns all state and does the jobs.

mod actions;
mod backend;
mod capabilities;
mod convert;
mod diagnostics;
mod documents;
mod editing;
mod framing;
mod outbox;
mod parent;
mod reading;
mod searching;
mod settings;
mod state;
mod status;
mod trials;
mod worker;

use crate::Flags;
use backend::Backend;
use framing::{read_message, write_message};
use futures::{SinkExt, StreamExt};
use serde_json::Value;
use std::io;
use std::time::Duration;
use tokio::sync::mpsc::{UnboundedSender, unbounded_channel};
use tokio::task::JoinSet;
use tower_lsp::LspService;
use tower_lsp::jsonrpc::{Error, Id, Request, Response};
use tower_service::Service;

/// How long the answers that are still owed may take once the input has ended.
const GRACE: Duration = Duration::from_secs(2);

/// The next message, the end of the input, or a failure of either stream.
type Input = io::Result<Option<Vec<u8>>>;

/// Serves one editor on standard input and output. Returns whether it asked for a shutdown first.
pub fn serve(flags: Flags) -> io::Result<bool> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_time().build()?;
    runtime.block_on(run(flags))
}

async fn run(flags: Flags) -> io::Result<bool> {
    let (inputs, mut input) = unbounded_channel::<Input>();
    let reader = inputs.clone();
    std::thread::Builder::new().name("input".into()).spawn(move || {
        loop {
            let message = read_message(&mut io::stdin().lock());
            let is_last = !matches!(message, Ok(Some(_)));
            if reader.send(message).is_err() || is_last {
                break;
            }
        }
    })?;
    let (outbox, events) = unbounded_channel();
    let jobs = worker::start(flags, outbox)?;
    let (mut service, socket) = LspService::build(|client| {
        tokio::spawn(outbox::deliver(client, events, jobs.clone()));
        Backend::new(jobs)
    })
    .custom_method("segue/expandMacro", Backend::expand_macro)
    .custom_method("segue/tests", Backend::tests)
    .custom_method("segue/trialStatus", Backend::trial_status)
    .finish();
    let (mut to_client, mut from_client) = socket.split();
    let failures = inputs.clone();
    tokio::spawn(async move {
        while let Some(request) = to_client.next().await {
            send(&request, &failures);
        }
    });

    let (mut handlers, mut is_initialized, mut is_shut_down) = (JoinSet::new(), false, false);
    while let Some(body) = input.recv().await.unwrap_or(Ok(None))? {
        let request = match parse(&body) {
            Ok(Message::Request(request)) => request,
            Ok(Message::Response(response)) => {
                // This fails only once the service has ended.
                let _ = from_client.send(response).await;
                continue;
            }
            Err(refusal) => {
                send(&refusal, &inputs);
                continue;
            }
        };
        match (request.method(), request.id()) {
            ("exit", _) => break,
            // The service grants a shutdown whenever it has been initialized.
            ("shutdown", Some(_)) => is_shut_down |= is_initialized,
            // The service would pass over such a request as if it were a notification.
            (method, Some(id)) if method.starts_with("$/") => {
                send(&Response::from_error(id.clone(), Error::method_not_found()), &inputs);
                continue;
            }
            _ => {}
        }
        let is_first = request.method() == "initialize";
        let editor = request.params().and_then(|params| params.get("processId")?.as_u64());
        let (answer, inputs) = (service.call(request), inputs.clone());
        // The service refuses whatever comes before it has answered `initialize`.
        if is_first {
            let Ok(Some(response)) = answer.await else { continue };
            is_initialized |= response.is_ok();
            send(&response, &inputs);
            if let Some(editor) = editor.filter(|_| response.is_ok()) {
                parent::watch(editor, move || drop(inputs.send(Ok(None))))?;
            }
        } else {
            handlers.spawn(async move {
                if let Ok(Some(response)) = answer.await {
                    send(&response, &inputs);
                }
            });
        }
        while handlers.try_join_next().is_some() {}
    }
    // The editor has gone, so requests that are still running get only a short time to finish.
    let _ = tokio::time::timeout(GRACE, handlers.join_all()).await;
    Ok(is_shut_down)
}

/// Writes `message`. If that fails, the main loop hears of it.
fn send(message: &impl serde::Serialize, inputs: &UnboundedSender<Input>) {
    if let Err(error) = write_message(message) {
        let is_gone = error.kind() == io::ErrorKind::BrokenPipe;
        let _ = inputs.send(if is_gone { Ok(None) } else { Err(error) });
    }
}

enum Message {
    Request(Request),
    Response(Response),
}

/// Parses one message. On failure, the error is the response to send to the editor.
fn parse(body: &[u8]) -> Result<Message, Response> {
    let mut message: Value = serde_json::from_slice(body)
        .map_err(|_| Response::from_error(Id::Null, Error::parse_error()))?;
    let id = message.get("id").and_then(|id| serde_json::from_value(id.clone()).ok());
    let is_request = message.get("method").is_some();
    // tower-lsp refuses any parameters for `shutdown`, and some editors send null or `{}`.
    if let Some(fields) = message.as_object_mut()
        && fields.get("method").is_some_and(|method| method == "shutdown")
    {
        fields.remove("params");
    }
    let parsed = match is_request {
        true => serde_json::from_value(message).map(Message::Request),
        false => serde_json::from_value(message).map(Message::Response),
    };
    parsed.map_err(|_| Response::from_error(id.unwrap_or(Id::Null), Error::invalid_request()))
}
