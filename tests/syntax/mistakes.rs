//! Syntax mistakes, each as a change to one correct model.

pub const MODEL: &str = include_str!("press.tdes");

/// What the fixes that come with the errors achieve.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fixes {
    /// They give the correct model back, up to spacing.
    Restore,
    /// They give another model without syntax errors.
    Mend,
    None,
}

/// The correct text, what is written for its first occurrence, and what the fixes achieve.
pub type Mistake = (&'static str, &'static str, Fixes);

pub fn model_with((correct, wrong, _): Mistake) -> String {
    assert!(MODEL.contains(correct), "the model has no {correct:?}");
    MODEL.replacen(correct, wrong, 1)
}

pub const GROUPS: [(&str, &[Mistake]); 10] = [
    ("semicolons", SEMICOLONS),
    ("braces", BRACES),
    ("keywords", KEYWORDS),
    ("notation", NOTATION),
    ("numbers", NUMBERS),
    ("quotes_and_comments", QUOTES_AND_COMMENTS),
    ("names", NAMES),
    ("places", PLACES),
    ("unexpected", UNEXPECTED),
    ("other_meanings", OTHER_MEANINGS),
];

const SEMICOLONS: &[Mistake] = &[
    ("[1, 3];", "[1, 3]", Fixes::Restore),
    ("500 ms;", "500 ms // half a second", Fixes::Mend),
    ("tick = 500 ms;", "const HALF = 5\ntick = 500 ms;", Fixes::Mend),
    ("start -> Busy;", "start -> Busy", Fixes::Restore),
    ("true -> Open;", "true -> Open", Fixes::Restore),
    ("true -> Open;", "true -> Open,", Fixes::Restore),
    ("const N = 2;\n", "const N = 2 ", Fixes::Restore),
    ("30 ticks;", "30 ticks", Fixes::Restore),
    ("finish -> Idle; }", "finish -> Idle; };", Fixes::Restore),
    ("const N = 2;", "const N = 2;;", Fixes::Restore),
];

const BRACES: &[Mistake] = &[
    ("start -> Busy; }", "start -> Busy;", Fixes::Restore),
    ("finish -> Idle; }", "finish -> Idle;", Fixes::Restore),
    ("finish -> Idle; }\n}", "finish -> Idle; }", Fixes::Restore),
    ("Machine(500 ms, 2);\n}", "Machine(500 ms, 2);", Fixes::Restore),
    ("plant Arm {", "plant Arm", Fixes::Restore),
    ("plant Arm {", "plant Arm { {", Fixes::Restore),
    ("Busy { finish", "Busy finish", Fixes::Restore),
    ("level == 0 {", "level == 0", Fixes::Restore),
    ("start -> Busy; }", "start -> Busy; } }", Fixes::Restore),
    ("Home; }\n}", "Home; }\n}\n}", Fixes::Restore),
    ("Idle; }\n", "Idle; }\n    activity Scrap;\n", Fixes::Mend),
    ("30 ticks;\n", "30 ticks;\nplant Late {\n    activity Only initial marked {", Fixes::Mend),
];

const KEYWORDS: &[Mistake] = &[
    ("event unload", "Event unload", Fixes::Restore),
    ("plant Arm", "plnat Arm", Fixes::Restore),
    ("activity Away", "Activity Away", Fixes::Restore),
    ("Home initial", "Home intial", Fixes::Restore),
    ("inf] prohibitible", "inf] prohibitable", Fixes::Restore),
    ("inf] prohibitible", "inf] controllable", Fixes::Restore),
    ("[1, 3];", "[1, 3] uncontrollable;", Fixes::Restore),
    ("require never", "require nevr", Fixes::Restore),
    ("Idle and M", "Idle AND M", Fixes::Restore),
    ("not Arm", "NOT Arm", Fixes::Restore),
    ("put when", "put if", Fixes::Restore),
    ("2.5 s", "2.5 seconds", Fixes::Restore),
    ("30 ticks", "30 tiks", Fixes::Restore),
    ("event unload in [1, 3];", "Event unload in (1, 3)", Fixes::Restore),
];

const NOTATION: &[Mistake] = &[
    ("[1, 3]", "(1, 3)", Fixes::Restore),
    ("[1, inf]", "[1, inf)", Fixes::Restore),
    ("[1, 3]", "{1, 3}", Fixes::Restore),
    ("[1, 3]", "[1; 3]", Fixes::Restore),
    ("[1, 3]", "1..3", Fixes::Restore),
    ("[1, 3]", "[3]", Fixes::Mend),
    ("unload in [1, 3]", "unload [1, 3]", Fixes::Restore),
    ("unload in [1, 3]", "unload: (1, 3)", Fixes::Restore),
    ("Idle and M", "Idle && M", Fixes::Restore),
    ("not Arm.Away or true", "!Arm.Away || true", Fixes::Restore),
    ("level == 0", "level = 0", Fixes::Restore),
    ("level = 0 ->", "level := 0 ->", Fixes::Restore),
    ("level += 1", "level++", Fixes::Restore),
    ("start -> Busy", "start => Busy", Fixes::Restore),
    ("start -> Busy", "start –> Busy", Fixes::Restore),
    ("start -> Busy", "start - > Busy", Fixes::Restore),
    ("in 1..N {", "in 1 to N {", Fixes::Restore),
];

const NUMBERS: &[Mistake] = &[
    ("1.5 s", "1,5 s", Fixes::Restore),
    ("[1, 3]", "[0,5 s, 1,5 s]", Fixes::Mend),
    ("30 ticks", "3_0 ticks", Fixes::Restore),
    ("[1, 3]", "[1, 99999999999999999999]", Fixes::None),
];

