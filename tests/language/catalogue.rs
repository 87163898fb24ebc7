//! `docs/diagnostics.md` explains exactly the codes that tdes has.

use std::fs;

use crate::support::root;

#[test]
fn the_codes_and_their_sections_agree_and_are_distinct() {
    let read = |path| fs::read_to_string(root().join(path)).unwrap();
    let (list, page) = (read("src/diagnostic/code.rs"), read("docs/diagnostics.md"));
    let mut codes: Vec<_> =
        list.lines().filter_map(|line| line.split_once(" = \"")?.1.strip_suffix("\",")).collect();
    let sections: Vec<_> =
        page.lines().filter_map(|line| line.strip_prefix("### ")?.get(..5)).collect();
    assert!(codes.contains(&"E0201"));
    assert_eq!(codes, sections);
    codes.sort_unstable();
    codes.dedup();
    assert_eq!(codes.len(), sections.len());
}
