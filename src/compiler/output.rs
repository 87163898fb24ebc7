//! A supervisor or a plant, as an automaton or as code.

use std::io::{self, Write};
use std::str::FromStr;

use super::Program;
use crate::automaton::Automaton;
use crate::budget::{Stop, optional};
use crate::emit::code::{self, GeneratedCode, HeaderName, Name, Options, PlcOptions, Target};
use crate::emit::html::Page;
use crate::emit::{dot, faudes, json, plcopen, tct};
use crate::lower;
use crate::synth::Supervisor;

/// A page does without rules that need more than this many times the work of the synthesis, and
/// this much more, in nominal nanoseconds.
const PATIENCE_FOR_RULES: u64 = 4;
const WORK_FOR_ANY_RULES: u64 = 3_000_000_000;

/// What a supervisor can be written as. It parses from the names that `--emit` takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A plain automaton, as JSON.
    Json,
    /// A plain automaton, for Graphviz.
    Dot,
    /// C99, with its declarations at the top. Names begin with `sup`.
    C,
    Rust,
    Python,
    /// IEC 61131-3.
    StructuredText,
    /// A plain automaton, for libFAUDES.
    Gen,
    /// A plain automaton, for TCT.
    Ads,
    /// The Structured Text as PLCopen XML, which PLC tools import.
    PlcOpen,
    /// A web page that works offline, on which to try the supervisor.
    Html,
    /// The conditions that it adds to the model, in the model's own words.
    Rules,
}

/// Writes an automaton that is known to fit its format.
type Writer = fn(&Automaton, &str, &mut dyn Write) -> io::Result<()>;

impl Format {
    /// Each with its name and its file extensions.
    pub(crate) const ALL: &[(Self, &str, &[&str])] = &[
        (Self::Json, "json", &["json"]),
        (Self::Dot, "dot", &["dot", "gv"]),
        (Self::Gen, "gen", &["gen"]),
        (Self::Ads, "ads", &["ads"]),
        (Self::C, "c", &["c"]),
        (Self::Rust, "rust", &["rs"]),
        (Self::Python, "python", &["py"]),
        (Self::StructuredText, "st", &["st"]),
        (Self::PlcOpen, "plcopen", &["xml"]),
        (Self::Html, "html", &["html", "htm"]),
        (Self::Rules, "rules", &["rules"]),
    ];

    pub(crate) fn is_automaton(self) -> bool {
        matches!(self, Self::Json | Self::Dot | Self::Gen | Self::Ads)
    }

    /// None for what is not code.
    pub(crate) fn target(self) -> Option<Target> {
        match self {
            Self::Json | Self::Dot | Self::Gen | Self::Ads | Self::Html | Self::Rules => None,
            Self::C => Some(Target::C),
            Self::Rust => Some(Target::Rust),
            Self::Python => Some(Target::Python),
            Self::StructuredText | Self::PlcOpen => Some(Target::StructuredText),
        }
    }

    /// Fails before anything is written where the format cannot hold the automaton.
    pub(crate) fn writer(self, automaton: &Automaton) -> Result<Writer, Stop> {
        Ok(match self {
            Self::Json => |automaton, _, out| json::write(automaton, out),
            Self::Dot => dot::write,
            Self::Gen => faudes::write,
            Self::Ads => tct::fits(automaton).map(|()| tct::write)?,
            _ => unreachable!("code is generated from a supervisor, never from an automaton"),
        })
    }

    /// The automaton in this format, which is none of those for code.
    pub(crate) fn text(self, automaton: &Automaton, name: &str) -> Result<String, Stop> {
        let mut text = Vec::new();
        self.writer(automaton)?(automaton, name, &mut text).expect("a vector takes every write");
        Ok(String::from_utf8_lossy(&text).into())
    }
}

impl FromStr for Format {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let found = Self::ALL.iter().find(|(_, known, _)| *known == name);
        found.map(|&(format, ..)| format).ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|&(_, name, _)| name).collect();
            format!("there is no format `{name}`; the formats are {}", names.join(", "))
        })
    }
}

impl Program {
    /// The supervisor as one text. `minimize` applies to an automaton, and `plc` to a PLC's files.
    pub fn emit(
        &self,
        supervisor: &Supervisor,
        format: Format,
        name: &Name,
        plc: PlcOptions,
        minimize: bool,
    ) -> Result<String, Stop> {
        match format {
            Format::Html => self.page(supervisor),
            Format::Rules => Ok(self.rules(supervisor)?.text()),
            _ if format.is_automaton() => format
                .text(&self.unfold(supervisor, format == Format::Dot, minimize)?, name.as_str()),
            _ => Ok(self.code(supervisor, format, name, None, plc)?.source),
        }
    }

    /// The supervisor as a web page.
    pub fn page(&self, supervisor: &Supervisor) -> Result<String, Stop> {
        let page = Page {
            title: &self.file_name(),
            written: self.model(),
            sources: self.sources(),
            supervisor,
            engine: self.engine,
            policy: self.policy,
        };
        let work =
            supervisor.work.saturating_mul(PATIENCE_FOR_RULES).saturating_add(WORK_FOR_ANY_RULES);
        let rules = || self.budget.attempt(work, |budget| self.within(budget).rules(supervisor));
        page.html(|| Ok(optional(rules())?.flatten()), &self.budget)
    }

    /// `format` is one of those for code.
    pub fn code(
        &self,
        supervisor: &Supervisor,
        format: Format,
        name: &Name,
        header: Option<&HeaderName>,
        plc: PlcOptions,
    ) -> Result<GeneratedCode, Stop> {
        let target = format.target().expect("an automaton is unfolded, not generated");
        let plc = if target == Target::StructuredText { plc } else { PlcOptions::default() };
        let options = Options { name, model: &self.file_name(), header, plc, policy: self.policy };
        let mut code = code::generate(supervisor, self.engine, target, &options, &self.budget)?;
        if format == Format::PlcOpen {
            code.source = plcopen::project(&code.source, name.as_str());
        }
        Ok(code)
    }

    /// The supervised plant as a plain automaton. With `captions`, states show what they stand for.
    pub fn unfold(
        &self,
        supervisor: &Supervisor,
        captions: bool,
        minimize: bool,
    ) -> Result<Automaton, Stop> {
        let automaton = self.finish(supervisor.unfold(captions, &self.budget)?, minimize)?;
        Ok(Automaton { allows_less: supervisor.round.is_some(), ..automaton })
    }

    /// The plant alone: its tick automaton, or with `activities` its graph before timing.
    pub fn plant(
        &self,
        activities: bool,
        captions: bool,
        minimize: bool,
    ) -> Result<Automaton, Stop> {
        self.finish(self.plant_up_to(usize::MAX, activities, captions)?, minimize)
    }

    /// As [`Self::plant`], but only so many states get their transitions.
    pub fn plant_up_to(
        &self,
        most: usize,
        activities: bool,
        captions: bool,
    ) -> Result<Automaton, Stop> {
        let build = if activities { lower::activity_graph } else { lower::tick_automaton };
        build(self.model(), most, captions, &self.budget)
    }

    fn finish(&self, automaton: Automaton, minimize: bool) -> Result<Automaton, Stop> {
        if minimize { automaton.minimized(&self.budget) } else { Ok(automaton) }
    }
}
