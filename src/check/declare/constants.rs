//! Evaluates the constants of a block, each after those that it reads, and applies `--set`.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use super::Declarer;
use crate::check::entities::{EntityId, Key, Meaning, TableId, Wanted};
use crate::check::evaluate::free_paths;
use crate::check::index::SymbolKind;
use crate::check::namespace::Declared;
use crate::check::scope::Scope;
use crate::check::settings::{SETTING_FILE, Setting};
use crate::check::value::{Duration, Table, Term, Type, Value};
use crate::check::wording;
use crate::diagnostic::nearest;
use crate::model::{self, Enumeration};
use crate::source::Span;
use crate::syntax;
use crate::syntax::tree::{Constant, Expr, ExprKind, Path};

/// The constants of a block, and of the plain groups in it.
#[derive(Default)]
pub struct Constants<'t> {
    entries: Vec<Entry<'t>>,
    positions: FxHashMap<EntityId, usize>,
}

struct Entry<'t> {
    constant: &'t Constant,
    declared: Declared,
    scope: Scope<'t>,
    /// As `--set` names it, if it can.
    setting: Option<String>,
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
        Self { setting, name, value }
    }
}

impl<'t> Declarer<'_, 't> {
    /// `settable` where the model has just one of it.
    pub fn declare_constant(
        &mut self,
        (constant, extent): (&'t Constant, Span),
        (table, settable): (TableId, bool),
        block: &mut Constants<'t>,
        scope: &Scope<'t>,
    ) {
        let (key, what) =
            (Key::plain(&constant.name), (SymbolKind::Constant, Meaning::Constant(Value::Error)));
        let declared = self.names.declare(table, &key, what, extent, scope, self.reporter);
        let setting = settable.then(|| self.names.printed(&key, scope, self.reporter));
        block.positions.insert(declared.entity, block.entries.len());
        block.entries.push(Entry {
            constant,
            declared,
            scope: scope.clone(),
            setting,
            visit: Visit::Waiting,
        });
    }

    pub fn evaluate_constants(&mut self, block: &mut Constants<'t>) {
        (0..block.entries.len()).for_each(|root| self.evaluate_from(block, root));
    }

    pub fn evaluate_constants_of(
        &mut self,
        expr: &'t Expr,
        block: &mut Constants<'t>,
        scope: &Scope<'t>,
    ) {
        for (root, _) in self.read_by(expr, block, scope) {
            self.evaluate_from(block, root);
        }
    }

    /// The constants of this block that the expression reads, with the places where it does.
    fn read_by(
        &mut self,
        expr: &'t Expr,
        block: &Constants<'t>,
        scope: &Scope<'t>,
    ) -> Vec<(usize, Span)> {
        let position = |path: &'t Path| {
            let entity = self.evaluator().find_hoisted(path, Wanted::Value, scope)?.exact()?;
            Some((*block.positions.get(&entity)?, path.segments.last()?.name.span))
        };
        free_paths(expr).into_iter().rev().filter_map(position).collect()
    }

    /// Depth first on a stack of its own, because a chain of constants can be very long.
    fn evaluate_from(&mut self, block: &mut Constants<'t>, root: usize) {
        let mut stack: Vec<(usize, Vec<(usize, Span)>)> = vec![];
        let mut next = Some((root, block.entries[root].constant.name.span));
        // Constants below this depth are on a cycle that has been reported, so one report will do.
        let mut reported_depth = 0;
        loop {
            match next.map(|(position, read_at)| (position, read_at, block.entries[position].visit))
            {
                Some((position, _, Visit::Waiting)) => {
                    block.entries[position].visit = Visit::Started(stack.len());
                    let Entry { constant, scope, .. } = &block.entries[position];
                    stack.push((position, self.read_by(&constant.value, block, scope)));
                }
                Some((_, read_at, Visit::Started(depth))) if depth >= reported_depth => {
                    let cycle =
                        stack[depth..].iter().map(|(it, _)| &block.entries[*it].constant.name);
                    let cycle: Vec<_> = cycle.collect();
                    self.reporter.report(
                        &block.entries[root].scope,
                        wording::names::constant_cycle(&cycle, read_at),
                    );
                    reported_depth = stack.len();
                }
                Some(_) => {}
                None => {
                    let Some((position, _)) = stack.pop() else { return };
                    reported_depth = reported_depth.min(stack.len());
                    block.entries[position].visit = Visit::Done;
                    self.evaluate_constant(&block.entries[position]);
                }
            }
            next = stack.last_mut().and_then(|(_, reads)| reads.pop());
        }
    }

    fn evaluate_constant(&mut self, entry: &Entry<'t>) {
        let Constant { name, value: written } = entry.constant;
        let mut value = self.evaluator().evaluate(written, &entry.scope);
        if let Value::Int(Some(term)) = &mut value {
            // Whoever names a quotient knows that it is a whole number.
            term.rounded = None;
        }
        for given in
            self.overrides.iter().filter(|given| Some(&given.name) == entry.setting.as_ref())
        {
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
        let kind = declared.kind();
        let expr = given.value.as_ref().ok_or_else(wording::settings::not_a_value)?;
        if let Some(names) = kind.as_ref().and_then(Type::enumeration) {
            return enum_setting(expr, names)
                .filter(|value| value.kind() == kind)
                .ok_or_else(|| wording::settings::not_of_enum(&given.name, names));
        } else if !free_paths(expr).is_empty() {
            return Err(wording::settings::not_a_value());
        }
        self.reporter.setting_text = &given.setting.value;
        let before = self.reporter.diagnostics.len();
        let value = self.evaluator().evaluate(expr, &Scope::global());
        if let Some(found) = self.reporter.diagnostics.drain(before..).next() {
            return Err(found.message);
        }
        match (kind, value) {
            (None, _) => Ok(Value::Error),
            (Some(kind), value) if value.kind().as_ref() != Some(&kind) => {
                Err(wording::settings::wrong_type(&given.name, kind, declared.written()))
            }
            (_, value) => Ok(moved(value, origin)),
        }
    }

    pub fn reject_unknown_settings(&mut self, block: &Constants<'t>) {
        let names = || block.entries.iter().filter_map(|entry| entry.setting.as_deref());
        for given in self.overrides {
            let broken =
                self.names.entities.family(TableId::GLOBAL, &given.name, Wanted::Value).is_some();
            if names().all(|name| name != given.name) && !broken && !self.names.partial {
                let near = nearest(&given.name, names());
                let why = wording::settings::unknown(&given.name, near, names());
                self.bad_settings.push(wording::settings::refused(given.setting, &why));
            }
        }
    }
}

