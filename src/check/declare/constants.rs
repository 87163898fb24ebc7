//! Evaluates the constants of a block, each after those that it reads, and applies `--set`.

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use super::Declarer;
use crate::check::entities::{Key, Meaning, TableId, Wanted};
use crate::check::index::SymbolKind;
use crate::check::namespace::Declared;
use crate::check::scope::Scope;
use crate::check::settings::{SETTING_FILE, Setting};
use crate::check::value::{Duration, Term, Value};
use crate::check::wording;
use crate::diagnostic::nearest;
use crate::source::Span;
use crate::syntax;
use crate::syntax::tree::{Constant, Declaration, Expr, ExprKind, Item, Name};

/// The constants of the model, or of one turn of a loop.
pub struct Constants<'t> {
    table: TableId,
    entries: Vec<Entry<'t>>,
    positions: FxHashMap<&'t str, usize>,
}

struct Entry<'t> {
    constant: &'t Constant,
    declared: Declared,
    visit: Visit,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Visit {
    Waiting,
    /// On the stack, at this depth.
    Started(usize),
    Done,
}

/// A setting, with its value parsed.
pub struct Override<'t> {
    setting: &'t Setting,
    name: String,
    value: Option<Expr>,
}

impl<'t> Override<'t> {
    pub fn new(setting: &'t Setting) -> Self {
        let name = setting.name.trim().trim_matches('`').nfc().collect();
        let value = syntax::parse_expression(SETTING_FILE, &setting.value);
        Self { setting, name, value: value.filter(|value| free_names(value).is_empty()) }
    }
}

/// The names that the expression starts its paths with, but for the counters of its quantifiers.
fn free_names(expr: &Expr) -> Vec<&Name> {
    fn visit<'t>(expr: &'t Expr, bound: &mut Vec<&'t str>, found: &mut Vec<&'t Name>) {
        let parts: Vec<&Expr> = match &expr.kind {
            ExprKind::Path(path) => {
                let name = &path.segments[0].name;
                found.extend((!bound.contains(&name.text.as_str())).then_some(name));
                vec![]
            }
            ExprKind::Quantity { amount: inner, .. }
            | ExprKind::Negate(inner)
            | ExprKind::Not(inner) => vec![inner],
            ExprKind::Arithmetic(first, rest) => {
                std::iter::once(&**first).chain(rest.iter().map(|(_, term)| term)).collect()
            }
            ExprKind::Compare(left, _, right) => vec![left, right],
            ExprKind::And(terms)
            | ExprKind::Or(terms)
            | ExprKind::Implies(terms)
            | ExprKind::Min(terms)
            | ExprKind::Max(terms)
            | ExprKind::Table(terms) => terms.iter().collect(),
            ExprKind::If(parts) => parts.iter().collect(),
            ExprKind::Quantified(quantified) => {
                bound.push(&quantified.variable.text);
                visit(&quantified.body, bound, found);
                bound.pop();
                vec![&quantified.range.first, &quantified.range.last]
            }
            _ => vec![],
        };
        parts.into_iter().for_each(|part| visit(part, bound, found));
    }
    let mut found = vec![];
    visit(expr, &mut vec![], &mut found);
    found
}

impl<'t> Constants<'t> {
    /// The constants of this block that the expression reads, with the places where it does.
    fn read_by(&self, expr: &'t Expr) -> Vec<(usize, Span)> {
        let names = free_names(expr).into_iter().rev();
        names.filter_map(|name| Some((*self.positions.get(&*name.text)?, name.span))).collect()
    }
}

