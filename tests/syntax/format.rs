//! `tdes fmt`

use std::{fs, iter};

use fastrand::Rng;

use super::mistakes::MODEL;
use super::{latin, utf16, words};
use crate::support::{Workspace, random, root};

const UNTIDY: &str = "event   café ;\nplant P{activity A initial{café->A;}}";
const TIDY: &str = "event café;\n\nplant P {\n    activity A initial { café -> A; }\n}\n";

fn formatted(model: &str) -> String {
    Workspace::empty().tdes("fmt -").stdin(model).run().stdout
}

#[test]
fn the_examples_are_in_the_standard_style() {
    let files = fs::read_dir(root().join("examples")).unwrap().map(|entry| entry.unwrap().path());
    let models: Vec<_> =
        files.filter(|path| path.extension().is_some_and(|end| end == "tdes")).collect();
    Workspace::with_model(MODEL).tdes("fmt --check model.tdes").args(models).run();
}

#[test]
fn the_style() {
    let model = "\n\n  // Heading\n\n\n\ntick=500ms;const N=- 1+2*( 3- -4 );  // why   \n\
        event a,b in[ 1,∞ ]forcible;event in [ 1 ] in [1.5s, N ticks];\n\
        /* Two\n   lines */\n// About P\nplant P ( ) { // its head\n\n\
        var x:-1 .. N-1=0;\nactivity A initial marked when(x≤0){a→B;\n\nb->A;}\n\
        activity B{\n}\nactivity C{a when x>0 do x-=1->A;b->A;}\n\
        activity D{a->A; // back\n// b is left out\n}\n\
        activity E{for i in 1..2{in[i]->A;}}\n\n}\n\
        spec S{}\nplant Q=P();require when:never count (i in 1..N:M [i] . Busy)≥2;\n\
        require never First.Working and Second.Working or Second.Working and Third.Working or \
        Third.Working and Fourth.Working or Fourth.Working and First.Working;\n\
        cover c:Q.A // the goal\nwithin/* not more */3 ticks;// end";
    insta::assert_snapshot!(formatted(model));
}

/// The model's tokens with random space and numbered comments between any two.
fn scatter(model: &str, random: &mut Rng) -> String {
    let (mut text, density) = (String::new(), random.usize(6..40));
    for (number, word) in words(model).into_iter().chain([""]).enumerate() {
        for extra in 0..random.usize(1..3) {
            text += &match random.usize(..density) {
                0 => format!(" /* §{number}_{extra} ; }} // */"),
                1 => format!(" // §{number}_{extra} /* {{\n"),
                2 => format!(" /* §{number}_{extra}\n\n  */"),
                3 => "\n".repeat(random.usize(1..4)),
                4 => "\t".into(),
                _ => " ".into(),
            };
        }
        text += word;
    }
    text
}

/// The tokens, with the number of each comment in its place.
fn contents(mut text: &str) -> Vec<&str> {
    let mut found = Vec::new();
    while let Some(mark) = text.find(" §") {
        let (code, comment) = text.split_at(mark - 2);
        let close = if comment.starts_with("//") { "\n" } else { "*/" };
        let (inside, rest) = comment.split_once(close).unwrap();
        found.extend(words(code).into_iter().chain(iter::once(inside)));
        text = rest;
    }
    [found, words(text)].concat()
}

#[test]
fn comments_between_any_two_tokens_are_kept_and_nothing_changes_twice() {
    let workspace = Workspace::empty();
    let model = |seed| if seed % 3 == 0 { MODEL.into() } else { random::model(seed).to_string() };
    let messy: Vec<_> =
        (0..150).map(|seed| scatter(&model(seed), &mut Rng::with_seed(seed))).collect();
    let names: Vec<_> = (0..messy.len()).map(|seed| format!("{seed}.tdes")).collect();
    for (name, text) in names.iter().zip(&messy) {
        workspace.write(name, text);
    }
    workspace.tdes("fmt").args(&names).run();
    workspace.tdes("fmt --check").args(&names).run();
    for (seed, (name, before)) in (0..).zip(names.iter().zip(&messy)) {
        let after = workspace.read(name);
        assert_eq!(contents(&after), contents(before), "{after}");
        assert!(!after.contains(" \n"), "{after}");
        if seed < 30 && seed % 3 != 0 {
            let synthesise = |text: &str| {
                let outcome = workspace
                    .tdes("synth - --emit json")
                    .stdin(text)
                    .exits_any(&[0, 1, 3])
                    .may_warn()
                    .run();
                (outcome.status, outcome.stdout)
            };
            assert_eq!(synthesise(&after), synthesise(&model(seed)), "{after}");
        }
    }
}

