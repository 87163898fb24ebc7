//! What each name in the source stands for, for editors. Filled also when the model has errors.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::source::Span;

/// A declaration in a loop or a template keeps the facts of this many of its expansions.
const MAX_FACTS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SymbolId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SymbolKind {
    Constant,
    Event,
    Plant,
    Spec,
    PlantTemplate,
    SpecTemplate,
    Group,
    GroupTemplate,
    Enum,
    EnumValue,
    /// A `let`.
    Definition,
    Input,
    Output,
    Activity,
    State,
    Variable,
    Parameter,
    /// The variable of a `for`, `any`, `all` or `count`.
    Counter,
    Requirement,
    Cover,
}

/// One declaration as written, however often a loop or a template expands it.
#[derive(Clone, Debug)]
pub struct Symbol {
    /// Without backticks or indices: `M` for `M[i]`.
    pub name: String,
    pub kind: SymbolKind,
    /// The name in the declaration, without its indices.
    pub span: Span,
    /// The whole declaration. For a counter, the loop or quantifier in which it can be read.
    pub extent: Span,
    /// The component, group, template, enum or input that it is declared in.
    pub owner: Option<SymbolId>,
    /// For an instance, the template that owns its members.
    pub template: Option<SymbolId>,
    /// Its first expansions with their values, in the language's syntax:
    /// `event M[1].finish in [1, 2]`, `const N = 3`.
    pub facts: Vec<String>,
    /// How many expansions there are, which may be more than `facts` holds.
    pub expansions: usize,
}

/// A use of a name: one segment of a path, without its indices.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Reference {
    pub span: Span,
    pub symbol: SymbolId,
}

#[derive(Clone, Debug, Default)]
pub struct SymbolIndex {
    pub symbols: Vec<Symbol>,
    /// Sorted, without declarations. A span occurs more than once where it has several meanings,
    /// as `Busy` does in `M[i].Busy` if the `M[i]` come from different templates.
    pub references: Vec<Reference>,
}

impl std::ops::Index<SymbolId> for SymbolIndex {
    type Output = Symbol;

    fn index(&self, id: SymbolId) -> &Symbol {
        &self.symbols[id.0 as usize]
    }
}

/// Collects an index while loops and templates visit the same text many times.
#[derive(Default)]
pub(super) struct Indexer {
    symbols: Vec<Symbol>,
    declared: FxHashMap<Span, SymbolId>,
    references: FxHashSet<Reference>,
}

impl Indexer {
    pub fn declare(
        &mut self,
        name: &str,
        kind: SymbolKind,
        span: Span,
        extent: Span,
        owner: Option<SymbolId>,
    ) -> SymbolId {
        *self.declared.entry(span).or_insert_with(|| {
            let (name, facts) = (name.to_owned(), vec![]);
            let symbol =
                Symbol { name, kind, span, extent, owner, template: None, facts, expansions: 0 };
            self.symbols.push(symbol);
            SymbolId(self.symbols.len() as u32 - 1)
        })
    }

    pub fn get(&self, id: SymbolId) -> &Symbol {
        &self.symbols[id.0 as usize]
    }

    pub fn refer(&mut self, span: Span, symbol: SymbolId) {
        self.references.insert(Reference { span, symbol });
    }

    pub fn set_template(&mut self, instance: SymbolId, template: SymbolId) {
        self.symbols[instance.0 as usize].template = Some(template);
    }

    /// Counts one expansion, and words it only if it is among the first.
    pub fn describe(&mut self, id: SymbolId, fact: impl FnOnce() -> String) {
        let symbol = &mut self.symbols[id.0 as usize];
        symbol.expansions += 1;
        if symbol.facts.len() < MAX_FACTS {
            symbol.facts.push(fact());
        }
    }

    pub fn finish(self) -> SymbolIndex {
        let mut references: Vec<_> = self.references.into_iter().collect();
        references.sort_unstable();
        SymbolIndex { symbols: self.symbols, references }
    }
}
