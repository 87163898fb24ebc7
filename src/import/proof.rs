//! Nothing is printed that `tdes check` would reject.

use std::path::Path;

use rustc_hash::FxHashMap;

use super::context::{Context, Failure, Result};
use super::draft::{Draft, require_size};
use super::network::Network;
use crate::analysis::verify::Counting;
use crate::compiler::{Compiler, Program};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{FileId, Span};
use crate::syntax::format;

/// The formatted text of a draft that passes every check.
pub fn finish(draft: &Draft, network: &Network, context: &Context) -> Result<String> {
    require_size(&draft.text, draft.origin(0))?;
    let clock = network.tick.map(|tick| network.events[tick].span);
    let probes = draft
        .probes
        .iter()
        .enumerate()
        .map(|(id, rule)| format!("require `{}`: {rule};\n", probe_name(id)));
    let probed = draft.text.clone() + &probes.collect::<String>();
    let compiled = Compiler::new(context.loader, context.budget)
        .compile(Path::new("imported.tdes"), probed.as_bytes())?;
    if let Some(error) = compiled.diagnostics.into_iter().find(Diagnostic::is_error) {
        return Err(in_source_terms(error, draft, clock));
    }
    if let Some(program) = compiled.program.filter(|_| !network.overlaps.is_empty()) {
        rule_out_overlaps(&program, network)?;
    }
    let text = format(FileId::default(), &draft.text)
        .map_err(|mut errors| in_source_terms(errors.swap_remove(0), draft, clock))?;
    require_size(&text, draft.origin(0))?;
    Ok(text)
}

/// No name of CIF has a space, and no other format names a requirement.
fn probe_name(overlap: usize) -> String {
    format!("overlap {overlap}")
}

/// Up to the first overlap that a run comes to, the translation does what the source does.
fn rule_out_overlaps(program: &Program, network: &Network) -> Result<()> {
    let checks = program.verify(Counting::Never)?.checks.into_iter();
    let failed: FxHashMap<_, _> =
        checks.filter(|it| !it.holds).map(|it| (it.declaration.name, it.trace)).collect();
    for (id, overlap) in network.overlaps.iter().enumerate() {
        if let Some(trace) = failed.get(&probe_name(id)) {
            const LONGEST_SHOWN: usize = 30;
            let shown = trace.iter().filter(|run| (1..=LONGEST_SHOWN).contains(&run.len()));
            let notes = shown.map(|run| format!("this run comes to the choice: {}", run.join(" ")));
            return Err(notes.fold(overlap.error(), Diagnostic::note).into());
        }
    }
    Ok(())
}

/// Points an error about the translation at the imported files.
fn in_source_terms(mut error: Diagnostic, draft: &Draft, clock: Option<Span>) -> Failure {
    for label in &mut error.labels {
        label.span = draft.origin(label.span.start as usize);
    }
    if error.labels.is_empty() {
        error = error.label(clock.unwrap_or(draft.origin(0)), "");
    }
    // The fix and the help were for someone who edits the translation.
    error.fix = None;
    let (code, preface, help) = match error.code {
        _ if error.is_limit() => return error.help("import fewer or smaller automata").into(),
        Some(Code::CycleWithoutTick) => (
            Code::ImportNotTickAutomaton,
            "this is no tick automaton",
            "if the clock is an ordinary event here, give `--untimed`",
        ),
        Some(Code::TimeStops) => (
            Code::ImportNotTickAutomaton,
            "this is no tick automaton",
            "give a supervisor with `--spec`, beside its plant; if the clock is an ordinary event \
             here, give `--untimed`",
        ),
        Some(Code::Nondeterminism) => (
            Code::ImportNondeterminism,
            "this is nondeterministic",
            "make the guards exclude each other",
        ),
        Some(Code::NoFirstState) => {
            error.notes.clear();
            (
                Code::ImportInitialState,
                "no values meet these conditions",
                "loosen the initial conditions",
            )
        }
        Some(Code::DivisionByZero) => (
            Code::ImportUnsupported,
            "tdes cannot import this division",
            "test the divisor first, on the edge that divides",
        ),
        _ => (Code::ImportInvalid, "tdes cannot say this", "simplify this part in its own tool"),
    };
    Diagnostic { code: Some(code), message: format!("{preface}: {}", error.message), ..error }
        .help(help)
        .into()
}
