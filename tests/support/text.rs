//! A description as `.tdes` text.

use std::fmt::{self, Display, Formatter};

use super::description::{Description, Edge, Form, Label, Predicate, Requirement, Term};

impl Display for Label {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Self::Tick => write!(out, "tick"),
            Self::Event(index) => write!(out, "e{index}"),
        }
    }
}

impl Display for Description {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        if !self.timed {
            writeln!(out, "untimed;")?;
        }
        if self.fresh_marking {
            writeln!(out, "marking fresh;")?;
        }
        for (index, event) in self.events.iter().enumerate() {
            let upper = event.upper.map_or("inf".into(), |upper| upper.to_string());
            let bounds = format!(" in [{}, {upper}]", event.lower);
            let bounds = when(self.timed, &bounds);
            let prohibitible = when(event.prohibitible, " prohibitible");
            let forcible = when(event.forcible, " forcible");
            writeln!(out, "event e{index}{bounds}{prohibitible}{forcible};")?;
        }
        for component in 0..self.components.len() {
            self.write_component(component, out)?;
        }
        writeln!(out)?;
        for (index, requirement) in self.requirements.iter().enumerate() {
            let (keyword, body) = self.requirement(requirement);
            writeln!(out, "{keyword} r{index}: {body};")?;
        }
        Ok(())
    }
}

fn when(condition: bool, text: &str) -> &str {
    if condition { text } else { "" }
}

impl Description {
    fn write_component(&self, index: usize, out: &mut Formatter) -> fmt::Result {
        let component = &self.components[index];
        let (kind, noun) =
            if component.is_spec { ("spec", "state") } else { ("plant", "activity") };
        writeln!(out, "\n{kind} {} {{", self.component_name(index))?;
        for (id, variable) in self.variables.iter().enumerate() {
            let (min, max, initial) = (variable.min, variable.max, variable.initial);
            match (variable.owner == index, variable.boolean) {
                (false, _) => {}
                (true, true) => writeln!(out, "    var v{id}: bool = {};", initial == 1)?,
                (true, false) => writeln!(out, "    var v{id}: {min}..{max} = {initial};")?,
            }
        }
        for label in &component.alphabet {
            writeln!(out, "    alphabet {label};")?;
        }
        for (id, state) in component.states.iter().enumerate() {
            write!(out, "    {noun} A{id}{}", when(id == component.initial, " initial"))?;
            match &state.mark {
                None => {}
                Some(Predicate::Constant(true)) => write!(out, " marked")?,
                Some(mark) => write!(out, " marked when {}", self.predicate(mark))?,
            }
            let edges: String = state.edges.iter().map(|edge| self.edge(edge)).collect();
            writeln!(out, " {{{edges} }}")?;
        }
        writeln!(out, "}}")
    }

    fn edge(&self, edge: &Edge) -> String {
        let mut text = format!(" {}", edge.label);
        if edge.guard != Predicate::Constant(true) {
            text += &format!(" when {}", self.predicate(&edge.guard));
        }
        for (place, (variable, value)) in edge.updates.iter().enumerate() {
            text += if place == 0 { " do" } else { "," };
            text += &match value {
                Term::Operation(old, sign @ ('+' | '-'), change)
                    if **old == Term::Variable(*variable) =>
                {
                    format!(" v{variable} {sign}= {}", self.term(change))
                }
                _ => format!(" v{variable} = {}", self.term(value)),
            };
        }
        text + &format!(" -> A{};", edge.target)
    }

    fn requirement(&self, requirement: &Requirement) -> (&str, String) {
        let text = |predicate| self.predicate(predicate);
        match requirement {
            Requirement::Never(states) => ("require", format!("never {}", text(states))),
            Requirement::OnlyWhen(label, states) => {
                ("require", format!("{label} only when {}", text(states)))
            }
            Requirement::Task(states) => ("cover", text(states)),
            Requirement::Deadline { form, written, strictly } => {
                let unit = if self.timed { "ticks" } else { "steps" };
                let within = format!("{}within {written} {unit}", when(*strictly, "strictly "));
                let body = match form {
                    Form::Cover(states) => return ("cover", format!("{} {within}", text(states))),
                    Form::Reach(states) => format!("reach {} {within}", text(states)),
                    Form::Leave(states) => format!("leave {} {within}", text(states)),
                    Form::ReachOnce(states) => format!("reach {} {within} once", text(states)),
                    Form::ReachAfter(states, trigger) => {
                        format!("reach {} {within} after {trigger}", text(states))
                    }
                    Form::Respond { response, trigger } => {
                        format!("{response} {within} after {trigger}")
                    }
                };
                ("require", body)
            }
        }
    }

    /// Only the parentheses that precedence needs, so that precedence is tested too.
    fn predicate(&self, predicate: &Predicate) -> String {
        let joined = |parts: &[Predicate], word| {
            let parts = parts.iter().map(|part| match (predicate, part) {
                (Predicate::And(_), Predicate::Or(_)) => format!("({})", self.predicate(part)),
                _ => self.predicate(part),
            });
            parts.collect::<Vec<_>>().join(word)
        };
        match predicate {
            Predicate::Constant(truth) => truth.to_string(),
            Predicate::At(component, state) => {
                format!("{}.A{state}", self.component_name(*component))
            }
            Predicate::Flag(variable) => self.term(&Term::Variable(*variable)),
            Predicate::Not(inner) => match **inner {
                Predicate::At(..) | Predicate::Flag(_) => format!("not {}", self.predicate(inner)),
                _ => format!("not ({})", self.predicate(inner)),
            },
            Predicate::And(parts) => joined(parts, " and "),
            Predicate::Or(parts) => joined(parts, " or "),
            Predicate::Compare(left, sign, right) => {
                format!("{} {sign} {}", self.term(left), self.term(right))
            }
        }
    }

    fn term(&self, term: &Term) -> String {
        let operand = |term: &Term| match term {
            Term::Operation(..) | Term::Number(..0) => format!("({})", self.term(term)),
            _ => self.term(term),
        };
        match term {
            Term::Number(number) => number.to_string(),
            Term::Variable(id) => {
                format!("{}.v{id}", self.component_name(self.variables[*id].owner))
            }
            Term::Operation(left, sign, right) => {
                format!("{} {sign} {}", operand(left), operand(right))
            }
            Term::Truth(predicate) => self.predicate(predicate),
        }
    }
}
