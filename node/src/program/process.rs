//! One running program, asked in lock-step: a line in, and lines out until one is the reply.
//!
//! The asking thread blocks on the pipes, which is quickest. A watchdog ends a wait that is too long.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{ChildStderr, ChildStdin, ChildStdout};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, Weak};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use serde_json::{Map, Value};
use spanlab_proto::{Severity, Stuck};

use super::command::CommandLine;
use super::group::Group;
use super::{Reporter, lock, shortage};
use crate::system::is_shortage;

/// The longest line of a program's output.
const LINE_BYTES: u64 = 4 << 20;

/// The most that is kept of what one step prints, and of the end of standard error.
const LOG_LINES: usize = 30;
const LOG_LINE_BYTES: usize = 400;

/// A program's first reply may take this long, since a compiler or a virtual machine may have to start.
const FIRST_REPLY_TIME: Duration = Duration::from_secs(30);

/// The wait for a true reply after a line that looks like a malformed one.
const MALFORMED_REPLY_TIME: Duration = Duration::from_secs(3);

/// The time for a step once the program has hung. It has failed by then, so nothing rests on a longer wait.
const TIME_AFTER_A_HANG: Duration = Duration::from_secs(1);

/// After this long the user is told what we are waiting for.
const NOTICE_TIME: Duration = Duration::from_secs(2);

/// The time between closing the input of a program that is overdue, and killing it.
const GRACE: Duration = Duration::from_secs(1);

/// The watchdog counts its own sleeps, so time in which everything stood still counts for nothing.
const WATCH_PERIOD: Duration = Duration::from_millis(50);

/// Why there is no reply. The process is of no more use.
pub(super) struct Crash {
    pub(super) why: String,
    /// Whether asking again would take as long again.
    pub(super) was_slow: bool,
}

/// How long to wait for a reply.
pub(super) enum Patience {
    /// For the whole time of a step.
    Full,
    /// The same, but only briefly once this flag says that another step has hung.
    UntilAHang(Arc<AtomicBool>),
}

/// A reply that is due.
struct Wait {
    waited: Duration,
    limit: Duration,
    patience: Patience,
    is_cut_short: bool,
}

impl Wait {
    fn tick(&mut self) {
        self.waited += WATCH_PERIOD;
        if let Patience::UntilAHang(has_hung) = &self.patience
            && has_hung.load(Ordering::Relaxed)
            && (TIME_AFTER_A_HANG..self.limit).contains(&self.waited)
        {
            self.limit = self.waited;
            self.is_cut_short = true;
        }
    }
}

pub(super) struct Process {
    shared: Arc<Shared>,
    output: BufReader<ChildStdout>,
    errors: Arc<Mutex<VecDeque<String>>>,
    drainer: JoinHandle<()>,
    step_time: Duration,
    started: Instant,
    steps: u64,
    line: Vec<u8>,
}

struct Shared {
    group: Mutex<Group>,
    input: Mutex<Option<ChildStdin>>,
    wait: Mutex<Option<Wait>>,
}

pub(super) fn longest_wait(step_time: Duration) -> Duration {
    step_time.max(FIRST_REPLY_TIME) + 3 * GRACE
}

impl Process {
    pub(super) fn start(
        line: &CommandLine,
        step_time: Duration,
        reporter: Reporter,
    ) -> Result<Process, Stuck> {
        let mut group = Group::spawn(line.command()).map_err(|error| {
            if is_shortage(&error) {
                shortage::refusal("start a process for the program", &error)
            } else {
                Stuck::new(Severity::NoStart, line.explain(&error))
            }
        })?;
        let program = &mut group.program;
        let (Some(input), Some(output), Some(stderr)) =
            (program.stdin.take(), program.stdout.take(), program.stderr.take())
        else {
            unreachable!("all three are pipes")
        };
        let shared =
            Arc::new(Shared { group: group.into(), input: Some(input).into(), wait: Mutex::default() });
        let watched = Arc::downgrade(&shared);
        let errors = Arc::<Mutex<_>>::default();
        let tail = errors.clone();
        let no_thread = |error| shortage::refusal("start a thread to watch the program", &error);
        thread::Builder::new().spawn(move || watch(&watched, reporter)).map_err(no_thread)?;
        let drainer = thread::Builder::new().spawn(move || drain(stderr, &tail)).map_err(no_thread)?;
        Ok(Process {
            shared,
            output: BufReader::new(output),
            errors,
            drainer,
            step_time,
            started: Instant::now(),
            steps: 0,
            line: Vec::new(),
        })
    }

