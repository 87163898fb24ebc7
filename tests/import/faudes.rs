//! The files of libFAUDES.

use super::{assert_language, import, plant, refused, sample, supervisor, workspace};
use crate::support::Workspace;

const OVEN: &str = "\
untimed;

event load, reset prohibitible;
event done, `too>hot`;

plant Oven {
    activity Cold initial marked { load -> Baking; }
    activity Baking { done -> Cold; `too>hot` -> Tripped; }
    activity Tripped { reset -> Cold; }
}
";

fn generator(content: &str) -> Workspace {
    workspace(&[("g.gen", &format!("<Generator>\n{content}\n</Generator>\n"))])
}

#[test]
fn both_styles_and_desuma_give_the_same_tidy_model() {
    for name in ["oven.gen", "oven-xml.gen", "Oven.fsm"] {
        let files = workspace(&[(name, &sample(name))]);
        let outcome = import(&files, &format!("--plant {name}"));
        assert_eq!(outcome.stdout, format!("// Imported from {name}.\n\n{OVEN}"));
        assert_eq!(outcome.stderr, "");
        files.tdes("check model.tdes --deny-warnings").run();
        files.tdes("fmt model.tdes --check").run();
    }
}

#[test]
fn the_short_form_infers_states_and_events() {
    let files = generator("<T> 5 a 9  9 c%d 5 % b 7\n </T> <I> 5 </I> <M> 9 </M>");
    import(&files, "--plant g.gen").says("plant g {");
    assert_language(plant(&files), "0 a 1, 1 c%d 0", &[1]);
}

