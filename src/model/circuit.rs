//! The conditions of a rules file, as a graph in which what recurs is held once.
//!
//! The graph can be very deep, so nothing here recurses along it.

use rustc_hash::FxHashMap;

use super::{Atom, EventId, Expr, Operator, RequirementId};

/// A gate, or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Literal(u32);

/// A count of ticks that a rule can read. Each is 0 where it does not run, and stops at some value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Time {
    /// The event's timer.
    Elapsed(EventId),
    /// The timer of the requirement's dwell time.
    Held(RequirementId),
    /// The deadline's counter.
    Waited(RequirementId),
}

/// `left - right <= ticks`, where a time that is absent is 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Gap {
    pub left: Option<Time>,
    pub right: Option<Time>,
    pub ticks: i64,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Gate {
    /// It reads activities, variables and waits, and no other gate.
    Test(Expr),
    Gap(Gap),
    All(Vec<Literal>),
    /// Arithmetic or a choice, which reads these gates as [`Atom::Gate`].
    Formula(Expr, Vec<Literal>),
}

/// A gate comes after those that it reads.
#[derive(Debug)]
pub struct Circuit {
    pub gates: Vec<Gate>,
    /// For each gate, whether it is read in several places.
    is_shared: Vec<bool>,
}

pub struct CircuitBuilder {
    gates: Vec<Gate>,
    known: FxHashMap<Gate, Literal>,
}

/// What the conditions are worked out in: truth values, or sets of times.
pub trait Logic {
    type Value: Clone;
    type Error;

    fn constant(&self, truth: bool) -> Self::Value;
    fn is_constant(&self, value: &Self::Value, truth: bool) -> bool;
    fn read(&self, atom: Atom) -> i64;
    fn gap(&mut self, gap: Gap) -> Result<Self::Value, Self::Error>;
    fn join(
        &mut self,
        conjunction: bool,
        values: [&Self::Value; 2],
    ) -> Result<Self::Value, Self::Error>;
    /// The truth of the [`Gate::Test`] of this number.
    fn test(&self, gate: usize, condition: &Expr) -> bool;
}

/// What is known of the shared gates in one state, and room for the walk.
pub struct Memo<Value> {
    known: FxHashMap<Literal, Value>,
    /// Each open gate, with how many of its operands are done.
    open: Vec<(Literal, usize)>,
    /// One for each open conjunction, and two for each finished input of an open formula.
    values: Vec<Value>,
}

impl Literal {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    pub fn of(gate: usize) -> Self {
        Self((gate as u32) << 1)
    }

    pub fn gate(self) -> usize {
        (self.0 >> 1) as usize
    }

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn negated(self) -> Self {
        self.negated_if(true)
    }

    fn negated_if(self, negate: bool) -> Self {
        Self(self.0 ^ u32::from(negate))
    }

    pub fn as_expr(self) -> Expr {
        let gate = if self.gate() == 0 { Expr::TRUE } else { Expr::Atom(Atom::Gate(self.0 >> 1)) };
        if self.is_negated() { gate.negated() } else { gate }
    }
}

impl Gap {
    /// Over whole numbers, `not (x - y <= c)` is `y - x <= -c - 1`.
    pub fn negated(self) -> Self {
        Self { left: self.right, right: self.left, ticks: -self.ticks - 1 }
    }

    pub fn holds(self, read: impl Fn(Time) -> i64) -> bool {
        self.left.map_or(0, &read) - self.right.map_or(0, &read) <= self.ticks
    }

    pub fn times(self) -> impl Iterator<Item = Time> {
        self.left.into_iter().chain(self.right)
    }
}

impl Gate {
    pub fn inputs(&self) -> &[Literal] {
        match self {
            Self::All(inputs) | Self::Formula(_, inputs) => inputs,
            Self::Test(_) | Self::Gap(_) => &[],
        }
    }
}

impl Default for CircuitBuilder {
    fn default() -> Self {
        Self { gates: vec![Gate::All(Vec::new())], known: FxHashMap::default() }
    }
}

impl CircuitBuilder {
    pub fn add(&mut self, gate: Gate) -> Literal {
        let gates = &mut self.gates;
        *self.known.entry(gate).or_insert_with_key(|gate| {
            gates.push(gate.clone());
            Literal::of(gates.len() - 1)
        })
    }

