//! Every example, and every code block of the manual.
//!
//! A page is one session in a directory that holds a copy of `examples/`.
//!
//! | fence | what must hold |
//! |---|---|
//! | `tdes` | The model has no error and no warning. |
//! | `tdes E0201` | The model gets that diagnostic. |
//! | `tdes fragment` | The text has no syntax error. |
//! | `… file=NAME` | Also, the block is saved for those that follow. |
//! | `console` | Each `$` line prints what follows it, where `...` stands for anything. It exits with 0, or as a closing `# exits 3` says. |

mod examples;
mod markdown;

use std::fs;
use std::path::PathBuf;

use markdown::{Block, blocks, matches};

use crate::support::{Workspace, files_under, root};

fn pages() -> Vec<PathBuf> {
    let at_the_top = ["README.md", "CONTRIBUTING.md", "CHANGELOG.md"].map(PathBuf::from).into();
    let mut pages = [files_under("docs"), files_under("examples"), at_the_top].concat();
    pages.retain(|path| path.extension().is_some_and(|extension| extension == "md"));
    pages
}

fn with_examples() -> Workspace {
    let workspace = Workspace::empty();
    for path in files_under("examples") {
        workspace.write(path.to_str().unwrap(), fs::read(root().join(&path)).unwrap());
    }
    workspace
}

#[test]
fn every_code_block_does_what_its_page_shows() {
    let (mut tried, mut failures) = (0, Vec::new());
    for page in pages() {
        let workspace = with_examples();
        for block in blocks(&fs::read_to_string(root().join(&page)).unwrap()) {
            if let Some(name) = block.file {
                workspace.write(name, &block.text);
            }
            let verdict = match block.language {
                "tdes" => try_model(&block, &workspace),
                "console" => try_commands(&block, &workspace),
                _ => continue,
            };
            tried += 1;
            failures.extend(
                verdict.err().map(|why| format!("{}:{}: {why}", page.display(), block.line)),
            );
        }
    }
    assert!(failures.is_empty(), "\n{}", failures.join("\n\n"));
    assert!(tried > 10, "only {tried} blocks were found");
}

#[test]
fn every_link_between_pages_leads_somewhere() {
    for page in pages() {
        let text = fs::read_to_string(root().join(&page)).unwrap();
        let prose: String =
            text.split("```").step_by(2).flat_map(|part| part.split('`').step_by(2)).collect();
        for link in prose.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next()) {
            let target = root().join(&page).with_file_name(link);
            assert!(link.contains("://") || target.exists(), "{}: no `{link}`", page.display());
        }
    }
}

fn try_model(block: &Block, workspace: &Workspace) -> Result<(), String> {
    let file = block.file.unwrap_or("block.tdes");
    workspace.write(file, &block.text);
    let run = match block.tag {
        None => workspace.tdes("check --deny-warnings").args([file]),
        Some("fragment") => workspace.tdes("fmt -").stdin(&block.text),
        Some(_) => workspace.tdes("check").args([file]),
    };
    let outcome = run.exits_any(&[0, 1, 2, 4]).may_warn().run();
    let as_shown = match block.tag {
        None | Some("fragment") => outcome.status == 0,
        Some(code) => outcome.stderr.contains(&format!("[{code}]")),
    };
    let wanted = block.tag.unwrap_or("a clean model");
    as_shown.then_some(()).ok_or(format!("this is not {wanted}:\n{}", outcome.stderr))
}

fn try_commands(block: &Block, workspace: &Workspace) -> Result<(), String> {
    let script = block.text.strip_prefix("$ ").ok_or("a console block starts with `$ `")?;
    for step in script.split("\n$ ") {
        let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
        let status = command.rsplit_once("# exits ").map_or(0, |(_, code)| code.parse().unwrap());
        let run = workspace.shell(&format!("exec 2>&1\n{command}"));
        let outcome = run.exits_any(&Vec::from_iter(0..=255)).run();
        if outcome.status != status || !matches(shown, &outcome.stdout) {
            return Err(format!(
                "`{command}` exits {} and prints:\n{}",
                outcome.status, outcome.stdout
            ));
        }
    }
    Ok(())
}
