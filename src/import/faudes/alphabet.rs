//! The events of a generator, and their flags.

use rustc_hash::FxHashMap;

use super::foreign;
use super::tokens::{Section, Token, Word};
use crate::import::context::{Result, damaged, repeated, undeclared};
use crate::import::network::Event;
use crate::source::Span;

/// Each flag's letter and XML tag, in the order of its bit in a flag word.
const FLAGS: [(char, &str); 4] =
    [('C', "Controllable"), ('O', "Observable"), ('F', "Forcible"), ('P', "Preemptible")];

#[derive(Default)]
pub struct Alphabet {
    pub events: Vec<Event>,
    /// The events that a forcible event may preempt.
    pub preemptible: Vec<(usize, Span)>,
    /// The first flag that only a plug-in knows.
    pub foreign_flag: Option<Span>,
    ids: FxHashMap<String, usize>,
    /// Whether the file lists its events. Otherwise the transitions introduce them.
    declared: bool,
}

impl Alphabet {
    pub fn read(section: Option<&Section>) -> Result<Self> {
        let mut alphabet = Self::default();
        for token in section.iter().flat_map(|section| &section.content) {
            match token {
                Token::Word(word) if word.bits().is_none() => alphabet.declare(word)?,
                Token::Section(event) if event.name == "Event" => {
                    alphabet.declare(event.required("name")?)?;
                    event.content.iter().try_for_each(|flags| alphabet.flag_last(flags))?;
                }
                flags => alphabet.flag_last(flags)?,
            }
        }
        alphabet.declared = !alphabet.events.is_empty();
        Ok(alphabet)
    }

    pub fn find(&mut self, name: &Word) -> Result<usize> {
        if !self.declared && !self.ids.contains_key(&*name.text) {
            self.declare(name)?;
        }
        self.ids.get(&*name.text).copied().ok_or_else(|| {
            undeclared(name.span, "event", &name.text, self.events.iter().map(|e| e.name.as_str()))
        })
    }

    /// Early versions list the events that have a flag after the generator.
    pub fn read_flag_list(&mut self, list: &Section) -> Result<()> {
        let flag =
            FLAGS.iter().position(|(_, tag)| *tag == list.name).ok_or_else(|| foreign(list))?;
        (0..self.events.len()).for_each(|event| self.set(event, flag, false, list.span));
        for token in &list.content {
            let Token::Word(name) = token else {
                return Err(damaged(token.span(), "expected an event"));
            };
            let event = self.find(name)?;
            self.set(event, flag, true, name.span);
        }
        Ok(())
    }

    fn declare(&mut self, name: &Word) -> Result<()> {
        if self.ids.insert(name.text.to_string(), self.events.len()).is_some() {
            return Err(repeated(name.span, "event", &name.text));
        }
        self.events.push(Event::new(&*name.text, name.span));
        Ok(())
    }

    fn flag_last(&mut self, token: &Token) -> Result<()> {
        let span = token.span();
        let Some(event) = self.events.len().checked_sub(1) else {
            return Err(damaged(span, "expected an event"));
        };
        let word = match token {
            Token::Word(word) => word,
            Token::Section(tag) if tag.name == "Flags" => tag.required("value")?,
            Token::Section(tag) => {
                let flag = FLAGS.iter().position(|(_, name)| *name == tag.name);
                self.set_known(event, flag, flag.is_some() && is_set(tag)?, span);
                return Ok(());
            }
            Token::Flags(letters) => {
                // Lower case clears a flag, and wins where both cases are given.
                for on in [true, false] {
                    for letter in letters.text.chars().filter(|l| l.is_uppercase() == on) {
                        let flag = FLAGS.iter().position(|(l, _)| l.eq_ignore_ascii_case(&letter));
                        self.set_known(event, flag, on, span);
                    }
                }
                return Ok(());
            }
        };
        let bits =
            word.bits().or(word.index()).ok_or_else(|| damaged(span, "expected a number"))?;
        if bits >> FLAGS.len() != 0 {
            self.foreign_flag.get_or_insert(span);
        }
        (0..FLAGS.len()).for_each(|flag| self.set(event, flag, bits >> flag & 1 == 1, span));
        Ok(())
    }

    fn set_known(&mut self, id: usize, flag: Option<usize>, on: bool, span: Span) {
        match flag {
            Some(flag) => self.set(id, flag, on, span),
            None => self.foreign_flag = self.foreign_flag.or(Some(span)),
        }
    }

    /// A missing `C` claims nothing: specs usually leave the flags to the plant.
    fn set(&mut self, id: usize, flag: usize, on: bool, span: Span) {
        let event = &mut self.events[id];
        match FLAGS[flag].0 {
            'C' => event.controllable = on.then_some(span),
            'O' => event.unobservable = (!on).then_some(span),
            'F' => event.forcible = on.then_some(span),
            _ => self.preemptible.extend(on.then_some((id, span))),
        }
    }
}

/// A tag such as `<Marked/>` holds unless its `value` says otherwise.
pub fn is_set(tag: &Section) -> Result<bool> {
    match tag.attribute("value").map(|value| &*value.text) {
        None | Some("1" | "true" | "True") => Ok(true),
        Some("0" | "false" | "False") => Ok(false),
        Some(_) => Err(damaged(tag.span, "`value` must be `true` or `false`")),
    }
}
