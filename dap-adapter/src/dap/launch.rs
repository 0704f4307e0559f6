//! The requests that begin a session, and that start and end its program.

use super::session::{FollowUp, Session, State};
use super::sources::Sources;
use super::terminal::Terminal;
use super::{Answer, body, parse};
use crate::engine::{EVENTS, Input, Launch};
use dap::requests::InitializeArguments;
use dap::types::Capabilities;
use segue_syntax::Dialect;
use segue_vm::Options;
use serde::Deserialize;
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

#[derive(Clone, Default, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct LaunchArguments {
    program: Option<PathBuf>,
    args: Option<Vec<String>>,
    cwd: Option<PathBuf>,
    env: Option<BTreeMap<String, Option<String>>>,
    pub stop_on_entry: Option<bool>,
    no_debug: Option<bool>,
    library_paths: Option<Vec<PathBuf>>,
    dialect: Option<Dialect>,
    stdin: Option<PathBuf>,
    just_my_code: Option<bool>,
    history_memory: Option<usize>,
    console: Option<ConsoleKind>,
    repl: Option<bool>,
    stop_on_exit: Option<bool>,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "camelCase")]
enum ConsoleKind {
    InternalConsole,
    IntegratedTerminal,
}

fn capabilities() -> Value {
    let yes = Some(true);
    let mut capabilities = body(Capabilities {
        supports_configuration_done_request: yes,
        supports_function_breakpoints: yes,
        supports_conditional_breakpoints: yes,
        supports_hit_conditional_breakpoints: yes,
        supports_log_points: yes,
        supports_data_breakpoints: yes,
        supports_breakpoint_locations_request: yes,
        supports_exception_filter_options: yes,
        supports_exception_info_request: yes,
        supports_evaluate_for_hovers: yes,
        supports_clipboard_context: yes,
        supports_completions_request: yes,
        supports_set_variable: yes,
        supports_step_back: yes,
        supports_restart_frame: yes,
        supports_step_in_targets_request: yes,
        supports_stepping_granularity: yes,
        supports_restart_request: yes,
        supports_terminate_request: yes,
        supports_delayed_stack_trace_loading: yes,
        supports_loaded_sources_request: yes,
        supports_disassemble_request: yes,
        ..Capabilities::default()
    });
    let uncaught = json!({"filter": "uncaught", "label": "Uncaught errors", "default": true});
    let events = EVENTS.iter().map(|(name, _, when)| {
        json!({
            "filter": name, "label": name[..1].to_uppercase() + &name[1..], "default": false,
            "description": format!("Stop when {when}"), "supportsCondition": true,
            "conditionDescription": "An expression in the innermost frame of your own code",
        })
    });
    capabilities["exceptionBreakpointFilters"] = [uncaught].into_iter().chain(events).collect();
    capabilities
}