#[test]
fn a_file_keeps_its_encoding_and_its_line_ends() {
    let ways: [fn(&str) -> Vec<u8>; 6] = [
        |text| text.replace('\n', "\r\n").into(),
        |text| text.replace('\n', "\r").into(),
        |text| format!("\u{feff}{text}").into(),
        |text| utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
        |text| utf16(text, u16::to_be_bytes),
        latin,
    ];
    for save in ways {
        let workspace = Workspace::with_model(save(UNTIDY));
        workspace.tdes("fmt model.tdes").may_warn().run();
        assert_eq!(fs::read(workspace.path("model.tdes")).unwrap(), save(TIDY));
    }
}

#[test]
fn a_comment_in_an_unknown_encoding_keeps_its_bytes() {
    // In Shift JIS, 82 A0 is one letter.
    let workspace = Workspace::with_model(b"event  a; // \x82\xa0 \n");
    workspace.tdes("fmt model.tdes").may_warn().run().complains("warning");
    assert_eq!(fs::read(workspace.path("model.tdes")).unwrap(), b"event a; // \x82\xa0\n");
}

#[test]
fn check_shows_a_diff_and_changes_nothing() {
    let text = TIDY.replace("A initial", "A  initial");
    let workspace = Workspace::with_model(&text);
    let outcome =
        workspace.write("tidy.tdes", TIDY).tdes("fmt --check tidy.tdes model.tdes").exits(3).run();
    let wanted = "model.tdes:4: not in the standard style
--- model.tdes
+++ model.tdes
@@ -1,5 +1,5 @@
 event café;
\x20
 plant P {
-    activity A  initial { café -> A; }
+    activity A initial { café -> A; }
 }
";
    assert_eq!(outcome.stdout, wanted);
    assert_eq!(workspace.read("model.tdes"), text);
}

#[test]
fn the_diff_shows_what_cannot_be_seen_and_does_not_command_the_terminal() {
    let workspace = Workspace::empty();
    let diff = |text, colour| {
        workspace.tdes("fmt --check - --color").args([colour]).stdin(text).exits(3).run()
    };
    diff("event a;", "never").says("-event a;\n\\ No newline at end of file\n+event a;\n");
    diff("event a;\r\nevent b;\n", "never")
        .says(" event a;\n-event b;\n\\ Line end unlike the file's first\n+event b;\n");
    diff("event a;\r\tevent b;\r", "never").says(" event a;\n-\tevent b;\n+event b;\n");
    diff("event  a; // \u{9b}2J\n", "never").says("+event a; // \\u{9b}2J\n");
    diff("event  a;\n", "always").says("\x1b[31m-event  a;\x1b[0m\n\x1b[32m+event a;\x1b[0m\n");
}

#[test]
fn a_broken_or_missing_file_does_not_hold_up_the_others() {
    let broken = "plant   P { activity ";
    let workspace = Workspace::with_model(UNTIDY);
    let outcome = workspace
        .write("broken.tdes", broken)
        .tdes("fmt broken.tdes gone.tdes model.tdes")
        .exits(1)
        .run();
    outcome.complains("broken.tdes:1:").complains("cannot read `gone.tdes`");
    assert_eq!([workspace.read("broken.tdes"), workspace.read("model.tdes")], [broken, TIDY]);
    assert_eq!(workspace.files(), ["broken.tdes", "model.tdes"]);
    assert_eq!(workspace.tdes("fmt -").stdin(broken).exits(1).run().stdout, "");
}

#[test]
#[cfg(unix)]
fn a_file_is_replaced_whole_through_its_link_and_only_if_it_changes() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};

    let workspace = Workspace::with_model(UNTIDY);
    let path = workspace.path("model.tdes");
    fs::set_permissions(&path, PermissionsExt::from_mode(0o640)).unwrap();
    symlink(&path, workspace.path("link.tdes")).unwrap();
    let identity = || fs::metadata(&path).map(|found| (found.ino(), found.mode() & 0o777)).unwrap();
    let original = identity();
    workspace.tdes("fmt link.tdes").run();
    let replaced = identity();
    assert_eq!(workspace.read("model.tdes"), TIDY);
    assert!(replaced.0 != original.0 && replaced.1 == 0o640);
    workspace.tdes("fmt model.tdes").run();
    assert_eq!(identity(), replaced);
}

#[test]
fn an_empty_file_and_a_lone_comment_are_fine() {
    assert_eq!([formatted(" \n\n"), formatted("\n// alone")], ["", "// alone\n"]);
}

#[test]
fn enums_groups_and_signals_have_one_style() {
    let messy = "enum Mode{Auto,Manual}enum Cause { Heat, // too hot\n Jam }input door:bool=false;
        group Head(t:duration){plant P{observes a,b;anywhere{trip->Hurt;}activity Hurt{go do n=1;}
        require hold Hurt for t;}output on=if(door)then min(1,2)else GAIN[-k];}const GAIN=[2,[1,-3]];";
    let tidy = Workspace::empty().tdes("fmt -").stdin(messy).run().stdout;
    insta::assert_snapshot!(tidy);
    assert_eq!(Workspace::empty().tdes("fmt -").stdin(&tidy).run().stdout, tidy);
}
