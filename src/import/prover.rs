//! Asks the checker's search whether a condition can hold in any state, reachable or not.

use super::context::{Context, Result};
use super::network::Network;
use super::term::Term;
use crate::check::Search;
use crate::model::{self, Atom, ComponentId, Expr, Model, StateId, VariableId};
use crate::source::Span;

/// For all the hard questions of one import, in terms visited.
const RESERVE: u64 = 30_000_000;

#[derive(Default)]
pub struct Prover {
    /// The ranges and the states of the network, made for the first question that needs them.
    ranges: Option<Model>,
    drawn: u64,
}

impl Prover {
    /// True also where the search gives up.
    pub fn may_hold(
        &mut self,
        condition: &Term,
        network: &Network,
        span: Span,
        context: &mut Context,
    ) -> Result<bool> {
        context.spend(condition.size(), span)?;
        let condition = condition.plain();
        if let Term::Truth(holds) = condition {
            return Ok(holds);
        }
        let model = self.ranges.get_or_insert_with(|| ranges(network));
        let mut search = Search::new(model, context.budget, RESERVE - self.drawn);
        let never = search.never(expr(&condition, network));
        self.drawn = RESERVE - search.reserve();
        context.budget.check()?;
        Ok(!never)
    }
}

/// The next values of the variables follow the present ones.
fn ranges(network: &Network) -> Model {
    let span = Span::default();
    let variables = network.variables.iter().map(|variable| {
        let (min, max) = match network.enumeration_of(variable) {
            Some(enumeration) => (0, enumeration.literals.len() as i32 - 1),
            None => (variable.min as i32, variable.max as i32),
        };
        let (name, owner, boolean) = (String::new(), ComponentId(0), variable.boolean);
        model::Variable { name, owner, boolean, enumeration: None, min, max, initial: min, span }
    });
    let components = network.components.iter().map(|component| model::Component {
        name: String::new(),
        role: component.role,
        states: vec![
            model::State { name: String::new(), marked: Expr::TRUE, span };
            component.states.len()
        ],
        initial: StateId(0),
        variables: vec![],
        alphabet: vec![],
        edges: vec![],
        span,
    });
    let variables = variables.clone().chain(variables).collect();
    Model { components: components.collect(), variables, ..Model::empty() }
}

fn expr(term: &Term, network: &Network) -> Expr {
    let part = |part: &Term| expr(part, network);
    let variable = |id: usize| Expr::Atom(Atom::Variable(VariableId(id as u32)));
    match term {
        Term::Truth(holds) => Expr::Constant((*holds).into()),
        Term::Int(value) => Expr::Constant(*value),
        Term::Literal(id) => {
            let literals = &network.enums[network.literals[*id].enumeration].literals;
            Expr::Constant(literals.partition_point(|other| other < id) as i64)
        }
        Term::Variable(id) => variable(*id),
        Term::Next(id) => variable(network.variables.len() + id),
        Term::At(component, state) => {
            Expr::at(ComponentId(*component as u32), StateId(*state as u32))
        }
        Term::Named(_, value) => part(value),
        Term::Not(inner) => part(inner).negated(),
        Term::All(terms) => Expr::all(terms.iter().map(part)),
        Term::Any(terms) => Expr::any(terms.iter().map(part)),
        Term::Implies(left, right) => Expr::any([part(left).negated(), part(right)]),
        Term::Compare(left, how, right) => part(left).compared(*how, part(right)),
        Term::Arithmetic(left, how, right) => {
            Expr::Arithmetic(part(left).into(), vec![(*how, part(right))])
        }
        Term::Extreme(left, which, right) => Expr::extreme(*which, [part(left), part(right)]),
        Term::If(parts) => Expr::conditional(part(&parts[0]), part(&parts[1]), part(&parts[2])),
    }
}