impl Session<'_> {
    pub fn is_debugging(&self) -> bool {
        self.arguments.no_debug != Some(true)
    }

    pub fn initialize(&mut self, mut arguments: Value) -> Answer {
        if self.state != State::Uninitialized {
            return Err("the session is already initialized".into());
        }
        let uses_uris = arguments["pathFormat"] == "uri";
        if let Some(fields) = arguments.as_object_mut() {
            fields.remove("pathFormat");
            fields.entry("adapterID").or_insert("segue".into());
        }
        let client: InitializeArguments = parse(arguments)?;
        self.sources = Sources::new(&client, uses_uris);
        self.has_terminals = client.supports_run_in_terminal_request == Some(true);
        self.takes_invalidations = client.supports_invalidated_event == Some(true);
        self.state = State::Configuring { launched: false, configured: false };
        self.follow_ups.push(FollowUp::Event("initialized", Value::Null));
        Ok(capabilities())
    }

    pub fn launch(&mut self, arguments: LaunchArguments) -> Answer {
        let State::Configuring { launched: false, configured } = self.state else {
            return Err("a program has already been launched".into());
        };
        self.load(arguments)?;
        self.state = State::Configuring { launched: true, configured };
        if configured || !self.is_debugging() {
            self.start();
        }
        Ok(Value::Null)
    }

    fn load(&mut self, mut arguments: LaunchArguments) -> Result<(), String> {
        if let Some(folder) = arguments.cwd.take() {
            let entered =
                std::env::set_current_dir(self.first_folder.join(self.sources.to_path(&folder)));
            entered.map_err(|error| format!("cannot work in {}: {error}", folder.display()))?;
        }
        if let Some(program) = &mut arguments.program {
            *program = std::path::absolute(self.sources.to_path(program))
                .map_err(|_| "`program` must name a file")?;
        } else if arguments.repl != Some(true) {
            return Err("bad arguments: missing field `program`".into());
        }
        let mut launch = arguments.to_launch(&self.options, &self.connection.interruptions.flag);
        let mut terminal = None;
        if arguments.console == Some(ConsoleKind::IntegratedTerminal) && self.terminal.is_none() {
            match self.has_terminals {
                true => {
                    terminal = Some(
                        Terminal::open()
                            .map_err(|error| format!("cannot open a terminal: {error}"))?,
                    )
                }
                false => self.tell(
                    "This client has no terminal, so the program uses the debug console.".into(),
                ),
            }
        }
        if let (None, Some(terminal)) =
            (&arguments.stdin, terminal.as_ref().or(self.terminal.as_ref()))
        {
            launch.input = terminal.input.clone();
        }
        self.engine.stops_on_request = arguments.no_debug != Some(true);
        self.engine.restart(launch)?;
        if let Some(terminal) = terminal {
            self.start_relay(terminal)?;
        }
        self.abandon_entries("the program has been restarted");
        self.engine.stops_on_exit =
            arguments.stop_on_exit == Some(true) && arguments.no_debug != Some(true);
        self.engine.enters_libraries = arguments.just_my_code == Some(false);
        self.arguments = arguments;
        if !self.is_debugging() {
            self.engine.remove_breakpoints(|_| true);
            self.engine.stops_on_uncaught = false;
        }
        Ok(())
    }

    /// Asks the client to run the other end of `terminal`.
    fn start_relay(&mut self, terminal: Terminal) -> Result<(), String> {
        let program = std::env::current_exe()
            .map_err(|error| format!("cannot find this program: {error}"))?;
        let folder = std::env::current_dir().unwrap_or_default();
        let command = json!([program.to_string_lossy(), "dap", "--terminal", terminal.address]);
        let arguments = json!({"kind": "integrated", "title": "Segue", "cwd": folder.to_string_lossy(), "args": command});
        self.send(
            json!({"type": "request", "command": "runInTerminal", "arguments": arguments}),
            "null",
        );
        self.terminal = Some(terminal);
        Ok(())
    }

    /// Takes the client's answer to `runInTerminal`, the only request that the adapter makes.
    pub fn take_response(&mut self, response: &Value) {
        if let Some(terminal) = self.terminal.take_if(|_| response["success"] == false) {
            terminal.give_up();
            let why = response["message"].as_str().unwrap_or("it gave no reason");
            self.tell(format!(
                "The client could not open a terminal, so the program has no input: {why}"
            ));
        }
    }

    pub fn configuration_done(&mut self) -> Answer {
        match self.state {
            State::Configuring { launched: true, .. } => self.start(),
            State::Configuring { launched: false, .. } => {
                self.state = State::Configuring { launched: false, configured: true };
            }
            _ if self.is_debugging() => return Err("the program has already started".into()),
            _ => {}
        }
        Ok(Value::Null)
    }

    pub fn restart(&mut self, mut arguments: Value) -> Answer {
        if matches!(self.state, State::Configuring { .. }) {
            return Err("the program has not started".into());
        }
        let fresh = arguments.get_mut("arguments").map(Value::take);
        let fresh = fresh.filter(|it| it.get("program").is_some()).map(parse).transpose()?;
        self.load(fresh.unwrap_or_else(|| self.arguments.clone()))?;
        if self.state == State::Stopped {
            self.follow_ups.push(FollowUp::Event("continued", super::execution::all_continued()));
        }
        self.start();
        Ok(Value::Null)
    }

    pub fn terminate(&mut self) -> Answer {
        if std::mem::replace(&mut self.state, State::Ended) != State::Ended {
            self.is_published = true;
            self.engine.withdraw();
            self.abandon_entries("the program has ended");
            self.follow_ups.push(FollowUp::Event("terminated", Value::Null));
        }
        Ok(Value::Null)
    }
}

impl LaunchArguments {
    pub fn to_launch(&self, options: &Options, interrupt: &Arc<AtomicBool>) -> Launch {
        let mut options = options.clone();
        options.library_paths.extend(self.library_paths.iter().flatten().cloned());
        options.dialect = self.dialect.or(options.dialect);
        if self.program.is_none() {
            options.add_working_project();
        }
        let history = self.history_memory.unwrap_or(Launch::HISTORY_MIB);
        Launch {
            program: self.program.clone().unwrap_or_default(),
            arguments: self.args.clone().unwrap_or_default(),
            variables: self.env.iter().flat_map(BTreeMap::clone).collect(),
            input: self.stdin.clone().map_or(Input::Empty, Input::File),
            options,
            history_mib: if self.no_debug == Some(true) { 0 } else { history },
            is_repeatable: false,
            is_repl: self.repl == Some(true),
            interrupt: interrupt.clone(),
        }
    }
}
