//! A sequence of events, held so that a long wait takes no more room than a short one.

use crate::model::{EventId, Model};

/// From this many of one event in a row, text has `tick*10`.
const FEWEST_REPEATS: u64 = 10;

/// One event, so many times in a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stretch {
    pub event: EventId,
    pub times: u64,
}

impl Stretch {
    /// Whether text and charts show it as one step, with a count.
    pub fn is_long(self) -> bool {
        self.times >= FEWEST_REPEATS
    }

    /// As `--events` reads it: `tick tick`, or `tick*4500` unless that is itself an event's name.
    pub fn format(self, model: &Model) -> String {
        let (name, times) = (model.format_run(&[self.event]), self.times);
        let is_a_name = |times: u64| {
            let counted = format!("{}*{times}", model[self.event].name);
            model.events.iter().any(|other| other.name == counted)
        };
        if !self.is_long() {
            vec![name; times as usize].join(" ")
        } else if is_a_name(times) {
            format!("{name} {}", Self { times: times - 1, ..self }.format(model))
        } else {
            format!("{name}*{times}")
        }
    }
}

/// No stretch is empty and neighbours differ in their events, so equal runs are held alike.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Run {
    stretches: Vec<Stretch>,
    len: u64,
}

impl Run {
    /// The most events to list, or to take, one by one.
    pub const MOST_SINGLE_EVENTS: u64 = 10_000_000;

    pub const fn new() -> Self {
        Self { stretches: Vec::new(), len: 0 }
    }

    pub fn push(&mut self, event: EventId) {
        self.repeat(event, 1);
    }

    /// Adds the event so many times, which may be 0.
    pub fn repeat(&mut self, event: EventId, times: u64) {
        self.len += times;
        match self.stretches.last_mut() {
            Some(last) if last.event == event => last.times += times,
            _ if times > 0 => self.stretches.push(Stretch { event, times }),
            _ => {}
        }
    }

    pub fn append(&mut self, more: &Self) {
        more.stretches.iter().for_each(|stretch| self.repeat(stretch.event, stretch.times));
    }

    /// The run with one more event.
    pub fn then(mut self, event: EventId) -> Self {
        self.push(event);
        self
    }

    /// Keeps the first `len` events, and gives the rest.
    pub fn split_off(&mut self, len: u64) -> Self {
        let mut rest = Self::new();
        while self.len > len
            && let Some(Stretch { event, times }) = self.stretches.pop()
        {
            self.len -= times;
            let kept = len.saturating_sub(self.len);
            self.repeat(event, kept);
            rest.repeat(event, times - kept);
        }
        rest.reversed()
    }

    /// The stretches, cut so that one begins at each of these sorted indices of single events.
    pub fn cut_at(&self, indices: &[u64]) -> Vec<Stretch> {
        let (mut pieces, mut start, mut cuts) = (Vec::new(), 0, indices.iter().peekable());
        for &Stretch { event, times } in &self.stretches {
            let end = start + times;
            while start < end {
                let cut = cuts.next_if(|&&cut| cut < end).map_or(end, |&cut| cut);
                if cut > start {
                    pieces.push(Stretch { event, times: cut - start });
                    start = cut;
                }
            }
        }
        pieces
    }

    /// The event, where the run has just one.
    pub fn single(&self) -> Option<EventId> {
        self.last().filter(|_| self.len == 1)
    }

    /// For a run that was found from its end.
    pub fn reversed(mut self) -> Self {
        self.stretches.reverse();
        self
    }

    /// The number of single events.
    pub fn len(&self) -> u64 {
        self.len
    }

    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The ticks that it takes, or in an untimed model the steps.
    pub fn duration(&self, model: &Model) -> u64 {
        let cost = |stretch: &Stretch| u64::from(model.cost(stretch.event)) * stretch.times;
        self.stretches.iter().map(cost).sum()
    }

    pub fn last(&self) -> Option<EventId> {
        self.stretches.last().map(|stretch| stretch.event)
    }

    pub fn stretches(&self) -> &[Stretch] {
        &self.stretches
    }

    /// Every single event, at a cost that grows with the waits.
    pub fn events(&self) -> impl Iterator<Item = EventId> + '_ {
        self.stretches.iter().flat_map(|stretch| (0..stretch.times).map(|_| stretch.event))
    }
}

impl FromIterator<EventId> for Run {
    fn from_iter<I: IntoIterator<Item = EventId>>(events: I) -> Self {
        events.into_iter().fold(Self::new(), Self::then)
    }
}

impl From<Vec<EventId>> for Run {
    fn from(events: Vec<EventId>) -> Self {
        events.into_iter().collect()
    }
}

impl FromIterator<Stretch> for Run {
    fn from_iter<I: IntoIterator<Item = Stretch>>(stretches: I) -> Self {
        let mut run = Self::new();
        stretches.into_iter().for_each(|stretch| run.repeat(stretch.event, stretch.times));
        run
    }
}