    pub fn all(&mut self, mut inputs: Vec<Literal>) -> Literal {
        inputs.retain(|&input| input != Literal::TRUE);
        match inputs[..] {
            _ if inputs.contains(&Literal::FALSE) => Literal::FALSE,
            [] => Literal::TRUE,
            [only] => only,
            _ => self.add(Gate::All(inputs)),
        }
    }

    /// For a predicate that may read gates.
    pub fn condition(&mut self, predicate: Expr) -> Literal {
        match predicate {
            Expr::Constant(value) => Literal::TRUE.negated_if(value == 0),
            Expr::Atom(Atom::Gate(gate)) => Literal::of(gate as usize),
            Expr::Not(inner) => self.condition(*inner).negated(),
            _ if !reads_gates(&predicate) => self.add(Gate::Test(predicate)),
            Expr::And(terms) => self.junction(terms, true),
            Expr::Or(terms) => self.junction(terms, false),
            _ => {
                let mut inputs = Vec::new();
                predicate.for_each_atom(&mut |atom| {
                    if let Atom::Gate(gate) = atom {
                        inputs.push(Literal::of(gate as usize));
                    }
                });
                inputs.sort_unstable();
                inputs.dedup();
                self.add(Gate::Formula(predicate, inputs))
            }
        }
    }

    /// What reads no gate becomes one test, which goes first as it is the cheapest.
    fn junction(&mut self, terms: Vec<Expr>, conjunction: bool) -> Literal {
        let (gated, plain): (Vec<_>, Vec<_>) = terms.into_iter().partition(reads_gates);
        let plain = if conjunction { Expr::all(plain) } else { Expr::any(plain) };
        let terms = std::iter::once(plain).chain(gated);
        let inputs = terms.map(|term| self.condition(term).negated_if(!conjunction)).collect();
        self.all(inputs).negated_if(!conjunction)
    }

    pub fn finish(self) -> Circuit {
        let gates = self.gates;
        let mut readers = vec![0u8; gates.len()];
        for gate in &gates {
            // A formula asks for each input, and for its negation.
            let reads = if let Gate::Formula(..) = gate { 2 } else { 1 };
            for input in gate.inputs() {
                readers[input.gate()] = readers[input.gate()].saturating_add(reads);
            }
        }
        Circuit { gates, is_shared: readers.into_iter().map(|count| count > 1).collect() }
    }
}

fn reads_gates(expr: &Expr) -> bool {
    let mut found = matches!(expr, Expr::Atom(Atom::Gate(_)));
    expr.for_each_operand(|operand| found = found || reads_gates(operand));
    found
}

impl<Value> Default for Memo<Value> {
    fn default() -> Self {
        Self { known: FxHashMap::default(), open: Vec::new(), values: Vec::new() }
    }
}

impl<Value> Memo<Value> {
    /// For the next state.
    pub fn forget(&mut self) {
        self.known.clear();
    }
}

impl Circuit {
    /// The gates that these conditions depend on, each after its inputs.
    pub fn cone(&self, roots: impl IntoIterator<Item = Literal>) -> Vec<usize> {
        let mut is_read = vec![false; self.gates.len()];
        roots.into_iter().for_each(|root| is_read[root.gate()] = true);
        for (index, gate) in self.gates.iter().enumerate().rev() {
            if is_read[index] {
                gate.inputs().iter().for_each(|input| is_read[input.gate()] = true);
            }
        }
        (0..self.gates.len()).filter(|&index| is_read[index]).collect()
    }

    /// The comparisons of times that these conditions depend on.
    pub fn gaps(&self, roots: impl IntoIterator<Item = Literal>) -> Vec<Gap> {
        let gap =
            |index: usize| if let Gate::Gap(gap) = self.gates[index] { Some(gap) } else { None };
        self.cone(roots).into_iter().filter_map(gap).collect()
    }

