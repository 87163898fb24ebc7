//! Gathers the literals into enumerations.
//!
//! In Waters any literal can be compared with any other. In tdes each has one type, so those that
//! meet in a variable, a comparison or an assignment must share theirs.

use super::Reader;
use crate::import::network::{Enumeration, Requirement};
use crate::import::term::Term;
use crate::lower::Classes;
use crate::model::Comparison;

impl Reader<'_, '_> {
    pub(super) fn gather_enums(&mut self) {
        let mut classes = self.classes();
        let network = &mut self.network;
        let mut numbers = vec![None; network.literals.len()];
        for variable in &network.variables {
            let Some(&literal) = variable.literals.first() else { continue };
            numbers[classes.leader(literal)].get_or_insert_with(|| {
                let name = format!("{}_values", variable.name);
                network.enums.push(Enumeration { name, literals: vec![], span: variable.span });
                network.enums.len() - 1
            });
        }
        for (id, literal) in network.literals.iter_mut().enumerate() {
            if let Some(number) = numbers[classes.leader(id)] {
                literal.enumeration = number;
                network.enums[number].literals.push(id);
            }
        }
        // A variable with only some of the values of its enumeration must start at one of those.
        for (id, variable) in network.variables.iter().enumerate() {
            let whole = network.enumeration_of(variable).map_or(0, |it| it.literals.len());
            if variable.initial.is_none() && variable.literals.len() < whole {
                let is = |value| Term::Variable(id).compare(Comparison::Equal, value);
                network
                    .starts
                    .push((Term::any(variable.values().into_iter().map(is)), variable.span));
            }
        }
    }

    fn classes(&self) -> Classes {
        let network = &self.network;
        let mut classes = Classes::new(network.literals.len());
        for literals in network.variables.iter().map(|variable| &variable.literals) {
            literals.iter().zip(literals.iter().skip(1)).for_each(|(&a, &b)| classes.join(a, b));
        }
        let sample = |term: &Term| match term {
            Term::Literal(literal) => Some(*literal),
            Term::Variable(id) | Term::Next(id) => network.variables[*id].literals.first().copied(),
            _ => None,
        };
        let mut meet = |left: &Term, right: &Term| {
            sample(left).zip(sample(right)).into_iter().for_each(|(a, b)| classes.join(a, b))
        };
        let edges = network.components.iter().flat_map(|component| &component.edges);
        edges
            .flat_map(|edge| &edge.updates)
            .for_each(|(id, value)| meet(&Term::Variable(*id), value));
        let required = network
            .requirements
            .iter()
            .map(|(Requirement::Never(it) | Requirement::OnlyWhen(_, it), _)| it);
        let terms = (network.components.iter().flat_map(|component| component.terms()))
            .chain(network.variables.iter().map(|variable| &variable.marked))
            .chain(network.starts.iter().map(|(condition, _)| condition))
            .chain(self.hazards.iter().map(|hazard| &hazard.condition))
            .chain(required);
        for term in terms {
            term.visit(&mut |part| {
                if let Term::Compare(left, _, right) = part {
                    meet(left, right);
                }
            });
        }
        classes
    }
}
