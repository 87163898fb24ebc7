//! A supervisor as conditions on the model's own state. `docs/rules.md` has the method.
//!
//! For each event an engine gives two disjoint sets of positions, in one of which the condition must
//! hold, and in the other fail. Everywhere else it is free, and that freedom is spent on brevity.

mod condition;
mod cover;
mod examples;
mod listed;
mod literal;
mod nearness;
mod positions;
mod unrolled;
mod vocabulary;

pub use condition::{Condition, ConditionId, Conditions};
pub use listed::{Listing, Rows};
pub use literal::Literal;
pub use positions::{Halt, Outcome, Patience, Positions, Sides};
pub use vocabulary::{Kind, Quantity, Vocabulary};

use crate::budget::{Budget, Stop};
use crate::lower::{Position, System};
use crate::model::{Comparison, ComponentId, EventId, Expr};

/// A cover with no more weight than this is taken without a look at the diagram.
const SHORT: usize = 40;

/// What a guard decides.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Topic {
    /// It holds in the first states that are kept.
    Start,
    /// It holds where the event is allowed.
    Allow(EventId),
    /// It holds where `tick` is refused.
    Force,
}

pub struct Guard {
    pub topic: Topic,
    pub condition: ConditionId,
    /// Some positions at which it refuses.
    pub examples: Vec<Position>,
}

/// All that a supervisor adds to its model. Only [`Topic::Force`] can have several guards.
pub struct Guards {
    pub vocabulary: Vocabulary,
    pub conditions: Conditions,
    pub guards: Vec<Guard>,
}

impl Topic {
    /// Those of a system, in the order of its rules.
    pub fn all(system: &System) -> Vec<Self> {
        let model = &system.model;
        let start = model.has_open_start().then_some(Self::Start);
        let events = model.event_ids().filter(|&id| model[id].prohibitible && !model.is_tick(id));
        start
            .into_iter()
            .chain(events.map(Self::Allow))
            .chain(model.tick().map(|_| Self::Force))
            .collect()
    }

    /// The event that it may refuse.
    pub fn event(self, system: &System) -> Option<EventId> {
        match self {
            Self::Start => None,
            Self::Allow(event) => Some(event),
            Self::Force => system.model.tick(),
        }
    }

    /// A `force` holds where its move is refused, and any other condition where it is allowed.
    pub fn sides<Set>(self, allowed: Set, refused: Set) -> Sides<Set> {
        match self {
            Self::Force => Sides { holds: refused, fails: allowed },
            Self::Start | Self::Allow(_) => Sides { holds: allowed, fails: refused },
        }
    }

    /// Where the model itself does not refuse the move, so that the rule decides.
    pub fn left_open(self, system: &System) -> Expr {
        let Some(event) = self.event(system) else { return Expr::TRUE };
        let (model, parts) = (&system.model, &system.moves[event.index()]);
        let accepts = |&spec: &ComponentId| {
            Expr::any(model[spec].edges_on(event).iter().map(|edge| {
                let in_range = edge.updates.iter().flat_map(|(id, value)| {
                    let ends = [
                        (Comparison::GreaterOrEqual, model[*id].min),
                        (Comparison::LessOrEqual, model[*id].max),
                    ];
                    ends.map(|(how, end)| value.clone().compared(how, Expr::Constant(end.into())))
                });
                Expr::all(
                    [Expr::at(spec, edge.source), edge.guard.clone()].into_iter().chain(in_range),
                )
            }))
        };
        let own_rules = (self != Self::Force).then(|| parts.permitted.clone());
        Expr::all(parts.specs.iter().map(accepts).chain(own_rules))
    }
}

/// The guards of the topics that refuse something. The search for short ones gets so much `work`.
pub fn describe<P: Positions>(
    positions: &mut P,
    topics: Vec<(Topic, Sides<P::Set>)>,
    vocabulary: &Vocabulary,
    mut work: u64,
    budget: &Budget,
) -> Result<Guards, Stop> {
    let (mut conditions, mut guards) = (Conditions::default(), Vec::new());
    let (nearness, count) = (nearness::Nearness::new(vocabulary), topics.len() as u64);
    let work_for_examples = work / 4 / count.max(1);
    for (done, (topic, sides)) in (0..).zip(topics) {
        // Most need far less than their share, so each may take a double one.
        let share = work.saturating_mul(2) / (count - done + 1);
        let mut patience = Patience::new(share, budget);
        let cover = cover::shortest(
            positions,
            &sides,
            vocabulary,
            (&nearness.costs(topic), topic),
            &mut patience,
        )?;
        work -= share - patience.left();
        let mut condition = cover.map(|cover| conditions.factored(cover, vocabulary));
        if condition.is_none_or(|found| conditions.weight(found, vocabulary) > SHORT) {
            let diagram = positions.diagram(&sides)?;
            let unrolled = unrolled::unroll(&diagram, vocabulary, &mut conditions, budget)?;
            // Flat alternatives read better than a web of `let`s, so they may be a little longer.
            let is_better = |&id: &ConditionId| {
                2 * conditions.weight(id, vocabulary) <= 3 * conditions.weight(unrolled, vocabulary)
            };
            condition = condition.filter(is_better).or(Some(unrolled));
        }
        let condition = condition.expect("the diagram always gives one");
        let refusing = if topic == Topic::Force { &sides.holds } else { &sides.fails };
        let mut patience = Patience::new(work_for_examples, budget);
        let grounds = examples::by_ground(
            positions,
            refusing,
            (topic, condition),
            &conditions,
            vocabulary,
            &mut patience,
        )?;
        match topic {
            Topic::Force => guards.extend(grounds.into_iter().map(|(condition, examples)| Guard {
                topic,
                condition,
                examples,
            })),
            _ => guards.push(Guard {
                topic,
                condition,
                examples: grounds.into_iter().flat_map(|it| it.1).collect(),
            }),
        }
    }
    Ok(Guards { vocabulary: vocabulary.clone(), conditions, guards })
}