    /// The condition in one state. Negations go down to the comparisons, so no value is ever
    /// complemented, and a chain is read from the left until it is decided.
    pub fn evaluate<L: Logic>(
        &self,
        root: Literal,
        logic: &mut L,
        memo: &mut Memo<L::Value>,
    ) -> Result<L::Value, L::Error> {
        let Memo { known, open, values } = memo;
        let mut wanted = root;
        loop {
            let (index, is_negated) = (wanted.gate(), wanted.is_negated());
            let mut arrived = match &self.gates[index] {
                Gate::Test(test) => Some(logic.constant(logic.test(index, test) != is_negated)),
                Gate::Gap(gap) => Some(logic.gap(if is_negated { gap.negated() } else { *gap })?),
                _ => self.is_shared[index].then(|| known.get(&wanted).cloned()).flatten(),
            };
            if arrived.is_none() {
                open.push((wanted, 0));
                if let Gate::All(_) = self.gates[index] {
                    values.push(logic.constant(!is_negated));
                }
            }
            wanted = loop {
                let Some((literal, done)) = open.last_mut() else {
                    return Ok(arrived.expect("the root has its value"));
                };
                let is_negated = literal.is_negated();
                *done += usize::from(arrived.is_some());
                let value = match &self.gates[literal.gate()] {
                    Gate::Formula(formula, inputs) => {
                        values.extend(arrived.take());
                        if let Some(input) = inputs.get(*done / 2) {
                            break input.negated_if(*done % 2 == 0);
                        }
                        let first = values.len() - *done;
                        let value = expand(formula, !is_negated, inputs, &values[first..], logic)?;
                        values.truncate(first);
                        value
                    }
                    gate => {
                        let mut so_far = values.pop().expect("an open conjunction has a value");
                        if let Some(value) = arrived.take() {
                            so_far = logic.join(!is_negated, [&so_far, &value])?;
                        }
                        match gate.inputs().get(*done) {
                            Some(input) if !logic.is_constant(&so_far, is_negated) => {
                                values.push(so_far);
                                break input.negated_if(is_negated);
                            }
                            _ => so_far,
                        }
                    }
                };
                if self.is_shared[literal.gate()] {
                    known.insert(*literal, value.clone());
                }
                open.pop();
                arrived = Some(value);
            };
        }
    }
}

/// Where the formula has this truth. `values` has, for each input, where it fails and where it holds.
fn expand<L: Logic>(
    formula: &Expr,
    truth: bool,
    inputs: &[Literal],
    values: &[L::Value],
    logic: &mut L,
) -> Result<L::Value, L::Error> {
    let cases = |gate: u32| {
        let position = inputs.partition_point(|input| input.gate() < gate as usize);
        [&values[2 * position], &values[2 * position + 1]]
    };
    let rest = formula.given(&|atom| match atom {
        Atom::Gate(gate) => {
            let impossible = cases(gate).iter().position(|case| logic.is_constant(case, false));
            impossible.map(|case| 1 - case as i64)
        }
        _ => Some(logic.read(atom)),
    });
    // Input by input, where the formula has come down to each remainder.
    let mut remainders = vec![(rest, logic.constant(true))];
    for gate in inputs.iter().map(|input| input.gate() as u32) {
        if remainders.iter().all(|(rest, _)| rest.constant().is_some()) {
            break;
        }
        let (mut places, mut next) = (FxHashMap::<Expr, usize>::default(), Vec::new());
        for ((rest, so_far), value) in remainders.iter().flat_map(|it| [(it, 0), (it, 1)]) {
            let case = logic.join(true, [so_far, cases(gate)[value]])?;
            if logic.is_constant(&case, false) {
                continue;
            }
            let rest = rest.given(&|atom| (atom == Atom::Gate(gate)).then_some(value as i64));
            let place = *places.entry(rest.summed()).or_insert_with_key(|rest| {
                next.push((rest.clone(), logic.constant(false)));
                next.len() - 1
            });
            next[place].1 = logic.join(false, [&next[place].1, &case])?;
        }
        remainders = next;
    }
    let mut fitting = remainders.iter().filter(|(rest, _)| (*rest != Expr::FALSE) == truth);
    fitting.try_fold(logic.constant(false), |all, (_, case)| logic.join(false, [&all, case]))
}

impl Expr {
    /// With the constants of each sum added up, so that `count` has one remainder for each number.
    fn summed(self) -> Self {
        match self {
            Self::Compare(left, how, right) => left.summed().compared(how, right.summed()),
            Self::Arithmetic(first, mut rest)
                if first.constant().is_some()
                    && rest.iter().all(|(operator, _)| *operator == Operator::Add) =>
            {
                let constants = rest.iter().filter_map(|(_, term)| term.constant());
                let sum = constants.chain(first.constant()).fold(0, i64::wrapping_add);
                rest.retain(|(_, term)| term.constant().is_none());
                Self::Arithmetic(Self::Constant(sum).into(), rest)
            }
            other => other,
        }
    }
}
