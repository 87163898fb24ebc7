//! What the command line does not show: the fixes, and the tree.

#[path = "../../tests/syntax/mistakes.rs"]
mod mistakes;

use super::grammar::{Rule, match_rule};
use super::tree::{Declaration, Expr, ExprKind, Form};
use super::{Parsed, parse, parse_expression, tokens};
use crate::budget::Budget;
use crate::source::FileId;
use mistakes::{Fixes, GROUPS, MODEL, model_with};

fn parsed(text: &str) -> Parsed {
    parse(FileId(0), text, &Budget::unlimited()).unwrap()
}

fn with_fixes(mut text: String) -> Option<String> {
    for diagnostic in parsed(&text).diagnostics.into_iter().rev() {
        let fix = diagnostic.fix?;
        text.replace_range(fix.span.range(), &fix.replacement);
    }
    Some(text)
}

#[test]
fn fixes_mend_their_mistakes() {
    let words = |text: &str| {
        tokens(text).iter().map(|token| token.text(text).to_owned()).collect::<Vec<_>>()
    };
    let achieved = |mistake| match with_fixes(model_with(mistake)) {
        None => Some(Fixes::None),
        Some(text) if words(&text) == words(MODEL) => Some(Fixes::Restore),
        Some(text) => parsed(&text).diagnostics.is_empty().then_some(Fixes::Mend),
    };
    let mistakes = GROUPS.iter().flat_map(|group| group.1);
    let outcomes = mistakes.map(|&mistake| (mistake, achieved(mistake)));
    let wrong: Vec<_> = outcomes.filter(|(mistake, outcome)| *outcome != Some(mistake.2)).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn statement_by_statement_accepts_what_the_whole_grammar_does() {
    let all = tokens(MODEL);
    let mut random = fastrand::Rng::with_seed(7);
    let mut accepted = 0;
    for _ in 0..600 {
        let mut text = MODEL.to_owned();
        let [old, new] = [(); 2].map(|()| all[random.usize(..all.len())]);
        text.replace_range(old.range(), &format!(" {} ", new.text(MODEL)));
        let is_correct = match_rule(Rule::file, &text).is_ok();
        assert_eq!(parsed(&text).diagnostics.is_empty(), is_correct, "{text}");
        accepted += usize::from(is_correct);
    }
    assert!(accepted > 50);
}

/// The source with a bracket round each node that has operands.
fn outline(text: &str, value: &Expr) -> String {
    let operands: Vec<&Expr> = match &value.kind {
        ExprKind::Not(inner) | ExprKind::Negate(inner) => vec![inner],
        ExprKind::Quantity { amount, .. } => vec![amount],
        ExprKind::And(terms) | ExprKind::Or(terms) => terms.iter().collect(),
        ExprKind::Compare(left, _, right) => vec![left, right],
        ExprKind::Arithmetic(first, rest) => {
            [&**first].into_iter().chain(rest.iter().map(|term| &term.1)).collect()
        }
        _ => return text[value.span.range()].into(),
    };
    let (mut shown, mut from) = (String::new(), value.span.start as usize);
    for operand in operands {
        shown += &text[from..operand.span.start as usize];
        shown += &outline(text, operand);
        from = operand.span.end as usize;
    }
    format!("⟨{shown}{}⟩", &text[from..value.span.end as usize])
}

#[test]
fn operators_bind_in_order_and_spans_are_tight() {
    for expected in [
        "⟨a or ⟨⟨not ⟨b == 1⟩⟩ and c and M[1].d⟩ or e⟩",
        "⟨1 - ⟨2 * ⟨-⟨N ticks⟩⟩ % 3⟩ + 4⟩",
        "⟨⟨⟨(N + 1)⟩ s⟩ ≤ ⟨1.5 min⟩⟩",
        "⟨not ⟨not order⟩⟩",
    ] {
        let text = format!(" {} /* end */ ", expected.replace(['⟨', '⟩'], ""));
        assert_eq!(outline(&text, &parse_expression(FileId(0), &text).unwrap()), expected);
    }
}

#[test]
fn the_words_of_requirements_can_be_their_events() {
    let text = "require leave within 3 ticks after enter; require leave within within 3 ticks;
                require never only when only; require reach: reach strictly within N after once;";
    let forms = parsed(text).declarations.into_iter().map(|item| match item.kind {
        Declaration::Requirement(requirement) => requirement.form,
        other => panic!("{other:?}"),
    });
    let forms: Vec<_> = forms.collect();
    assert!(
        matches!(
            forms[..],
            [
                Form::Response { .. },
                Form::Leave { .. },
                Form::OnlyWhen { .. },
                Form::Response { .. }
            ]
        ),
        "{forms:?}"
    );
}
