//! What the command line does not show: fixes, and the symbol index.

use std::io;
use std::path::{Path, PathBuf};

use super::{Checked, check};
use crate::budget::Budget;
use crate::source::Loader;

const PLANT: &str = "event go in [1, 2]; plant P { activity Idle initial marked { go -> Idle; } }";

struct NoFiles;

impl Loader for NoFiles {
    fn identity(&self, path: &Path) -> PathBuf {
        path.to_owned()
    }

    fn read(&self, _: &Path) -> io::Result<Vec<u8>> {
        Err(io::ErrorKind::NotFound.into())
    }
}

fn checked(source: &str) -> Checked {
    check(Path::new("model.tdes"), source.as_bytes(), &[], &NoFiles, &Budget::unlimited()).unwrap()
}

#[test]
fn each_fix_gives_a_correct_model() {
    for mistake in [
        "… require og only when P.Idle;",
        "… require never Idle;",
        "… require go[1] only when P.Idle;",
        "… plant Q { activity `at rest` initial { go -> `at rset`; } }",
        "… for i in 1..2 { plant Mill[i] { activity A initial { } } } require never Mil[1 + 1].A;",
        "… plant T[1]() { activity A initial { } }",
        "… require leave P.Idle within 4;",
        "… require leave P.Idle within 4 + 1;",
        "… require leave P.Idle within 4 + 1 ticks;",
        "… require leave P.Idle within 4 steps;",
        "… const T = 2 ticks; require leave P.Idle within T ticks;",
        "… event late in [4, 2];",
        "… event late in [2, 4] prohibitible;",
        "… plant Q { state A initial { } }",
        "… plant Q { activity A { } }",
        "… plant Q { activity A initial { } activity B initial { } }",
        "… plant T() { activity A initial { } } spec S = T();",
        "… tick = 500 ms; plant T(d: duration) { activity A initial { } } plant Q = T(1,5 s);",
        "… untimed;",
        "untimed; event go forcible; plant P { activity A initial { go -> A; } }",
        "untimed; plant P { activity A initial { } } require reach P.A within 2 ticks;",
    ] {
        let mut source = mistake.replace('…', PLANT);
        let found = checked(&source).diagnostics;
        let [error] = &found[..] else { panic!("{mistake}: {found:?}") };
        let fix = error.fix.as_ref().unwrap_or_else(|| panic!("{mistake} has no fix"));
        source.replace_range(fix.span.range(), &fix.replacement);
        assert!(checked(&source).model.is_some(), "{source}");
    }
}

#[test]
fn the_index_sees_through_instances_dormant_text_and_errors() {
    let source = "tick = 500 ms;
        plant Machine(n: int) { event go in [n, 2 s]; activity Busy initial { go -> Busy; } }
        plant Spare(stop: event) { activity Off initial { stop -> Off; } }
        for i in 1..2 { plant M[i] = Machine(i); }
        for j in 1..0 { require M[j].go only when M[j].Busy; }
        require never M[2].Busy and Nobody.Home;";
    let index = checked(source).index;
    let uses = |name: &str| {
        let references = index.references.iter().filter(|it| index[it.symbol].name == name);
        references.inspect(|it| assert_eq!(&source[it.span.range()], name)).count()
    };
    assert_eq!(["go", "Busy", "M", "stop", "Machine", "j", "n"].map(uses), [2, 3, 3, 1, 1, 2, 1]);
    let go = index.symbols.iter().find(|symbol| symbol.name == "go").unwrap();
    assert_eq!(index[go.owner.unwrap()].name, "Machine");
    assert_eq!(
        go.facts,
        ["event M[1].go in [1, 4] // 500 ms to 2 s", "event M[2].go in [2, 4] // 1 s to 2 s"]
    );
}

#[test]
fn a_requirement_is_reported_on_one_line_with_its_counters() {
    let rules =
        "require never /* no */ P.Idle\n   and true ; for i in 2..2 { cover c[i] : P.Idle; }";
    let model = checked(&format!("{PLANT} {rules}")).model.unwrap();
    let texts: Vec<_> =
        model.requirements.iter().map(|it| (it.name.as_deref(), &*it.text)).collect();
    assert_eq!(texts, [(None, "never P.Idle and true"), (Some("c[2]"), "P.Idle (i = 2)")]);
}
