//! Each diagnostic as a terminal shows it, below the model that causes it.

use crate::support::Workspace;

/// Each case names the codes that it must give, in order, and no others.
macro_rules! snapshots {
    ($($name:ident [$($code:ident)*] $source:expr;)*) => {$(
        #[test]
        fn $name() {
            let shown = super::show(&[("model.tdes", $source)], &[$(stringify!($code)),*]);
            super::snapshot(stringify!($name), &shown);
        }
    )*};
}

mod components;
mod files;
mod names;
mod plant_floor;
mod recovery;
mod rules;
mod time;
mod types;
mod validity;
mod warnings;

/// A correct plant, for cases that are about something else. It is appended where `…` stands.
const PRESS: &str = "event start in [1, inf] prohibitible;
event finish in [2, 4];
plant Press {
    activity Idle initial marked { start -> Busy; }
    activity Busy { finish -> Idle; }
}";

/// Checks the first file, or with a rules file verifies it. Returns all the files, and what a terminal shows.
#[track_caller]
fn show(files: &[(&str, &str)], codes: &[&str]) -> String {
    let workspace = Workspace::empty();
    let mut shown = String::new();
    for (name, source) in files {
        let lines =
            source.lines().skip(1).map(|line| line.strip_prefix("        ").unwrap_or(line));
        let source = lines.collect::<Vec<_>>().join("\n").replace('…', PRESS);
        workspace.write(name, &source);
        shown += &format!("--- {name}\n{source}\n");
    }
    let status = match codes.iter().find(|code| code.starts_with('E')) {
        Some(code) if code.starts_with("E09") => 4,
        Some(_) => 1,
        None => 0,
    };
    let rules = files.iter().map(|file| file.0).find(|name| name.ends_with(".rules"));
    let command = rules.map_or("check".into(), |name| format!("verify --supervisor {name}"));
    let printed = workspace.tdes(&command).args([files[0].0]).exits(status).may_warn().run().stderr;
    let headers =
        printed.lines().filter(|line| line.starts_with("error[") || line.starts_with("warning["));
    let found: Vec<_> = headers.map(|line| line.split(['[', ']']).nth(1).unwrap()).collect();
    assert_eq!(found, codes, "{printed}");
    assert_eq!(printed.matches("= help: ").count(), codes.len(), "each has a help:\n{printed}");
    format!("{shown}--- tdes {command}\n{printed}")
}

fn snapshot(name: &str, shown: &str) {
    insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!(name, shown);
    });
}
