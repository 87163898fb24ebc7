//! The simulation at a prompt.

use std::io;
use std::path::Path;

use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::history::DefaultHistory;
use rustyline::validate::Validator;
use rustyline::{CompletionType, Config, Context, Editor, Helper};

use crate::analysis::words::{self, Wording};
use crate::analysis::{Simulator, Wandering};
use crate::budget::{Budget, Limits};
use crate::cli::error::Error;
use crate::cli::{monitor, output, report};
use crate::compiler::Simulation;
use crate::lower::Run;
use crate::synth::Denial;

/// Each command with its argument, and what it does.
const COMMANDS: [(&str, &str, &str); 9] = [
    ("undo", "[N]", "take back the last event, or the last N"),
    ("reset", "", "go back to the start"),
    ("random", "[N]", "take one event at random, or N"),
    ("next", "", "issue the command that the policy gives"),
    ("why", "EVENT", "say why the event is refused or forced"),
    ("state", "", "show where the run stands"),
    ("trace", "", "show the run so far"),
    ("help", "", "show this"),
    ("quit", "", "end; so does Ctrl-D"),
];

/// No interrupt reaches a command at the prompt without ending the session, so none may take long.
const MOST_RANDOM_EVENTS: u64 = 1_000_000;

pub fn converse(
    simulation: &mut Simulation,
    wandering: Wandering,
    random: &mut fastrand::Rng,
) -> Result<(), Error> {
    monitor::rest();
    let config = Config::builder().completion_type(CompletionType::List).auto_add_history(true);
    let mut editor =
        Editor::<Names, DefaultHistory>::with_config(config.build()).map_err(unreadable)?;
    let program = &simulation.program.clone();
    let mut conversation = Conversation { simulation, wandering, random };
    let mut greeting = Wording::default();
    greeting.text("Type events to take them, or `help`. Tab completes a name.\n\n");
    greeting.text(words::status(&conversation.simulation.simulator, &program.budget));
    report::print(program, &greeting)?;
    loop {
        editor.set_helper(Some(Names::of(&conversation.simulation.simulator)));
        let line = match editor.readline("> ") {
            Ok(line) if line.trim().is_empty() => continue,
            Ok(line) => line,
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Eof) => return Ok(()),
            Err(error) => return Err(unreadable(error)),
        };
        match conversation.answer(line.trim()) {
            Ok(Some(answer)) => report::print(program, &answer)?,
            Ok(None) => return Ok(()),
            Err(error) => error.show(),
        }
        output::print("\n")?;
    }
}

fn unreadable(error: ReadlineError) -> Error {
    Error::read(Path::new("<stdin>"), io::Error::other(error))
}

struct Conversation<'a> {
    simulation: &'a mut Simulation,
    wandering: Wandering,
    random: &'a mut fastrand::Rng,
}

