//! Headless Neovim, with the project's own plugin.

use super::client::{MODEL, OVEN};
use crate::support::{Workspace, example, root};

/// Runs a script of `tests/editors/neovim` on `model.tdes`. A Lua error gives status 1.
fn run_script(workspace: &Workspace, script: &str) {
    let script = root().join("tests/editors/neovim").join(script);
    let run = "lua local ok, why = pcall(dofile, vim.env.SCRIPT); io.stderr:write(why or ''); \
               vim.cmd(ok and 'qall!' or 'cquit')";
    let mut nvim = workspace.program("nvim").args(["--headless", "--clean", "-n"]);
    for folder in ["XDG_CACHE_HOME", "XDG_STATE_HOME", "XDG_DATA_HOME"] {
        nvim = nvim.env(folder, workspace.path("home"));
    }
    nvim.env("SCRIPT", script)
        .env("PLUGIN", root().join("editors/vim"))
        .env("TDES", env!("CARGO_BIN_EXE_tdes"))
        .args(["--cmd", "let &runtimepath .= ',' . $PLUGIN | let g:tdes_program = $TDES"])
        .args([MODEL, "-c", run])
        .run();
}

#[test]
fn neovim_shows_a_diagnostic_jumps_to_a_definition_and_renames_an_event() {
    let typo = OVEN.replace("finish -> Idle", "finsh -> Idle");
    let model = format!("{typo}include \"rules.tdes\";\n").replace('\n', "\r\n");
    let rules = "require finish within 9 ticks after finish;\n";
    let workspace = Workspace::with_model(&model);
    workspace.write("rules.tdes", rules);
    run_script(&workspace, "session.lua");
    assert_eq!(workspace.read(MODEL), model.replace("finsh", "cooled").replace("finish", "cooled"));
    assert_eq!(workspace.read("rules.tdes"), rules.replace("finish", "cooled"));
}

#[test]
fn the_syntax_file_tells_keywords_from_names() {
    run_script(&Workspace::with_model(""), "syntax.lua");
}

#[test]
fn the_indent_file_restores_the_examples_layout() {
    let tricky = "plant P { // {\n    activity `{` initial {\n        go when a\n            and b -> `{`;\n        /* } */\n    }\n}\n";
    let model = example("line") + &example("vehicle") + tricky;
    let flattened: String =
        model.split_inclusive('\n').map(|line| line.trim_start_matches(' ')).collect();
    let workspace = Workspace::with_model(flattened);
    run_script(&workspace, "indent.lua");
    assert_eq!(workspace.read(MODEL), model);
}