    /// The reply to an event, less its `reply` key, and the other lines that came before it.
    pub(super) fn ask(
        &mut self,
        question: &str,
        patience: Patience,
    ) -> Result<(Map<String, Value>, Vec<String>), Crash> {
        self.steps += 1;
        let limit = if self.steps == 1 { self.step_time.max(FIRST_REPLY_TIME) } else { self.step_time };
        *lock(&self.shared.wait) =
            Some(Wait { waited: Duration::ZERO, limit, patience, is_cut_short: false });
        let event = format!("{{\"step\":{},{}\n", self.steps, question.strip_prefix('{').unwrap_or(question));
        // A program that has ended is found out by reading.
        let _ = lock(&self.shared.input).as_mut().map(|input| input.write_all(event.as_bytes()));
        let mut log = Vec::new();
        let mut malformed = None;
        let reply = self.read_reply(&mut log, &mut malformed);
        let wait = lock(&self.shared.wait).take().expect("only the asker ends a wait");
        let seconds = wait.limit.as_secs_f64();
        let was_slow = wait.waited >= wait.limit;
        let mut why = match (reply, malformed) {
            (Ok(Some(reply)), _) if !was_slow => return Ok((reply, log)),
            (Ok(Some(_)), _) => format!(
                "its reply came only when its input was closed, after {seconds} s. Flush standard output after each \
                 reply, and read one line at a time. If it is only slow, raise --step-timeout"
            ),
            (Err(why), _) | (_, Some(why)) => why,
            (Ok(None), _) if was_slow => format!(
                "it gave no reply in {seconds} s. Is it in an endless loop, or is there an event that it does not \
                 answer? If it is only slow, raise --step-timeout"
            ),
            (Ok(None), _) => match lock(&self.shared.group).status() {
                Some(status) if status.success() => {
                    "it ended without a reply. It must answer every line of its input".into()
                }
                Some(status) => format!("it died ({status})"),
                None => "it closed its output without a reply".into(),
            },
        };
        if wait.is_cut_short {
            why += ". The wait was cut short, since it had already hung on another event";
        }
        Err(Crash { why: why + &self.kill_and_quote(&log), was_slow })
    }

    /// `None` at the end of its output.
    fn read_reply(
        &mut self,
        log: &mut Vec<String>,
        malformed: &mut Option<String>,
    ) -> Result<Option<Map<String, Value>>, String> {
        loop {
            self.line.clear();
            match (&mut self.output).take(LINE_BYTES).read_until(b'\n', &mut self.line) {
                Ok(0) | Err(_) => return Ok(None),
                Ok(bytes) if bytes as u64 == LINE_BYTES => {
                    return Err(format!(
                        "it wrote a line of more than {} MiB. Does its state grow with every step?",
                        LINE_BYTES >> 20
                    ));
                }
                Ok(_) => {}
            }
            let flaw = match serde_json::from_slice::<Map<String, Value>>(&self.line) {
                Ok(mut object) => match object.remove("reply") {
                    Some(step) if step.as_f64() == Some(self.steps as f64) => return Ok(Some(object)),
                    Some(step) => Some(format!(
                        "its `reply` is {step}, but must repeat the event's `step`, {}",
                        self.steps
                    )),
                    None => None,
                },
                Err(error) => malformed_reply(&String::from_utf8_lossy(&self.line), &error),
            };
            // It may only be a debugging print of the reply, which is still to come.
            if let Some(flaw) = flaw.filter(|_| malformed.is_none()) {
                *malformed = Some(flaw);
                if let Some(wait) = lock(&self.shared.wait).as_mut() {
                    wait.limit = wait.limit.min(wait.waited + MALFORMED_REPLY_TIME);
                }
            }
            match log.len() {
                ..LOG_LINES => log.push(log_line(&self.line)),
                LOG_LINES => log.push("(and more lines)".into()),
                _ => {}
            }
        }
    }