const QUOTES_AND_COMMENTS: &[Mistake] = &[
    ("marking fresh;", "include “empty.tdes”;", Fixes::Mend),
    ("marking fresh;", "include 'empty.tdes';", Fixes::Mend),
    ("marking fresh;", "include empty.tdes;", Fixes::Mend),
    ("marking fresh;", "include \"empty.tdes;", Fixes::Mend),
    ("event unload", "event “unload”", Fixes::Restore),
    ("event unload", "event `unload", Fixes::None),
    ("// Two", "# Two", Fixes::Restore),
    ("// Two", "% Two", Fixes::Restore),
    ("[1, 3];", "(* at most; {3} *) [1, 3];", Fixes::Mend),
    ("const N = 2;", "/* const N = 2;", Fixes::None),
];

const NAMES: &[Mistake] = &[
    ("event unload", "event 11, unload", Fixes::Mend),
    ("event unload", "event pick-up, unload", Fixes::Mend),
    ("event unload", "event or, unload", Fixes::Mend),
    ("event unload", "event tick, unload", Fixes::Mend),
    ("event unload", "event ``, unload", Fixes::None),
    ("cover rest", "cover 2nd", Fixes::Mend),
];

const PLACES: &[Mistake] = &[
    ("    alphabet empty;", "    marking fresh;", Fixes::None),
    (
        "    activity Away { unload -> Home; }",
        "    activity Away {}\n    unload -> Home;",
        Fixes::None,
    ),
    ("marking fresh;", "activity Lost { unload -> Lost; }", Fixes::None),
    ("activity Home initial marked", "initial marked activity Home", Fixes::Restore),
    ("in [1, inf] prohibitible forcible", "prohibitible forcible in [1, inf]", Fixes::Restore),
];

const UNEXPECTED: &[Mistake] = &[
    ("start -> Busy", "start Busy", Fixes::Restore),
    ("start -> Busy", "start -> ", Fixes::None),
    ("start -> Busy", "start -> Machine.Busy", Fixes::None),
    ("empty do level = 0 -> Open", "empty -> Open do level = 0", Fixes::None),
    ("empty only when", "empty when", Fixes::Restore),
    ("(N + 8)", "(N + 8", Fixes::Restore),
    ("(N + 8)", "(N + )", Fixes::None),
    ("[1, 3]", "[1 3]", Fixes::Restore),
    ("[1, 3]", "[1, ]", Fixes::None),
    ("[1, 3];", "[1, 3], drop in [1, 2];", Fixes::None),
    ("alphabet empty;", "alphabet empty,;", Fixes::Restore),
    ("Home initial marked", "Home initial marked initial", Fixes::Restore),
    ("const N = 2", "N = 2", Fixes::None),
    ("const N = 2", "const N\u{ad} = 2", Fixes::Restore),
    ("const N = 2", "const N = 2\0", Fixes::Restore),
    ("marking fresh;", "\u{1b}[1mmarking fresh;", Fixes::None),
    ("level < 3", "0 <= level < 3", Fixes::None),
    ("level: 0..3 = 0", "level: int = 0", Fixes::None),
    ("level: 0..3 = 0", "level: 0..3", Fixes::None),
    ("size: int", "size", Fixes::None),
    ("plant Machine", "Machine", Fixes::None),
    ("M[i].Busy)", "M[i].Busy", Fixes::Mend),
    ("Machine(500 ms, 2)", "Machine(500 ms, )", Fixes::Mend),
    ("require empty only", "require only", Fixes::None),
    ("marking fresh;", "event in [1, 2];", Fixes::None),
    ("Machine(500 ms, 2)", "Machine", Fixes::Mend),
    ("2.5 s", "2.5 m", Fixes::None),
    ("cover rest: all", "cover all", Fixes::None),
    ("require never", "require", Fixes::None),
    (" after empty", "", Fixes::None),
    ("M[1].Idle and M[2].Idle", "M[1].Idle => M[2].Idle", Fixes::None),
    ("M[1].Idle and M[2].Idle", "M[1].Idle and", Fixes::None),
    ("for i in 1..N {", "for (i = 1; i <= N; i++) {", Fixes::None),
    ("plant Arm {", "plant Robot Arm {", Fixes::None),
    (
        "// Two presses fill a tray. The model uses every form of the language.",
        "Two presses;",
        Fixes::None,
    ),
];

/// No fix is offered where the nearest correct text would mean something else.
const OTHER_MEANINGS: &[Mistake] = &[
    ("+= 1, open", "+= 1 and open", Fixes::None),
    ("2.5 s", "2,500 ms", Fixes::None),
    ("Machine(500 ms, 2)", "Machine(500 ms, size = 2)", Fixes::None),
    ("Machine(500 ms, 2)", "Machine(fastest: 500 ms, 2)", Fixes::None),
    ("plant M[i]", "plant M[1..2]", Fixes::None),
    ("for i in 1..N {", "for i in 1..N, j in 1..N {", Fixes::None),
    ("marking fresh;", "cover Arm.Home within 9 ticks;", Fixes::None),
    ("marking fresh;", "require leave Arm.Away within 9 ticks after empty;", Fixes::None),
    ("marking fresh;", "require leave Arm.Away within strictly 9 ticks;", Fixes::None),
    ("tick = 500 ms;", "tick = T#500ms;", Fixes::None),
    ("\nrequire empty", " // safety\u{2028}require empty", Fixes::None),
    ("2.5 s", "1 min 30 s", Fixes::None),
];
