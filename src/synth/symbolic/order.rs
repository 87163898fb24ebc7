//! Where each bit of a state, and of each deadline's slack, lies in the order of the diagrams.

use crate::lower::{Classes, FieldId, FieldKind, System, structural_order};
use crate::model::{Expr, Gate};
use crate::synth::Bit;

/// Relating two fields that lie apart takes a node for each value of the first. From this many
/// bits on that is too many, and their bits are interleaved.
const WIDE: u32 = 9;

/// Interleaved timers must tell apart every set of them that runs, so only a few can be.
const MOST_INTERLEAVED_TIMERS: usize = 8;

/// What a bit of the order holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Owner {
    Field(Bit),
    Slack { deadline: usize, bit: u32 },
}

/// The variable order. A register is a field or a slack: the fields are numbered first.
#[derive(Clone)]
pub struct BitOrder {
    /// From the top down.
    pub owners: Vec<Owner>,
    /// The bits of each field, then of each slack, least significant first.
    registers: Vec<Vec<u32>>,
    fields: usize,
}

impl BitOrder {
    /// Each slack gets the bits for any bound. Those that a bound does not use cost nothing.
    pub fn new(system: &System) -> Self {
        let fields = system.fields.len();
        let width = |register: usize| system.fields.get(register).map_or(u32::BITS, |f| f.bits());
        let order = with_slack(system, structural_order(system));
        let mut groups = interleaved(system);
        let mut members = vec![Vec::new(); fields + system.deadlines.len()];
        order.iter().for_each(|&register| members[groups.leader(register)].push(register));

        // A group stands where its last member would, with the most significant bits first.
        let mut owners = Vec::new();
        let mut registers = vec![Vec::new(); members.len()];
        for &last in &order {
            let group = &members[groups.leader(last)];
            if group.last() != Some(&last) {
                continue;
            }
            for bit in (0..u32::BITS).rev() {
                for &register in group.iter().filter(|&&register| bit < width(register)) {
                    registers[register].insert(0, owners.len() as u32);
                    owners.push(match register.checked_sub(fields) {
                        None => Owner::Field(Bit { field: register, bit }),
                        Some(deadline) => Owner::Slack { deadline, bit },
                    });
                }
            }
        }
        Self { owners, registers, fields }
    }

    pub fn field(&self, field: FieldId) -> &[u32] {
        &self.registers[field]
    }

    pub fn is_wide(&self, field: FieldId) -> bool {
        self.field(field).len() as u32 >= WIDE
    }

    /// The bits that hold a slack of up to `bound`.
    pub fn slack(&self, deadline: usize, bound: u32) -> &[u32] {
        &self.registers[self.fields + deadline][..(u32::BITS - bound.leading_zeros()) as usize]
    }

    /// Sorted.
    pub fn bits_of(&self, fields: impl IntoIterator<Item = FieldId>) -> Vec<u32> {
        let mut bits: Vec<_> = fields.into_iter().flat_map(|id| self.field(id)).copied().collect();
        bits.sort_unstable();
        bits
    }
}

/// How many bits the order of a system has.
pub fn bits(system: &System) -> usize {
    let fields: usize = system.fields.iter().map(|field| field.bits() as usize).sum();
    fields + u32::BITS as usize * system.deadlines.len()
}

/// Puts each slack after the last field that says whether its deadline is met.
fn with_slack(system: &System, fields: Vec<FieldId>) -> Vec<usize> {
    let mut places = vec![0; system.fields.len()];
    fields.iter().enumerate().for_each(|(place, &field)| places[field] = place);
    let slack = system.deadlines.iter().map(|deadline| {
        let read = system.fields_read(&deadline.met);
        read.into_iter().map(|field| places[field]).max().unwrap_or(usize::MAX)
    });
    let mut order: Vec<_> =
        fields.into_iter().enumerate().chain(slack.zip(system.fields.len()..)).collect();
    order.sort_by_key(|&(place, _)| place);
    order.into_iter().map(|(_, register)| register).collect()
}

/// The registers whose bits are interleaved.
struct Groups(Classes);

impl Groups {
    fn leader(&mut self, register: usize) -> usize {
        self.0.leader(register)
    }

    fn join(&mut self, registers: &[usize]) {
        registers.windows(2).for_each(|pair| self.0.join(pair[1], pair[0]));
    }

    fn join_wide(&mut self, system: &System, mut fields: Vec<FieldId>) {
        fields.retain(|&field| system.fields[field].bits() >= WIDE);
        fields.retain(|&field| matches!(system.fields[field].kind, FieldKind::Variable(_)));
        self.join(&fields);
    }

    fn join_compared(&mut self, system: &System, expr: &Expr) {
        match expr {
            Expr::Constant(_) | Expr::Atom(_) => {}
            Expr::Not(inner) => self.join_compared(system, inner),
            Expr::And(terms) | Expr::Or(terms) => {
                terms.iter().for_each(|term| self.join_compared(system, term));
            }
            Expr::Compare(..) | Expr::Arithmetic(..) | Expr::Extreme(..) | Expr::Select(_) => {
                self.join_wide(system, system.fields_read(expr));
            }
        }
    }
}

/// Wide variables that meet in a comparison or an update, and wide clocks, which `tick` relates.
fn interleaved(system: &System) -> Groups {
    let fields = system.fields.len();
    let mut groups = Groups(Classes::new(fields + system.deadlines.len()));
    let edges = system.model.components.iter().flat_map(|component| &component.edges);
    for (variable, value) in edges.clone().flat_map(|edge| &edge.updates) {
        let mut related = system.fields_read(value);
        related.push(system.variable_field(*variable));
        groups.join_wide(system, related);
    }
    let waits = system.deadlines.iter().filter_map(|deadline| deadline.wait.as_ref());
    edges
        .map(|edge| &edge.guard)
        .chain(system.moves.iter().map(|parts| &parts.permitted))
        .chain(system.goals.iter().map(|goal| &goal.states))
        .chain(system.deadlines.iter().map(|deadline| &deadline.met))
        .chain(waits.map(|wait| &wait.ends))
        .chain(system.dwells.iter().map(|dwell| &dwell.condition))
        .chain(system.model.events.iter().map(|event| &event.paused))
        .chain([&system.forbidden])
        .chain(&system.watched)
        .for_each(|predicate| groups.join_compared(system, predicate));
    for gate in system.rules.iter().flat_map(|rules| &rules.book.circuit.gates) {
        if let Gate::Test(condition) | Gate::Formula(condition, _) = gate {
            groups.join_compared(system, condition);
        }
    }

    let timers = system.timers().map(|timer| system.timer_field(timer));
    let timers = timers.chain(system.counters().map(|(_, field)| field));
    let mut clocks: Vec<_> = timers.filter(|&field| system.fields[field].bits() >= WIDE).collect();
    if !clocks.is_empty() && clocks.len() <= MOST_INTERLEAVED_TIMERS {
        let slack = (fields..).zip(&system.deadlines);
        let wide = slack.filter(|(_, deadline)| deadline.bound >> (WIDE - 1) != 0);
        clocks.extend(wide.map(|(register, _)| register));
        groups.join(&clocks);
    }
    groups
}
