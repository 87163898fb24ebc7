//! Imports between the parts of `src/check` go one way.

use std::fs;
use std::path::Path;

use crate::support::root;

/// Each may name only those before it.
const PARTS: &str = "index value settings clock entities search wording scope reporter namespace \
                     spellings draft evaluate files declare define missing soundness warnings rules";

fn text_of(path: &Path) -> String {
    match fs::read_dir(path) {
        Ok(entries) => entries.map(|entry| text_of(&entry.unwrap().path())).collect(),
        Err(_) => fs::read_to_string(path).unwrap(),
    }
}

#[test]
fn no_part_of_the_checker_imports_a_later_one() {
    let parts: Vec<_> = PARTS.split(' ').collect();
    for entry in fs::read_dir(root().join("src/check")).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        if ["mod", "tests"].contains(&name) {
            continue;
        }
        let position = parts.iter().position(|part| *part == name);
        let position = position.unwrap_or_else(|| panic!("give `{name}` a place in PARTS"));
        let (text, parent) = (text_of(&path), if path.is_dir() { "check" } else { "super" });
        assert!(!text.contains(&format!("{parent}::{{")), "{name}: import each part by itself");
        for later in &parts[position + 1..] {
            let imports = |parent| text.contains(&format!("{parent}::{later}"));
            assert!(!imports(parent) && !imports("check"), "{name} imports {later}");
        }
    }
}
