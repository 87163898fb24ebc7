//! A description as `.tdes` text.

use std::fmt::{self, Display, Formatter};

use super::description::{Description, Edge, Form, Label, Predicate, Requirement, Term};

impl Display for Label {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Self::Tick => write!(out, "tick"),
            Self::Event(index) => write!(out, "e{index}"),
            Self::Change(input, to) => {
                write!(out, "i{input}.{}", if *to { "rise" } else { "fall" })
            }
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
            let pause = self.pauses.iter().find(|pause| pause.0 == index);
            let paused =
                pause.map_or(String::new(), |it| format!(" paused when {}", self.predicate(&it.1)));
            writeln!(out, "event e{index}{bounds}{prohibitible}{forcible}{paused};")?;
        }
        for (index, first) in self.inputs.iter().enumerate() {
            let first = format!(" = {first}");
            writeln!(
                out,
                "input i{index}: bool{};",
                when(!self.start.inputs.contains(&index), &first)
            )?;
        }
        for condition in &self.start.conditions {
            writeln!(out, "initially {};", self.predicate(condition))?;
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

fn list(labels: &[Label]) -> String {
    labels.iter().map(Label::to_string).collect::<Vec<_>>().join(", ")
}

impl Description {
    fn write_component(&self, index: usize, out: &mut Formatter) -> fmt::Result {
        let component = &self.components[index];
        let (kind, noun) =
            if component.is_spec { ("spec", "state") } else { ("plant", "activity") };
        writeln!(out, "\n{kind} {} {{", self.component_name(index))?;
        for (id, variable) in self.variables.iter().enumerate() {
            let (min, max, initial) = (variable.min, variable.max, variable.initial);
            let (domain, first) = match variable.boolean {
                true => ("bool".into(), (initial == 1).to_string()),
                false => (format!("{min}..{max}"), initial.to_string()),
            };
            let first = if self.start.variables.contains(&id) { "any" } else { &first };
            if variable.owner == index {
                writeln!(out, "    var v{id}: {domain} = {first};")?;
            }
        }
        let is_open = self.start.components.contains(&index);
        if is_open {
            let states: Vec<_> = (0..component.states.len()).map(|id| format!("A{id}")).collect();
            writeln!(out, "    initially {};", states.join(" or "))?;
        }
        for label in &component.alphabet {
            writeln!(out, "    alphabet {label};")?;
        }
        for (id, state) in component.states.iter().enumerate() {
            write!(
                out,
                "    {noun} A{id}{}",
                when(id == component.initial && !is_open, " initial")
            )?;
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
            Requirement::Dwell { holds: true, condition, ticks, .. } => {
                ("require", format!("hold {} for {ticks} ticks", text(condition)))
            }
            Requirement::Dwell { events, condition, ticks, .. } => {
                let dwell = format!(" for {ticks} ticks");
                let dwell = when(self.timed, &dwell);
                ("require", format!("{} only when {}{dwell}", list(events), text(condition)))
            }
            Requirement::Task(states) => ("cover", text(states)),
            Requirement::Deadline { form, written, strictly } => {
                let unit = if self.timed { "ticks" } else { "steps" };
                let within = format!("{}within {written} {unit}", when(*strictly, "strictly "));
                self.deadline(form, &within)
            }
        }
    }

    fn deadline(&self, form: &Form, within: &str) -> (&str, String) {
        let text = |predicate| self.predicate(predicate);
        let body = match form {
            Form::Cover(states) => return ("cover", format!("{} {within}", text(states))),
            Form::Unless(form, states) => {
                let (keyword, body) = self.deadline(form, within);
                return (keyword, format!("{body} unless {}", text(states)));
            }
            Form::Reach(states) => format!("reach {} {within}", text(states)),
            Form::Leave(states) => format!("leave {} {within}", text(states)),
            Form::ReachOnce(states) => format!("reach {} {within} once", text(states)),
            Form::ReachAfter(states, triggers) => {
                format!("reach {} {within} after {}", text(states), list(triggers))
            }
            Form::Respond { responses, triggers } => {
                format!("{} {within} after {}", list(responses), list(triggers))
            }
        };
        ("require", body)
    }

    /// Only the parentheses that precedence needs, so that precedence is tested too.
    pub fn predicate(&self, predicate: &Predicate) -> String {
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
            Predicate::Input(input) => format!("i{input}"),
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
