//! Joins the files by the names of their events, and settles what kind each event is.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use super::Options;
use super::context::{Context, Failure, Result, listed, unsupported};
use super::network::{Event, Network};
use crate::diagnostic::{Code, Diagnostic, nearest};
use crate::source::Span;

/// The files read so far. A module comes first, then plants, then specs.
#[derive(Default)]
pub struct Joined {
    network: Network,
    ids: FxHashMap<String, usize>,
    /// How many events the module and the plants have. A spec cannot change their flags.
    settled: usize,
    /// Where a spec contradicts them: on what is controllable, and on what is forcible.
    overruled_control: Vec<(usize, Span)>,
    overruled_forcing: Vec<(usize, Span)>,
}

impl Joined {
    pub fn add(&mut self, mut file: Network, is_spec: bool) {
        let events = std::mem::take(&mut file.events);
        let ids: Vec<usize> =
            events.into_iter().map(|event| self.add_event(event, is_spec)).collect();
        if !is_spec {
            self.settled = self.network.events.len();
        }
        for component in &mut file.components {
            component.is_language = is_spec;
            component.alphabet = component.alphabet.iter().map(|&event| ids[event]).collect();
            component.edges.iter_mut().for_each(|edge| edge.event = ids[edge.event]);
        }
        // Only a module has more than components, and as the first file it keeps its numbering.
        self.network.components.append(&mut file.components);
        self.network.variables.append(&mut file.variables);
        self.network.enums.append(&mut file.enums);
        self.network.starts.append(&mut file.starts);
        self.network.literals.append(&mut file.literals);
        self.network.requirements.append(&mut file.requirements);
        self.network.comment += &file.comment;
    }

    fn add_event(&mut self, event: Event, is_spec: bool) -> usize {
        let events = &mut self.network.events;
        let id = *self.ids.entry(event.name.nfc().collect()).or_insert_with(|| {
            events.push(Event::new(&event.name, event.span));
            events.len() - 1
        });
        let known = &mut events[id];
        known.unobservable = known.unobservable.or(event.unobservable);
        if is_spec && id < self.settled {
            let control = if known.controllable.is_some() {
                event.uncontrollable
            } else {
                event.controllable
            };
            let forcing = event.forcible.filter(|_| known.forcible.is_none());
            self.overruled_control.extend(control.map(|span| (id, span)));
            self.overruled_forcing.extend(forcing.map(|span| (id, span)));
        } else {
            known.controllable = known.controllable.or(event.controllable);
            known.uncontrollable = known.uncontrollable.or(event.uncontrollable);
            known.forcible = known.forcible.or(event.forcible);
        }
        id
    }

    /// Afterwards an event is prohibitible exactly where it has `controllable`.
    pub fn finish(mut self, options: &Options, context: &mut Context) -> Result<Network> {
        self.network.tick = match &options.tick {
            Some(name) => Some(self.find(name, "--tick")?),
            None if options.untimed => None,
            None => self.ids.get("tick").copied().filter(|tick| {
                self.network.components.iter().any(|component| component.alphabet.contains(tick))
            }),
        };
        match &options.controllable {
            Some(lists) => {
                self.replace(lists, "--controllable", |e| &mut e.controllable, context)?
            }
            None => self.check_claims()?,
        }
        self.warn_of_overruled(options, context);
        if let Some(lists) = &options.forcible {
            if self.network.tick.is_none() {
                return Err(Failure::Usage {
                    message: "`--forcible` is given, and the model has no clock to preempt".into(),
                    help: "name the clock event with `--tick`, as in `--tick 0` for TCT".into(),
                });
            }
            self.replace(lists, "--forcible", |event| &mut event.forcible, context)?;
        }
        self.settle_clock(context)?;
        let hidden = self.having(|event| event.unobservable);
        if let Some((names, span)) = hidden {
            let message = format!("tdes supervises with full observation, so it sees {names}");
            let warning = Diagnostic::warning(Code::ImportUnobservable, message)
                .label(span, "unobservable here");
            context.warn(warning.note("the plain synthesis of the other tools does the same"));
        }
        Ok(self.network)
    }

    /// The names of the events with a flag, and the first place that sets it.
    fn having(&self, flag: impl Fn(&Event) -> Option<Span>) -> Option<(String, Span)> {
        let events = self.network.events.iter().filter(|event| flag(event).is_some());
        let span = flag(events.clone().next()?)?;
        Some((listed(events.map(|event| event.name.as_str())), span))
    }