/// The value of a setting, without the places in its text, which is in no file.
fn moved(value: Value, origin: Span) -> Value {
    match value {
        Value::Duration(it) => Value::Duration(it.map(|it| Duration { origin, ..it })),
        Value::Int(it) => Value::Int(it.map(|it| Term { rounded: None, ..it })),
        Value::Table(table) => {
            let entries = table.entries.iter().map(|entry| moved(entry.clone(), origin)).collect();
            Value::Table(Rc::new(Table { shape: table.shape.clone(), entries }))
        }
        value => value,
    }
}

/// `Auto`, `Mode.Auto`, or a row of such values.
fn enum_setting(expr: &Expr, names: &Arc<Enumeration>) -> Option<Value> {
    match &expr.kind {
        ExprKind::Path(path) => {
            let (last, owner) = path.segments.split_last()?;
            let is_plain = path.segments.iter().all(|name| name.indices.is_empty());
            (is_plain && owner.last().is_none_or(|owner| owner.name.text == names.name))
                .then_some(())?;
            let position = names.values.iter().position(|value| *value == last.name.text)?;
            Some(Value::Enum(names.clone(), Some(model::Expr::Constant(position as i64))))
        }
        ExprKind::Table(rows) => {
            let entry = |row| enum_setting(row, names).filter(|value| value.expr().is_some());
            let entries = rows.iter().map(entry).collect::<Option<_>>()?;
            Some(Value::Table(Rc::new(Table { shape: vec![rows.len()], entries })))
        }
        _ => None,
    }
}
