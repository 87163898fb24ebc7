//! The states of a generator, which go by index or by name.

use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use super::alphabet::is_set;
use super::tokens::{Section, Token, Word};
use super::unexpected;
use crate::import::context::{Context, Result, damaged, repeated, undeclared};
use crate::import::network::Component;
use crate::import::term::Term;
use crate::import::text::whole_number;
use crate::source::Span;

pub struct States {
    pub component: Component,
    pub initial: Vec<(usize, Span)>,
    by_index: FxHashMap<u64, usize>,
    by_name: FxHashMap<String, usize>,
}

impl States {
    pub fn read(
        component: Component,
        list: Option<&Section>,
        context: &mut Context,
    ) -> Result<Self> {
        let (by_index, by_name) = Default::default();
        let mut states = Self { component, initial: vec![], by_index, by_name };
        for token in list.iter().flat_map(|section| &section.content) {
            match token {
                Token::Word(word) if word.bits().is_none() => {
                    states.declare(word)?;
                }
                Token::Section(range) if range.name == "Consecutive" => {
                    for index in consecutive(range, context)? {
                        states.add(index, None, range.span)?;
                    }
                }
                Token::Section(state) if state.name == "State" => states.declare_tag(state)?,
                other => return Err(unexpected(other, "a state")),
            }
        }
        Ok(states)
    }

    /// The state that a transition names. Without a list of states, it may be a new one.
    pub fn find(&mut self, word: &Word, may_be_new: bool) -> Result<usize> {
        let known = match word.index() {
            Some(index) => self.by_index.get(&index),
            None => self.by_name.get(&*word.text),
        };
        match known {
            Some(&state) => Ok(state),
            None if may_be_new => self.declare(word),
            None => {
                let named = self.component.states.iter().map(|state| state.name.as_str());
                let named = named.filter(|name| self.by_name.contains_key(*name));
                Err(undeclared(word.span, "state", &word.text, named))
            }
        }
    }

    /// The members of a section such as `<MarkedStates>`.
    pub fn subset(
        &mut self,
        section: Option<&Section>,
        context: &mut Context,
    ) -> Result<Vec<(usize, Span)>> {
        let mut members = Vec::new();
        for token in section.iter().flat_map(|section| &section.content) {
            let span = token.span();
            match token {
                Token::Word(word) => members.push((self.find(word, false)?, span)),
                Token::Section(range) if range.name == "Consecutive" => {
                    for index in consecutive(range, context)? {
                        let word = Word { text: index.to_string().into(), quoted: false, span };
                        members.push((self.find(&word, false)?, span));
                    }
                }
                Token::Section(state) if state.name == "State" && state.content.is_empty() => {
                    let word = match state.attribute("id") {
                        Some(id) => id.clone(),
                        None => Word { quoted: true, ..state.required("name")?.clone() },
                    };
                    members.push((self.find(&word, false)?, span));
                }
                other => return Err(unexpected(other, "a state")),
            }
        }
        Ok(members)
    }

    /// A name takes its position as its index, unless it is written `name#index`.
    fn declare(&mut self, word: &Word) -> Result<usize> {
        let position = self.component.states.len() as u64 + 1;
        match (word.index(), word.text.split_once('#')) {
            (Some(index), _) => self.add(index, None, word.span),
            (None, None) => self.add(position, Some(&word.text), word.span),
            (None, Some((name, index))) => {
                let wrong = || damaged(word.span, "an index must follow `#`");
                self.add(whole_number(index).ok_or_else(wrong)?, Some(name), word.span)
            }
        }
    }

    fn declare_tag(&mut self, tag: &Section) -> Result<()> {
        let name = tag.attribute("name").map(|name| &*name.text).filter(|name| !name.is_empty());
        let state = self.add(index(tag.required("id")?)?, name, tag.span)?;
        for token in &tag.content {
            match token {
                Token::Section(flag) if flag.name == "Initial" => {
                    self.initial.extend(is_set(flag)?.then_some((state, flag.span)));
                }
                Token::Section(flag) if flag.name == "Marked" => {
                    self.component.states[state].marked = Term::Truth(is_set(flag)?);
                }
                other => return Err(unexpected(other, "`<Initial/>` or `<Marked/>`")),
            }
        }
        Ok(())
    }

    fn add(&mut self, index: u64, name: Option<&str>, span: Span) -> Result<usize> {
        if index > u32::MAX.into() {
            return Err(damaged(span, "this number is too large for a state"));
        }
        let shown = name.map_or_else(|| index.to_string(), str::to_owned);
        let state = self.component.add_state(shown, false, span);
        if let Some(name) = name
            && self.by_name.insert(name.to_owned(), state).is_some()
        {
            return Err(repeated(span, "state", name));
        }
        match self.by_index.insert(index, state) {
            Some(_) => Err(repeated(span, "state with the index", index)),
            None => Ok(state),
        }
    }
}

fn index(word: &Word) -> Result<u64> {
    word.index().ok_or_else(|| damaged(word.span, "expected the index of a state"))
}

fn consecutive(range: &Section, context: &mut Context) -> Result<RangeInclusive<u64>> {
    let (first, last) = match &range.content[..] {
        [] => (range.required("from")?, range.required("to")?),
        [Token::Word(first), Token::Word(last)] => (first, last),
        _ => return Err(damaged(range.span, "`<Consecutive>` holds a first and a last index")),
    };
    let (first, last) = (index(first)?, index(last)?);
    let Some(others) = last.checked_sub(first) else {
        return Err(damaged(range.span, "this range ends before it begins"));
    };
    context.admit(others.saturating_add(1), "states", range.span)?;
    Ok(first..=last)
}
