//! A channel joins one sender and one receiver, so it becomes an event for each such pair.

use super::Reader;
use super::outline::ScopeId;
use super::tree::{Update, Usage};
use super::value::Value;
use crate::import::context::{Result, mistaken, unsupported};
use crate::import::network::{Edge, Overlap};
use crate::import::outcomes;
use crate::import::term::Term;
use crate::model::Role;

#[derive(Default)]
pub struct Channel<'t> {
    senders: Vec<Party<'t>>,
    receivers: Vec<Party<'t>>,
}

/// The edges of an automaton that receive, or that send one value.
struct Party<'t> {
    scope: ScopeId,
    automaton: usize,
    sent: Option<Value>,
    edges: Vec<(Edge, &'t [Update])>,
}

impl<'t> Reader<'t, '_, '_> {
    pub(super) fn add_to_channel(
        &mut self,
        edge: Edge,
        usage: &Usage,
        updates: &'t [Update],
        (scope, automaton): (ScopeId, usize),
    ) -> Result<()> {
        let sent = match usage {
            Usage::Send(Some(value)) => Some(self.evaluate(value, scope)?),
            _ => None,
        };
        if self.network.components[automaton].role == Role::Spec {
            let help = "CIF's synthesis refuses it too: let a plant send and receive";
            return Err(unsupported(edge.span, "a requirement that sends or receives", help));
        }
        let Some(channel) = self.channels.get_mut(&edge.event) else {
            return Err(mistaken(edge.span, "only an event with a type can be sent or received"));
        };
        let parties =
            if let Usage::Receive = usage { &mut channel.receivers } else { &mut channel.senders };
        match parties.last_mut() {
            Some(last) if last.automaton == automaton && sent.is_none() && last.sent.is_none() => {
                last.edges.push((edge, updates))
            }
            _ => parties.push(Party { scope, automaton, sent, edges: vec![(edge, updates)] }),
        }
        Ok(())
    }

    pub(super) fn connect_channels(&mut self) -> Result<()> {
        for (event, Channel { senders, receivers }) in std::mem::take(&mut self.channels) {
            let span = self.network.events[event].span;
            self.context.admit(senders.len() as u64 * receivers.len() as u64, "events", span)?;
            let pairs: Vec<_> =
                senders.iter().flat_map(|s| receivers.iter().map(move |r| (s, r))).collect();
            for party in senders.iter().chain(&receivers) {
                let has_both = |(s, r): &(&Party, &Party)| {
                    s.automaton == r.automaton && s.automaton == party.automaton
                };
                self.context.spend(pairs.len() / 16, span)?;
                if self.network.components[party.automaton].alphabet.contains(&event)
                    || pairs.iter().any(has_both)
                {
                    let message =
                        "an automaton either sends, receives or synchronises on a channel";
                    return Err(mistaken(party.edges[0].0.span, message));
                }
            }
            let events = match pairs.len() {
                1 => vec![event],
                count => outcomes::split(&mut self.network, event, count, self.context)?,
            };
            for (&event, &(sender, receiver)) in events.iter().zip(&pairs) {
                self.connect(event, sender, receiver)?;
            }
            if self.network.events[event].controllable.is_some() {
                self.keep_apart(&events, &pairs)?;
            }
        }
        Ok(())
    }

    fn connect(&mut self, event: usize, sender: &Party, receiver: &Party) -> Result<()> {
        for (edge, _) in &sender.edges {
            self.context.spend(edge.size(), edge.span)?;
            self.network.components[sender.automaton].add_edge(Edge { event, ..edge.clone() });
        }
        self.received = sender.sent.clone();
        for (edge, updates) in &receiver.edges {
            self.context.spend(edge.size(), edge.span)?;
            let updates = self.updates(updates, receiver.scope)?.into_iter().collect();
            self.network.components[receiver.automaton].add_edge(Edge {
                event,
                updates,
                ..edge.clone()
            });
        }
        self.received = None;
        Ok(())
    }

    /// A supervisor of CIF cannot choose among the pairs, so no two may be ready at once.
    fn keep_apart(&mut self, events: &[usize], pairs: &[(&Party, &Party)]) -> Result<()> {
        let ready = |party: &Party| {
            Term::any(
                party.edges.iter().map(|(edge, _)| self.network.enabling(party.automaton, edge)),
            )
        };
        let ready: Vec<_> = pairs.iter().map(|(s, r)| Term::all([ready(s), ready(r)])).collect();
        for (second, (&event, &(sender, receiver))) in events.iter().zip(pairs).enumerate() {
            for (first, &(other_sender, other_receiver)) in pairs[..second].iter().enumerate() {
                let rivals = match std::ptr::eq(sender, other_sender) {
                    true => [receiver, other_receiver],
                    false => [sender, other_sender],
                };
                let spans = rivals.map(|party| party.edges[0].0.span);
                let both = Term::all([ready[first].clone(), ready[second].clone()]);
                if self.prover.may_hold(&both, &self.network, spans[0], self.context)? {
                    let name = &self.network.events[event].name;
                    let message = format!(
                        "the controllable channel of `{name}` can join two pairs of edges at once"
                    );
                    let overlap = Overlap { event: Some(event), condition: both, message, spans };
                    self.network.overlaps.push(overlap);
                }
            }
        }
        Ok(())
    }
}
