//! Clocks, the process and the file system.

use super::builtins;
use crate::condition::{Request as Ending, Result, Signal};
use crate::host::{Clock, Request};
use crate::ports::{ask, reply};
use crate::state::Vm;
use crate::value::{Text, Value};

const SECOND: usize = 1_000_000_000;
const MILLISECOND: usize = SECOND / 1000;
/// In nanoseconds.
const JIFFY: usize = 1000;

fn nanoseconds(vm: &mut Vm, clock: Clock) -> Result<usize> {
    Ok(ask(vm, Request::Time(clock), None, reply!(Number))? as usize)
}

fn strings(vm: &mut Vm, request: Request<'_>) -> Result<Vec<Value>> {
    let texts = ask(vm, request, None, reply!(Strings))?;
    Ok(texts.iter().map(|text| vm.heap.string(text)).collect())
}

builtins! {
    library "scheme time" {
        /// Returns the seconds since 1970 began, as an inexact number.
        "current-second" fn current_second(vm) -> Result<f64> {
            Ok(nanoseconds(vm, Clock::Calendar)? as f64 / SECOND as f64)
        }

        /// Returns the jiffies since the program began. A jiffy is a microsecond.
        "current-jiffy" fn current_jiffy(vm) -> Result<usize> {
            Ok(nanoseconds(vm, Clock::Elapsed)? / JIFFY)
        }

        /// Returns how many jiffies make a second.
        "jiffies-per-second" fn jiffies_per_second(_) -> usize {
            SECOND / JIFFY
        }
    }

    library "scheme process-context" {
        /// Returns a list of strings: the program's name, then its arguments.
        "command-line" fn command_line(vm) -> Result<Value> {
            let words = strings(vm, Request::CommandLine)?;
            Ok(vm.heap.list(words))
        }

        /// Returns the value of the environment variable `name`, or false if it is not set.
        "get-environment-variable" fn get_environment_variable(vm, name: Text)
            -> Result<Option<Value>>
        {
            Ok(strings(vm, Request::Variable(&name.to_string()))?.pop())
        }

        /// Returns every environment variable as a list of pairs of name and value.
        "get-environment-variables" fn get_environment_variables(vm) -> Result<Value> {
            let texts = strings(vm, Request::Environment)?;
            let pairs: Vec<_> = texts.chunks_exact(2).map(|it| vm.heap.cons(it[0], it[1])).collect();
            Ok(vm.heap.list(pairs))
        }

        /// Ends the program at once, without leaving any `dynamic-wind`. The exit code is `status`
        /// if that is an integer, 1 if it is false, and otherwise 0.
        "emergency-exit" fn emergency_exit(_, status: Option<Value>) -> Result<()> {
            let failed = status == Some(Value::FALSE);
            let code = status.and_then(Value::as_fixnum).map_or(failed as i32, |code| code as i32);
            Err(Box::new(Signal::Request(Ending::Exit(code))))
        }
    }

    library "scheme file" {
        /// Returns true if there is a file or directory named `file`.
        "file-exists?" fn file_exists(vm, file: Text) -> Result<bool> {
            ask(vm, Request::FileExists(&file.to_string()), Some(file.into()), reply!(Truth))
        }

        /// Deletes `file`. If it cannot, raises an error that satisfies `file-error?`.
        "delete-file" fn delete_file(vm, file: Text) -> Result<()> {
            ask(vm, Request::DeleteFile(&file.to_string()), Some(file.into()), reply!(Done))
        }
    }

    library "segue extras" {
        /// Returns the whole seconds since 1970 began.
        "current-time" fn current_time(vm) -> Result<usize> {
            Ok(nanoseconds(vm, Clock::Calendar)? / SECOND)
        }

        /// Returns the milliseconds since the program began.
        "real-time" fn real_time(vm) -> Result<usize> {
            Ok(nanoseconds(vm, Clock::Elapsed)? / MILLISECOND)
        }

        /// Returns the milliseconds of processor time used.
        "cpu-time" fn cpu_time(vm) -> Result<usize> {
            Ok(nanoseconds(vm, Clock::Processor)? / MILLISECOND)
        }

        /// Returns the seconds of processor time used, as an inexact number.
        "runtime" fn runtime(vm) -> Result<f64> {
            Ok(nanoseconds(vm, Clock::Processor)? as f64 / SECOND as f64)
        }

        /// Returns the time since the program began, in `internal-time-units-per-second`.
        "get-internal-real-time" fn get_internal_real_time(vm) -> Result<usize> {
            current_jiffy(vm)
        }

        /// Returns the processor time used, in `internal-time-units-per-second`.
        "get-internal-run-time" fn get_internal_run_time(vm) -> Result<usize> {
            Ok(nanoseconds(vm, Clock::Processor)? / JIFFY)
        }

        /// Returns the value of the environment variable `name`, or false if it is not set.
        "getenv" fn getenv(vm, name: Text) -> Result<Option<Value>> {
            get_environment_variable(vm, name)
        }

        /// Returns the program's arguments, without its name.
        "command-line-arguments" fn command_line_arguments(vm) -> Result<Value> {
            Ok(command_line(vm)?.as_pair().map_or(Value::NULL, |words| words.cdr()))
        }
    }
}