impl Conversation<'_> {
    /// None ends the conversation. An event hides a command of its name, unless a colon comes first.
    fn answer(&mut self, line: &str) -> Result<Option<Wording>, Error> {
        let model = &self.simulation.program.model().clone();
        let (word, argument) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let is_event = model.events.iter().any(|event| event.name == word);
        let command = if is_event { "" } else { word.strip_prefix(':').unwrap_or(word) };
        // A time limit counts for each command, and not for the time spent typing.
        let budget =
            Budget::new(Limits { memory: None, ..self.simulation.program.budget.limits() });
        let mut answer = Wording::default();
        match command {
            "quit" | "exit" => return Ok(None),
            "help" | "?" => return Ok(Some(help())),
            "why" => return self.why(argument, &budget).map(Some),
            "trace" => {
                answer.text(words::history(&self.simulation.simulator));
                return Ok(Some(answer));
            }
            "state" => {}
            "reset" => self.simulation.undo(u64::MAX),
            "undo" => self.simulation.undo(count(argument)?),
            "next" if !argument.trim().is_empty() => {
                return Err(Error::usage("`next` issues one command", "write it alone"));
            }
            "next" => match self.simulation.simulator.next_command(&budget)? {
                Some(command) => {
                    let run = Run::new().then(command);
                    self.simulation.follow(&run, &budget)?;
                    answer.text(words::run_line(model, "took", &run));
                }
                None => answer.text("There is no command to issue now.\n"),
            },
            "random" => {
                let before = self.simulation.simulator.events().len();
                self.simulation.wander(
                    count(argument)?.min(MOST_RANDOM_EVENTS),
                    self.wandering,
                    self.random,
                    &budget,
                )?;
                answer.text(words::run_line(
                    model,
                    "took",
                    &self.simulation.simulator.events().clone().split_off(before),
                ));
            }
            _ => {
                self.simulation.follow(&words::parse_events(model, line)?, &budget)?;
                // A refused event is told once, and is no part of the run.
                if let (Some(mut finding), Some((event, denial))) =
                    (self.simulation.denial(), self.simulation.denied.take())
                {
                    if let Denial::Losing(_) = denial {
                        finding = finding.help(format!(
                            "`why {}` shows what would follow",
                            model.format_run(&[event])
                        ));
                    }
                    answer.finding(finding);
                }
            }
        }
        answer.text(words::status(&self.simulation.simulator, &budget));
        Ok(Some(answer))
    }

    fn why(&self, argument: &str, budget: &Budget) -> Result<Wording, Error> {
        let Some(event) = words::parse_events(self.simulation.program.model(), argument)?.single()
        else {
            return Err(Error::usage("`why` takes one event", "as in `why tick`"));
        };
        Ok(self.simulation.why(event, budget)?.wording())
    }
}

fn count(argument: &str) -> Result<u64, Error> {
    match argument.trim() {
        "" => Ok(1),
        number => number.parse().map_err(|_| {
            Error::usage(
                format!("`{number}` is not a count"),
                "write a whole number, or nothing for 1",
            )
        }),
    }
}

fn help() -> Wording {
    let events = ["EVENT ...".into(), "take these events".into()];
    let commands =
        COMMANDS.map(|(name, argument, effect)| [format!("{name} {argument}"), effect.into()]);
    let rows: Vec<_> = std::iter::once(events).chain(commands).collect();
    let mut report = Wording::default();
    report.text(words::table(&rows, 0));
    report.text("Where an event has the name of a command, a colon gives the command: `:reset`.\n");
    report
}

/// Completes the names of events and commands.
struct Names {
    enabled: Vec<String>,
    all: Vec<String>,
}

impl Names {
    fn of(simulator: &Simulator) -> Self {
        let model = &simulator.model;
        let typed = |event| model.format_run(&[event]);
        Self {
            enabled: simulator.enabled().into_iter().map(typed).collect(),
            all: model.event_ids().map(typed).collect(),
        }
    }
}

impl Completer for Names {
    type Candidate = String;

    /// The first word is an enabled event if it can be. Later words may be any event.
    fn complete(
        &self,
        line: &str,
        end: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let start = words::last_word_start(&line[..end]);
        let typed = line[start..end].trim_start_matches('`');
        let matching = |names: &[String]| -> Vec<String> {
            let fits = |name: &&String| name.trim_start_matches('`').starts_with(typed);
            names.iter().filter(fits).cloned().collect()
        };
        let colon = if typed.starts_with(':') { ":" } else { "" };
        let commands = COMMANDS.map(|(name, ..)| format!("{colon}{name}"));
        let first = line[..start].trim().is_empty();
        let sources: &[&[String]] =
            if first { &[&self.enabled, &commands, &self.all] } else { &[&self.all] };
        let found = sources.iter().map(|names| matching(names)).find(|found| !found.is_empty());
        Ok((start, found.unwrap_or_default()))
    }
}

impl Hinter for Names {
    type Hint = String;
}

impl Highlighter for Names {}
impl Validator for Names {}
impl Helper for Names {}
