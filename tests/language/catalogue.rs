//! `docs/diagnostics.md` explains exactly the codes that the source has.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use crate::support::root;

fn is_code(word: &str) -> bool {
    word.len() == 5
        && word.starts_with(['E', 'W'])
        && word[1..].bytes().all(|it| it.is_ascii_digit())
}

fn collect_codes(path: &Path, codes: &mut BTreeSet<String>) {
    if path.is_dir() {
        fs::read_dir(path).unwrap().for_each(|entry| collect_codes(&entry.unwrap().path(), codes));
    } else if path.extension().is_some_and(|extension| extension == "rs") {
        let source = fs::read_to_string(path).unwrap();
        codes.extend(source.split('"').filter(|word| is_code(word)).map(str::to_owned));
    }
}

#[test]
fn every_code_has_a_section_and_every_section_a_code() {
    let mut used = BTreeSet::new();
    collect_codes(&root().join("src"), &mut used);
    let page = fs::read_to_string(root().join("docs/diagnostics.md")).unwrap();
    let headings = page.lines().filter_map(|line| line.strip_prefix("### ")?.get(..5));
    let explained: BTreeSet<_> = headings.map(str::to_owned).collect();
    assert!(used.contains("E0201"));
    assert_eq!(used.symmetric_difference(&explained).collect::<Vec<_>>(), [""; 0]);
}