impl<'t> Declarer<'_, 't> {
    pub fn declare_constants(
        &mut self,
        items: &'t [Item<Declaration>],
        table: TableId,
        scope: &Scope<'t>,
    ) -> Constants<'t> {
        let mut block = Constants { table, entries: vec![], positions: FxHashMap::default() };
        for item in items {
            if let Declaration::Constant(constant) = &item.kind {
                let what = (SymbolKind::Constant, Meaning::Constant(Value::Error));
                let declared = self.names.declare(
                    table,
                    &Key::plain(&constant.name),
                    what,
                    item.span,
                    scope,
                    self.reporter,
                );
                block.positions.entry(&constant.name.text).or_insert(block.entries.len());
                block.entries.push(Entry { constant, declared, visit: Visit::Waiting });
            }
        }
        block
    }

    pub fn evaluate_constants(&mut self, block: &mut Constants<'t>, scope: &Scope<'t>) {
        (0..block.entries.len()).for_each(|root| self.evaluate_from(block, root, scope));
    }

    pub fn evaluate_constants_of(
        &mut self,
        expr: &'t Expr,
        block: &mut Constants<'t>,
        scope: &Scope<'t>,
    ) {
        block
            .read_by(expr)
            .into_iter()
            .for_each(|(root, _)| self.evaluate_from(block, root, scope));
    }

    /// Depth first on a stack of its own, because a chain of constants can be very long.
    fn evaluate_from(&mut self, block: &mut Constants<'t>, root: usize, scope: &Scope<'t>) {
        let mut stack: Vec<(usize, Vec<(usize, Span)>)> = vec![];
        let mut next = Some((root, block.entries[root].constant.name.span));
        // Constants below this depth are on a cycle that has been reported, so one report will do.
        let mut reported_depth = 0;
        loop {
            match next.map(|(position, read_at)| (position, read_at, block.entries[position].visit))
            {
                Some((position, _, Visit::Waiting)) => {
                    block.entries[position].visit = Visit::Started(stack.len());
                    stack.push((position, block.read_by(&block.entries[position].constant.value)));
                }
                Some((_, read_at, Visit::Started(depth))) if depth >= reported_depth => {
                    let cycle =
                        stack[depth..].iter().map(|(it, _)| &block.entries[*it].constant.name);
                    let cycle: Vec<_> = cycle.collect();
                    self.reporter.report(scope, wording::names::constant_cycle(&cycle, read_at));
                    reported_depth = stack.len();
                }
                Some(_) => {}
                None => {
                    let Some((position, _)) = stack.pop() else { return };
                    reported_depth = reported_depth.min(stack.len());
                    block.entries[position].visit = Visit::Done;
                    self.evaluate_constant(&block.entries[position], block.table, scope);
                }
            }
            next = stack.last_mut().and_then(|(_, reads)| reads.pop());
        }
    }

    fn evaluate_constant(&mut self, entry: &Entry<'t>, table: TableId, scope: &Scope<'t>) {
        let Constant { name, value: written } = entry.constant;
        let mut value = self.evaluator().evaluate(written, scope);
        if let Value::Bool(_) = value {
            self.reporter.report(scope, wording::types::bool_constant(&name.text, written.span));
            value = Value::Error;
        }
        if let Value::Int(Some(term)) = &mut value {
            // Whoever names a quotient knows that it is a whole number.
            term.rounded = None;
        }
        let overrides = if table == TableId::GLOBAL { self.overrides } else { &[] };
        for given in overrides.iter().filter(|given| given.name == name.text) {
            match self.evaluate_setting(given, &value, name.span) {
                Ok(given) => value = given,
                Err(why) => self.bad_settings.push(wording::settings::refused(given.setting, &why)),
            }
        }
        if let Some(written) = value.written() {
            self.names
                .index
                .describe(entry.declared.symbol, || format!("const {} = {written}", name.text));
        }
        self.names.entities[entry.declared.entity].meaning = Meaning::Constant(value);
    }

    fn evaluate_setting(
        &mut self,
        given: &'t Override<'t>,
        declared: &Value,
        origin: Span,
    ) -> Result<Value, String> {
        let expr = given.value.as_ref().ok_or_else(wording::settings::not_a_value)?;
        self.reporter.setting_text = &given.setting.value;
        let before = self.reporter.diagnostics.len();
        let value = self.evaluator().evaluate(expr, &Scope::global());
        if let Some(found) = self.reporter.diagnostics.drain(before..).next() {
            return Err(found.message);
        }
        match (declared.kind(), value) {
            (None, _) => Ok(Value::Error),
            (Some(kind), value) if value.kind() != Some(kind) => {
                Err(wording::settings::wrong_type(&given.name, kind, declared.written()))
            }
            (_, Value::Duration(it)) => Ok(Value::Duration(it.map(|it| Duration { origin, ..it }))),
            (_, Value::Int(it)) => Ok(Value::Int(it.map(|it| Term { rounded: None, ..it }))),
            (_, value) => Ok(value),
        }
    }

    pub fn reject_unknown_settings(&mut self, block: &Constants<'t>) {
        let names = || block.entries.iter().map(|entry| entry.constant.name.text.as_str());
        for given in self.overrides {
            let broken =
                self.names.entities.family(TableId::GLOBAL, &given.name, Wanted::Value).is_some();
            if !block.positions.contains_key(&*given.name) && !broken && !self.names.partial {
                let near = nearest(&given.name, names());
                let why = wording::settings::unknown(&given.name, near, names());
                self.bad_settings.push(wording::settings::refused(given.setting, &why));
            }
        }
    }
}
