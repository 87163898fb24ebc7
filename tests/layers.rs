//! The imports of `src/` keep to the layers that `docs/architecture.md` lists.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use proc_macro2::{Delimiter, TokenStream, TokenTree};

use crate::support::{files_under, root};

const FRONT_ENDS: [&str; 4] = ["library", "lsp", "cli", "python"];
/// Folders whose files import each other in no cycle.
const ACYCLIC: [&str; 4] = ["automaton", "diagnostic", "lsp", "cli"];
/// The passes of `src/check`, in the order in which they run.
const PASSES: [&str; 7] =
    ["files", "declare", "define", "rules", "missing", "soundness", "warnings"];
/// Files that stand above all layers.
const ENTRY_POINTS: [&str; 3] = ["lib", "main", "fuzzing"];

/// For each file, the files that it imports. A file goes by its module's path, as in `lsp::hover`.
type Imports = BTreeMap<String, BTreeSet<String>>;

#[test]
fn each_module_imports_only_from_the_layers_before_it() {
    let page = fs::read_to_string(root().join("docs/architecture.md")).unwrap();
    let layers = layers(&page);
    assert!(layers.ends_with(&FRONT_ENDS), "the front ends must come last in {layers:?}");
    let breaches = breaches(&imports_of_src(), &layers);
    assert!(breaches.is_empty(), "\n{}", breaches.join("\n"));
}

#[test]
fn the_files_of_a_folder_import_each_other_in_no_cycle() {
    let imports = imports_of_src();
    let cycles = Vec::from_iter(ACYCLIC.iter().filter_map(|folder| cycle(&imports, folder)));
    assert!(cycles.is_empty(), "\n{}", cycles.join("\n"));
}

#[test]
fn the_checker_imports_no_later_pass_and_its_parts_form_no_cycle() {
    // A part is a file of `src/check`, or a folder there with all that it holds.
    let part = |file: &String| Vec::from_iter(file.split("::").take(2)).join("::");
    let mut parts = Imports::new();
    for (file, targets) in &imports_of_src() {
        let others = targets.iter().map(part).filter(|target| *target != part(file));
        parts.entry(part(file)).or_default().extend(others);
    }
    parts.remove("check::tests");
    assert_eq!(cycle(&parts, "check"), None);

    let rank = |part: &str| PASSES.iter().position(|pass| part == format!("check::{pass}"));
    assert_eq!(parts.keys().filter_map(|part| rank(part)).count(), PASSES.len());
    for (part, targets) in parts.iter().filter(|(part, _)| part.starts_with("check::")) {
        assert_eq!(targets.iter().find(|target| rank(target) > rank(part)), None, "in {part}");
    }
}

#[test]
fn an_import_against_the_layers_is_found_however_it_is_written() {
    let breaches_by = |text| {
        let files = [("lib", ""), ("low", ""), ("low::a", text), ("high", ""), ("high::b", "")];
        breaches(&imports(&files), &["low", "high"])
    };
    for text in [
        "use crate::high::b::Thing;",
        "use crate::{low::{self, X}, high::{b::{Y as Z}}};",
        "use {std::fs, crate::high::b::*};",
        "fn f() -> Vec<u8> { vec![crate::high::b::make::<u8>()] }",
        "fn f() { super::super::high::b::run() }",
        "mod inner { use super::super::super::high::b; }",
        "macro_rules! m { () => { $crate::high::b::run() } }",
    ] {
        assert_eq!(breaches_by(text), ["low::a imports high::b"], "{text}");
    }
    assert_eq!(breaches_by("use crate::Reexported;"), ["low::a imports lib"]);
    let harmless = "/// [`crate::high`]\nconst S: &str = \"crate::high\"; // crate::high
        mod inner { use super::super::high; }";
    assert_eq!(breaches_by(harmless), [""; 0]);
    assert_eq!(breaches(&imports(&[("new", "")]), &[]), ["new is in no layer"]);
}

#[test]
fn a_cycle_is_found_even_through_the_parent() {
    let cycle_by = |text| {
        let files =
            [("f", "mod a; mod b; pub use a::A;"), ("f::a", "use super::b::B;"), ("f::b", text)];
        cycle(&imports(&files), "f")
    };
    assert_eq!(cycle_by("use super::{a::A};").unwrap(), "f::a → f::b → f::a");
    assert_eq!(cycle_by("fn g() { crate::f::helper() }").unwrap(), "f → f::a → f::b → f");
    assert_eq!(cycle_by("pub(in crate::f) struct B; mod tests { use super::*; }"), None);
}

/// The names in the first column of the table under the heading, in order.
fn layers(page: &str) -> Vec<&str> {
    let (_, section) = page.split_once("\n## Layers\n").expect("the page has a section of layers");
    let rows = section.lines().skip_while(|line| !line.starts_with('|'));
    let cells = rows.map_while(|row| row.strip_prefix('|')?.split('|').next());
    cells.flat_map(|cell| cell.split('`').skip(1).step_by(2)).collect()
}

fn top_level(module: &str) -> &str {
    module.split("::").next().unwrap()
}

fn breaches(imports: &Imports, layers: &[&str]) -> Vec<String> {
    let rank = |module| layers.iter().position(|&layer| layer == top_level(module));
    let mut found = vec![];
    for (file, targets) in imports.iter().filter(|(file, _)| !ENTRY_POINTS.contains(&file.as_str()))
    {
        let Some(own) = rank(file) else {
            found.push(format!("{file} is in no layer"));
            continue;
        };
        let later = targets.iter().filter(|target| rank(target).is_none_or(|other| other > own));
        found.extend(later.map(|target| format!("{file} imports {target}")));
    }
    found
}

