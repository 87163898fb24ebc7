//! `tdes synth`

use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};

use clap::ValueHint;

use super::error::{Answer, Error};
use super::export::{self, Menu, Product};
use super::graphviz;
use super::load::{Loaded, load};
use super::options::{ModelOptions, policy};
use super::output::{self, Destination};
use super::terminal;
use crate::compiler::report::Synthesis;
use crate::compiler::{Format, Program};
use crate::diagnostic::{Diagnostic, Severity};
use crate::emit::code::{HeaderName, Name, PlcOptions, Target};
use crate::emit::rules::Rules;
use crate::synth::Policy;

/// Synthesise the most permissive supervisor
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tdes synth examples/vehicle.tdes
  tdes synth examples/vehicle.tdes --minimize -o supervisor.svg
  tdes synth examples/level_crossing.tdes --certify -o sup.rules
  tdes synth examples/line.tdes --set N=5 -o sup.c")]
pub struct Args {
    #[command(flatten)]
    model: ModelOptions,

    /// Write the supervisor as rules, code, a page, an automaton or a picture
    #[arg(long, value_name = "FORMAT", value_parser = Menu::AutomataAndCode.parser())]
    emit: Option<Product>,

    /// Write to this file; its extension implies `--emit`
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,

    /// Settle for a supervisor that serves its deadlines in turn, and may allow less than the largest
    #[arg(long)]
    sufficient: bool,

    /// Write the supervisor as rules, and have `verify` confirm those before anything is written
    #[arg(long)]
    certify: bool,

    /// Merge the automaton's states that have the same future
    #[arg(long)]
    minimize: bool,

    /// What the supervisor is called in the output
    #[arg(long, default_value = "sup")]
    name: Name,

    /// Which command generated code gives: only what must be forced, or also what meets a deadline sooner
    #[arg(long, default_value = "lazy", value_parser = policy())]
    policy: Policy,

    /// For a PLC: add a program with terminals and a task, which OpenPLC loads as it is
    #[arg(long)]
    program: bool,

    /// For a PLC: read the time from a count, in place of TIME or LTIME
    #[arg(long)]
    count_clock: bool,

    /// Print the summary as JSON
    #[arg(long)]
    json: bool,

    /// Count the states for the summary, and list what is disabled and forced, however long that takes
    #[arg(long, overrides_with = "no_count")]
    count: bool,

    /// Leave the count of states out of the summary; with `--json` it is null
    #[arg(long)]
    no_count: bool,
}

const TRY_SUFFICIENT: &str =
    "`--sufficient` serves the deadlines in turn, which is far cheaper and may allow less";