    fn find(&self, name: &str, option: &str) -> Result<usize> {
        self.ids.get(&name.nfc().collect::<String>()).copied().ok_or_else(|| {
            let names = self.network.events.iter().map(|event| event.name.as_str());
            let help = match nearest(name, names.clone()) {
                Some(near) => format!("did you mean `{near}`?"),
                None if self.ids.is_empty() => "the files have no events".into(),
                None => format!("the events are {}", listed(names)),
            };
            Failure::Usage {
                message: format!("`{option}` names `{name}`, which no file has"),
                help,
            }
        })
    }

    /// An option lists all the events with a flag, whatever the files say.
    fn replace(
        &mut self,
        lists: &[String],
        option: &str,
        flag: fn(&mut Event) -> &mut Option<Span>,
        context: &mut Context,
    ) -> Result<()> {
        let mut chosen = vec![false; self.network.events.len()];
        for list in lists {
            // A name with a comma in it is found if it is the whole value of the option.
            let whole = self.ids.contains_key(list);
            for name in list.split(|letter| letter == ',' && !whole).map(str::trim) {
                if !name.is_empty() {
                    chosen[self.find(name, option)?] = true;
                }
            }
        }
        let mut lost = Vec::new();
        for (event, chosen) in self.network.events.iter_mut().zip(chosen) {
            let span = event.span;
            let before = std::mem::replace(flag(event), chosen.then_some(span));
            lost.extend(before.filter(|_| !chosen).map(|span| (event.name.as_str(), span)));
        }
        if let Some(&(_, span)) = lost.first() {
            let names = listed(lost.iter().map(|(name, _)| *name));
            let message =
                format!("`{option}` replaces the flags of the files, and leaves out {names}");
            context.warn(
                Diagnostic::warning(Code::ImportFlagOverruled, message).label(span, "flagged here"),
            );
        }
        Ok(())
    }

    fn check_claims(&self) -> Result<()> {
        for (id, event) in self.network.events.iter().enumerate() {
            if let (Some(yes), Some(no)) = (event.controllable, event.uncontrollable)
                && self.network.tick != Some(id)
            {
                let message = format!("`{}` is both controllable and uncontrollable", event.name);
                let error = Diagnostic::error(Code::ImportControllability, message)
                    .label(no, "uncontrollable here")
                    .label(yes, "controllable here")
                    .help("mend the files, or list the controllable events with `--controllable`");
                return Err(error.into());
            }
        }
        Ok(())
    }

    /// An option settles only the flag that it lists.
    fn warn_of_overruled(&self, options: &Options, context: &mut Context) {
        let control = self.overruled_control.iter().filter(|_| options.controllable.is_none());
        let forcing = self.overruled_forcing.iter().filter(|_| options.forcible.is_none());
        let overruled = control.chain(forcing);
        if let Some(&(_, span)) = overruled.clone().next() {
            let events: BTreeSet<usize> = overruled.map(|(event, _)| *event).collect();
            let names =
                listed(events.iter().map(|&event| self.network.events[event].name.as_str()));
            let message =
                format!("the flags that the plants give {names} overrule those of a spec");
            let help = "to choose yourself, list the events with `--controllable` and `--forcible`";
            context.warn(
                Diagnostic::warning(Code::ImportFlagOverruled, message)
                    .label(span, "overruled")
                    .help(help),
            );
        }
    }

    fn settle_clock(&mut self, context: &mut Context) -> Result<()> {
        let Some(tick) = self.network.tick else {
            if let Some((names, span)) = self.having(|event| event.forcible) {
                let message =
                    format!("the model has no clock, so nothing is gained by forcing {names}");
                let help =
                    "if an event is the clock, name it with `--tick`, as in `--tick 0` for TCT";
                context.warn(
                    Diagnostic::warning(Code::ImportLeftOut, message)
                        .label(span, "left out")
                        .help(help),
                );
            }
            self.network.events.iter_mut().for_each(|event| event.forcible = None);
            return Ok(());
        };
        let tick = &mut self.network.events[tick];
        if let Some(span) = tick.forcible {
            return Err(unsupported(
                span,
                "a clock that is forcible",
                "forcing preempts the clock",
            ));
        }
        if let Some(span) = tick.controllable.take() {
            let message =
                format!("`{}` is the clock, so it is never disabled, only preempted", tick.name);
            let help = "name the events that preempt it with `--forcible`, or give `--untimed` to \
                        keep it an ordinary event";
            let warning = Diagnostic::warning(Code::ImportFlagOverruled, message)
                .label(span, "controllable here");
            context.warn(warning.help(help));
        }
        Ok(())
    }
}