/// Depth-first search: a file that is met again while it is on the trail closes a cycle.
fn cycle(imports: &Imports, folder: &str) -> Option<String> {
    fn visit<'a>(
        file: &'a str,
        imports: &'a Imports,
        trail: &mut Vec<&'a str>,
        seen: &mut BTreeSet<&'a str>,
    ) -> Option<String> {
        if let Some(start) = trail.iter().position(|&earlier| earlier == file) {
            return Some(format!("{} → {file}", trail[start..].join(" → ")));
        }
        if !seen.insert(file) {
            return None;
        }
        trail.push(file);
        let mut near = imports[file].iter().filter(|target| top_level(target) == top_level(file));
        let found = near.find_map(|target| visit(target, imports, trail, seen));
        trail.pop();
        found
    }
    assert!(imports.contains_key(folder), "there is no module {folder}");
    let mut seen = BTreeSet::new();
    let mut files = imports.keys().filter(|file| top_level(file) == folder);
    files.find_map(|file| visit(file, imports, &mut vec![], &mut seen))
}

fn imports_of_src() -> Imports {
    let mut files = vec![];
    for path in files_under("src").iter().filter(|path| path.extension() == Some("rs".as_ref())) {
        let stem = path.with_extension("");
        let parts = stem.iter().skip(1).map(|part| part.to_str().unwrap());
        let module = Vec::from_iter(parts.filter(|&part| part != "mod")).join("::");
        files.push((module, fs::read_to_string(root().join(path)).unwrap()));
    }
    imports(&Vec::from_iter(files.iter().map(|(module, text)| (&**module, &**text))))
}

/// A path leads to the file whose module is its longest prefix, or else to the crate's root.
fn imports(files: &[(&str, &str)]) -> Imports {
    let modules = BTreeSet::from_iter(files.iter().map(|&(module, _)| module));
    let file_of = |path: &Vec<String>| {
        let mut prefixes = (1..=path.len()).rev().map(|length| path[..length].join("::"));
        prefixes.find(|prefix| modules.contains(&**prefix)).unwrap_or("lib".into())
    };
    let of_file = |&(module, text): &(&str, &str)| {
        let mut reader = PathReader { modules: &modules, paths: vec![] };
        reader.scan(text.parse().unwrap(), &Vec::from_iter(module.split("::").map(String::from)));
        let targets = reader.paths.iter().map(file_of).filter(|target| target != module);
        (module.to_owned(), targets.collect())
    };
    files.iter().map(of_file).collect()
}

/// Collects the paths into this crate, made absolute. It reads tokens and not a syntax tree, so
/// that it sees into the arguments of macros too.
struct PathReader<'a> {
    modules: &'a BTreeSet<&'a str>,
    paths: Vec<Vec<String>>,
}

impl PathReader<'_> {
    fn scan(&mut self, stream: TokenStream, module: &[String]) {
        let tokens = Vec::from_iter(stream);
        let mut rest = &tokens[..];
        loop {
            rest = match rest {
                [] => return,
                [
                    TokenTree::Ident(word),
                    TokenTree::Ident(name),
                    TokenTree::Group(body),
                    after @ ..,
                ] if word == "mod" => {
                    self.scan(body.stream(), &[module, &[name.to_string()]].concat());
                    after
                }
                // `pub(in path)` imports nothing.
                [TokenTree::Ident(word), TokenTree::Group(_), after @ ..] if word == "pub" => after,
                [TokenTree::Ident(first), after @ ..] if after_colons(after).is_some() => {
                    let is_child =
                        self.modules.contains(&*format!("{}::{first}", module.join("::")));
                    let is_ours =
                        is_child || first == "crate" || first == "super" || first == "self";
                    self.read_tree(rest, is_ours.then(|| module.to_vec()))
                }
                [TokenTree::Group(group), after @ ..] => {
                    self.scan(group.stream(), module);
                    after
                }
                [_, after @ ..] => after,
            };
        }
    }

    /// Reads `a::b` or `a::{b, c::d}` as a way on from `path`, which is None outside this crate.
    /// Gives the tokens that follow.
    fn read_tree<'t>(
        &mut self,
        tokens: &'t [TokenTree],
        mut path: Option<Vec<String>>,
    ) -> &'t [TokenTree] {
        let rest = match tokens {
            [TokenTree::Ident(segment), after @ ..] => {
                match (&mut path, &*segment.to_string()) {
                    (None, _) | (_, "self") => {}
                    (Some(path), "crate") => path.clear(),
                    (Some(path), "super") => drop(path.pop()),
                    (Some(path), name) => path.push(name.into()),
                }
                match after_colons(after) {
                    Some(onward) => return self.read_tree(onward, path),
                    None => after,
                }
            }
            [TokenTree::Group(group), after @ ..] if group.delimiter() == Delimiter::Brace => {
                let inside = Vec::from_iter(group.stream());
                for branch in
                    inside.split(|token| is_mark(token, ',')).filter(|branch| !branch.is_empty())
                {
                    self.read_tree(branch, path.clone());
                }
                return after;
            }
            _ => tokens,
        };
        self.paths.extend(path);
        rest
    }
}

fn after_colons(tokens: &[TokenTree]) -> Option<&[TokenTree]> {
    let (colons, rest) = tokens.split_at_checked(2)?;
    colons.iter().all(|token| is_mark(token, ':')).then_some(rest)
}

fn is_mark(token: &TokenTree, wanted: char) -> bool {
    matches!(token, TokenTree::Punct(mark) if mark.as_char() == wanted)
}