pub fn run(args: Args) -> Result<Answer, Error> {
    let product = Menu::AutomataAndCode.choose(args.emit, args.output.as_deref())?;
    let target = product.and_then(Product::target);
    if args.minimize && product.map_or(args.json, |product| !product.is_automaton()) {
        return Err(Error::usage(
            "`--minimize` applies to an automaton, and none is asked for",
            "leave it out, or write an automaton, as with `-o sup.json`",
        ));
    }
    let plc = PlcOptions { program: args.program, count_clock: args.count_clock };
    if plc != PlcOptions::default() && target != Some(Target::StructuredText) {
        let flag = if plc.program { "--program" } else { "--count-clock" };
        return Err(Error::usage(
            format!("`{flag}` applies to a file for a PLC, and none is asked for"),
            "leave it out, or write such a file, as with `-o sup.st` or `-o sup.xml`",
        ));
    }
    let loaded = load(&args.model)?;
    let destination = loaded.destination(args.output.as_deref())?;
    export::keep_apart(args.json && product.is_some(), &destination)?;
    let header = match (target, &destination) {
        (Some(Target::C), Destination::File(_)) => header(&args, loaded)?,
        _ => None,
    };

    // Freeing takes time, and is worth it only where more work follows.
    let program = &mut loaded.program;
    program.policy = args.policy;
    program.exiting = product.is_none() && !args.minimize && !args.certify;
    let summarised = product.is_none() || matches!(destination, Destination::File(_));
    let counted = args.json && !args.no_count || args.count && summarised;
    let synthesis = ManuallyDrop::new(match args.sufficient {
        true => program.sufficient_synthesis(counted)?,
        false => {
            if program.has_deadlines_to_serve_in_turn() {
                program.budget.suggest(TRY_SUFFICIENT);
            }
            program.synthesis(counted)?
        }
    });
    let Some(supervisor) = &synthesis.supervisor else {
        match args.json {
            true => output::print_json(&*synthesis)?,
            false => {
                terminal::report(&[program.why_unsolvable(Some(&synthesis))], program.sources())
            }
        }
        return Ok(Answer::No);
    };

    let warnings = program.warnings_about_supervision()?;
    terminal::report(&warnings, program.sources());
    if args.model.deny_warnings && !warnings.is_empty() {
        return Err(Error::Invalid);
    }
    if args.count && summarised && !args.json {
        supervisor.control(&program.budget)?;
    }

    let writes_rules = product == Some(Product::Text(Format::Rules));
    let rules = (writes_rules || args.certify).then(|| program.rules(supervisor)).transpose()?;
    let text = rules.as_ref().map(Rules::text).unwrap_or_default();
    if args.certify && !certify(program, &text, args.output.as_deref().filter(|_| writes_rules))? {
        return Ok(Answer::No);
    }

    let mut automaton = None;
    if let (Some(Product::Text(format)), Some(_)) = (product, target) {
        let (header_name, header_file) = header.unzip();
        let code = program.code(supervisor, format, &args.name, header_name.as_ref(), plc)?;
        let mut files = vec![(&destination, code.source)];
        files.extend(header_file.as_ref().zip(code.header));
        Destination::write_together(&files)?;
    } else if let Some(Product::Text(format)) = product.filter(|it| !it.is_automaton()) {
        let text = if writes_rules {
            text
        } else {
            program.emit(supervisor, format, &args.name, plc, false)?
        };
        destination.write(|out| out.write_all(text.as_bytes()))?;
    } else if product.is_some() || args.minimize {
        if product == Some(Product::Svg) {
            let beginning = |most| supervisor.unfold_up_to(most, false, &program.budget);
            graphviz::refuse_early(args.minimize, beginning)?;
        }
        let captions = product.is_some_and(Product::is_picture);
        let unfolded = automaton.insert(program.unfold(supervisor, captions, args.minimize)?);
        if let Some(product) = product {
            let name = args.name.as_str();
            export::write_automaton(unfolded, name, product, &destination, &program.budget)?;
        }
    }
    if args.json {
        output::print_json(&Synthesis {
            certified: args.certify.then_some(true),
            ..Synthesis::clone(&synthesis)
        })?;
    } else if summarised {
        let automaton = automaton.as_ref().map(|automaton| (automaton, args.minimize));
        output::print(&match args.no_count {
            true => Synthesis::summary(supervisor, automaton),
            false => {
                let rules = match rules {
                    _ if args.count => None,
                    Some(rules) => rules.if_few(),
                    None => program.few_rules(supervisor)?,
                };
                Synthesis::surveyed_summary(
                    supervisor,
                    automaton,
                    rules.as_deref(),
                    &program.budget,
                )?
            }
        })?;
        if args.certify {
            output::print("\nCertified: under its rules, every check of `tdes verify` holds.\n")?;
        }
    }
    Ok(Answer::Yes)
}

/// Says on standard error what is wrong with the rules, if anything is.
fn certify(program: &Program, text: &str, path: Option<&Path>) -> Result<bool, Error> {
    match program.certify(text, path.unwrap_or("rules".as_ref()))? {
        Ok(verification) if verification.holds => return Ok(true),
        Ok(verification) => {
            terminal::tell(&verification.wording().render(verification.program.sources(), false));
        }
        Err(unreadable) => {
            terminal::report(&unreadable.diagnostics, unreadable.program.sources());
        }
    }
    let failure =
        Diagnostic::uncoded(Severity::Error, "the rules are not certified, so nothing is written");
    terminal::report(
        &[failure.help("this is a fault of tdes: please report it, with the model")],
        program.sources(),
    );
    Ok(false)
}

/// The header that goes beside a file of C. On a stream the C stands alone.
fn header(args: &Args, loaded: &Loaded) -> Result<Option<(HeaderName, Destination)>, Error> {
    let Some(source) = &args.output else { return Ok(None) };
    let path = source.with_extension("h");
    if path == *source {
        let help = "name the C file, as in `-o sup.c`; the header is written beside it";
        return Err(Error::usage(format!("`{}` names a header", path.display()), help));
    }
    let name = path.file_name().unwrap_or_default().to_string_lossy().parse();
    let name =
        name.map_err(|why: String| Error::usage(why, "choose another name for the output"))?;
    Ok(Some((name, loaded.destination(Some(&path))?)))
}