#[test]
fn a_quoted_number_is_a_name_and_a_bare_one_an_index() {
    let files = generator(r#"<S> "2" "1" 3 </S> <T> "2" a 2  "1" b 3 </T> <I> 1 </I> <M> 3 </M>"#);
    import(&files, "--plant g.gen");
    assert_language(plant(&files), "0 a 1, 1 b 2", &[2]);

    let files = generator(r#"<S> "7#1" 7 </S> <T> "7" a 7 </T> <I> 1 </I> <M> 7 </M>"#);
    import(&files, "--plant g.gen").complains("W0506").says("activity `7_2` marked");
    assert_language(plant(&files), "0 a 1", &[1]);
}

#[test]
fn an_event_on_no_transition_is_blocked() {
    let files = workspace(&[
        ("oven.gen", &sample("oven.gen")),
        ("s.gen", "<Generator> <A> load </A> <S> 1 </S> <T/> <I> 1 </I> <M> 1 </M> </Generator>"),
    ]);
    import(&files, "--plant oven.gen --spec s.gen").says("alphabet load;");
    assert_language(supervisor(&files), "", &[0]);
}

#[test]
fn a_generator_without_marks_marks_nothing() {
    let files = generator("<T> 1 a 1 </T> <I> 1 </I>");
    import(&files, "--plant g.gen").complains("W0503").says("marked when false");
    assert_eq!(supervisor(&files), None);
}

#[test]
fn flags_are_letters_or_bits() {
    let files = generator(
        "<A> a +CO+ b +o+ c 0x1 d +Cc+ </A> <T> 1 a 1 1 b 1 1 c 1 1 d 1 </T> <I> 1 </I> <M> 1 </M>",
    );
    let outcome = import(&files, "--plant g.gen");
    outcome.complains("W0501").complains("full observation").says("full observation");
    outcome.says("event a prohibitible;\n").says("event b; // unobservable").says("event d;\n");
    outcome.says("event c prohibitible; // unobservable");
}

#[test]
fn old_files_list_their_flags_after_the_generator() {
    let text = "<cGenerator> <Generator> <T> 1 a 2 2 b 1 </T> <I> 1 </I> <M> 1 </M> </Generator>
        <Controllable> b </Controllable> <Observable> a b </Observable> </cGenerator>";
    let outcome = import(&workspace(&[("g.gen", text)]), "--plant g.gen");
    assert_eq!(outcome.says("event a;\nevent b prohibitible;").stderr, "");
}

#[test]
fn the_plant_decides_what_is_controllable() {
    let spec =
        "<Generator> <A> load done +C+ </A> <T> 1 load 1 </T> <I> 1 </I> <M> 1 </M> </Generator>";
    let files = workspace(&[("oven.gen", &sample("oven.gen")), ("s.gen", spec)]);
    import(&files, "--plant oven.gen --spec s.gen").complains("W0505").complains("`done`");
    assert_language(supervisor(&files), "", &[0]);

    let outcome = import(&files, "--plant oven.gen --spec s.gen --controllable done,load");
    outcome.complains("leaves out `reset`").says("event load, done prohibitible;");
    assert_language(supervisor(&files), "0 load 1, 1 too>hot 2, 2 reset 0", &[0]);

    let typo = files.tdes("import --plant oven.gen --controllable lod").exits(2).run();
    typo.complains("did you mean `load`?");
}

#[test]
fn an_event_that_only_a_spec_has_can_always_happen() {
    let spec =
        "<Generator> <T> 1 order 2 2 order 2 2 load 1 </T> <I> 1 </I> <M> 1 2 </M> </Generator>";
    let files = workspace(&[
        (
            "p.gen",
            "<Generator> <A> load +C+ </A> <T> 1 load 2 </T> <I> 1 </I> <M> 2 </M> </Generator>",
        ),
        ("s.gen", spec),
    ]);
    import(&files, "--plant p.gen --spec s.gen").complains("W0504");
    assert_language(supervisor(&files), "0 order 1, 1 order 1, 1 load 2, 2 order 2", &[2]);
}

#[test]
fn any_name_survives() {
    let files = generator(
        "not <T> tick and initial  initial a`b tick  initial \"*/\u{7}\" true </T> <I> tick </I> <M> tick </M>",
    );
    import(&files, "--plant g.gen --plant g.gen").complains("`not` to `not_2`");
    assert_language(plant(&files), "0 and 1, 1 a`b 0, 1 */_ 2", &[0]);
}

#[test]
fn what_tdes_does_not_have_is_refused_by_name() {
    for (content, code, words) in [
        ("<A> a +C+ </A> <T> 1 a 1\n1 a 2 </T> <I> 1 </I>", "E0504", "nondeterministic"),
        ("<T> 1 a 2\n<Timing> <Resets> c </Resets> </Timing> </T>", "E0503", "clocks"),
        ("<S> 1\n<Invariant> c LT 4 </Invariant> </S> <T/>", "E0503", "clocks"),
        ("<S> 1\n<Colors> red </Colors> </S> <T/>", "E0503", "coloured marking"),
        ("<S> 1\n+QYp+ </S> <T/>", "E0503", "`QYp`"),
        ("<A> a\n+P+ </A> <T/>", "E0503", "preemptible"),
        ("<A> a </A> <T> 1\nb 1 </T>", "E0506", "`b` is not declared"),
        ("<S> x </S> <T> x a\ny </T>", "E0506", "`y` is not declared"),
        ("<S> x\nx </S> <T/>", "E0506", "declared twice"),
        ("<T> 1 a 2\n2 b </T>", "E0501", "expected a transition"),
        ("<T> 1 a 2\n</States>", "E0501", "expected `</T>`"),
        ("<S>\n<Consecutive> 1 99999999999999999999 </Consecutive> </S> <T/>", "E0910", "states"),
    ] {
        refused(&generator(content), "--plant g.gen", code, "g.gen:3", words);
    }
    refused(&generator("<T/>"), "--plant g.gen", "E0505", "g.gen:1", "no states");
    refused(&generator("<T> 1 a 1 </T>"), "--plant g.gen", "E0505", "g.gen:1", "no initial state");
    let long = format!("<T> 1 {} 1 </T> <I> 1 </I>", "a".repeat(10_001));
    refused(&generator(&long), "--plant g.gen", "E0910", "g.gen:2", "this name");
    refused(&generator(&"<a>".repeat(100_000)), "--plant g.gen", "E0902", "g.gen:2", "nested");
}

#[test]
fn fairness_is_left_out_aloud() {
    let files = generator(
        "<T> 1 a 1 </T> <I> 1 </I> <M> 1 </M>
        <FairnessConstraints> <EventSet> a </EventSet> </FairnessConstraints>",
    );
    import(&files, "--plant g.gen").complains("W0502").says("fairness");
}

#[test]
fn what_only_a_plug_in_reads_is_left_out_aloud() {
    let files = generator(
        "<A> a +UC+ </A> <T> 1 a 1 </T> <I> 1 </I> <M> 1 </M>
        <RabinAcceptance> <I> 2 </I> </RabinAcceptance>",
    );
    let outcome = import(&files, "--plant g.gen");
    outcome
        .complains("flags of events")
        .complains("`<RabinAcceptance>`")
        .says("event a prohibitible;");
    assert_language(plant(&files), "0 a 0", &[0]);
}

#[test]
fn a_plant_may_choose_its_start_and_its_outcomes_and_a_spec_may_not() {
    let files = generator("<T> 1 a 2  1 a 3  2 b 1 </T> <I> 1 </I> <M> 1 3 </M>");
    import(&files, "--plant g.gen").complains("W0508").complains("must see");
    assert_language(plant(&files), "0 a_1 1, 0 a_2 2, 1 b 0", &[0, 2]);
    refused(&files, "--spec g.gen", "E0504", "g.gen:2", "nondeterministic");

    let files = generator("<T> 1 a 2  3 a 4 </T> <I> 1 3 </I> <M> 2 </M>");
    import(&files, "--plant g.gen").complains("told its first state");
    assert_eq!(super::states(&files), 2);
    refused(&files, "--spec g.gen", "E0505", "g.gen:2", "several initial states");
}