    pub(super) fn age(&self) -> Duration {
        self.started.elapsed()
    }

    /// Whether it ends before it is sent anything, given the time that it took to end before.
    pub(super) fn ends_unasked(self, lifetime: Duration) -> bool {
        loop {
            let has_ended = lock(&self.shared.group).has_ended();
            if has_ended || self.age() > 2 * lifetime + GRACE {
                return has_ended;
            }
            thread::sleep(WATCH_PERIOD);
        }
    }

    /// What it has written to standard error since the last call.
    pub(super) fn take_errors(&self) -> VecDeque<String> {
        std::mem::take(&mut lock(&self.errors))
    }

    /// Kills it, and gives what it printed and the end of its standard error, to follow a failure.
    fn kill_and_quote(&self, log: &[String]) -> String {
        lock(&self.shared.group).kill();
        let mut waited = Duration::ZERO;
        while !self.drainer.is_finished() && waited < GRACE {
            thread::sleep(WATCH_PERIOD / 10);
            waited += WATCH_PERIOD / 10;
        }
        let section = |heading: &str, lines: Vec<String>| match lines.is_empty() {
            true => String::new(),
            false => format!("\n{heading}\n  {}", lines.join("\n  ")),
        };
        section("It printed:", log.to_vec()) + &section("Its standard error ends:", self.take_errors().into())
    }
}

/// What is wrong with a line that is not JSON, if it was meant as the reply.
fn malformed_reply(line: &str, error: &serde_json::Error) -> Option<String> {
    let advice = match line.trim_start() {
        python if python.contains("'reply':") => {
            "Write it with json.dumps, not as a Python dictionary".into()
        }
        other if !other.contains("\"reply\"") => return None,
        prefixed if !prefixed.starts_with('{') && prefixed.contains('{') => {
            "Something was printed before it on the same line. End every debugging print with a new line"
                .into()
        }
        number if number.contains("Infinity") || number.contains("NaN") => {
            "JSON has no Infinity or NaN; use null".into()
        }
        _ => format!("It must be one JSON object on one line, but: {error}"),
    };
    Some(format!("its reply is not JSON. {advice}"))
}

fn log_line(bytes: &[u8]) -> String {
    let text = String::from_utf8_lossy(&bytes[..bytes.len().min(LOG_LINE_BYTES)]);
    format!("{}{}", text.trim_end(), if bytes.len() > LOG_LINE_BYTES { "…" } else { "" })
}

/// A program whose standard error is not read would hang once the pipe is full.
fn drain(stderr: ChildStderr, tail: &Mutex<VecDeque<String>>) {
    let mut stderr = BufReader::new(stderr);
    let mut line = Vec::new();
    while (&mut stderr).take(LINE_BYTES).read_until(b'\n', &mut line).is_ok_and(|bytes| bytes > 0) {
        let mut tail = lock(tail);
        if tail.len() == LOG_LINES {
            tail.pop_front();
        }
        tail.push_back(log_line(&std::mem::take(&mut line)));
    }
}

/// Closing the input of an overdue program makes it flush, which tells a missing flush from a loop.
fn watch(shared: &Weak<Shared>, reporter: Reporter) {
    loop {
        thread::sleep(WATCH_PERIOD);
        let Some(shared) = shared.upgrade() else { return };
        let Some((waited, limit)) = lock(&shared.wait).as_mut().map(|wait| {
            wait.tick();
            (wait.waited, wait.limit)
        }) else {
            continue;
        };
        if waited == NOTICE_TIME && waited < limit {
            (reporter.notice)(&format!("waiting up to {} s for the program to reply", limit.as_secs_f64()));
        }
        if waited >= limit {
            // The asker holds it if the program does not read.
            drop(shared.input.try_lock().map(|mut input| input.take()));
        }
        let mut group = lock(&shared.group);
        // A child of its own may hold the pipe open after it has ended.
        let has_ended = waited >= GRACE && group.has_ended();
        if waited >= limit + GRACE || has_ended || (reporter.is_interrupted)() {
            group.kill();
        }
    }
}

/// The watchdog may hold the last reference for a moment, and the program must not outlive this.
impl Drop for Process {
    fn drop(&mut self) {
        lock(&self.shared.group).kill();
    }
}
