//! No damage to a model makes tdes panic, overflow its stack or hang.

use fastrand::Rng;

use super::mistakes::MODEL;
use super::words;
use crate::support::Workspace;

const INTRUDERS: [&str; 24] = [
    "{",
    "}",
    "(",
    ")",
    "[",
    ";",
    "`",
    "\"",
    "“",
    "/*",
    "//",
    "#",
    "\r",
    "\0",
    "\u{301}",
    "漢",
    "∞",
    "not",
    "-",
    "0",
    "2147483648",
    "9223372036854775807",
    "include \"model.tdes\";",
    "1,5",
];

fn damage(model: &mut Vec<u8>, words: &[&str], random: &mut Rng) {
    let start = random.usize(..=model.len());
    let end = (start + random.usize(..12)).min(model.len());
    let replacement: Vec<u8> = match random.u8(..12) {
        0..3 => Vec::new(),
        3..6 => format!(" {} ", random.choice(words).unwrap()).into(),
        6..9 => random.choice(INTRUDERS).unwrap().into(),
        9 => model[start..end].repeat(random.usize(2..300)),
        10 => vec![random.u8(..)],
        _ => return model.truncate(start),
    };
    model.splice(start..end, replacement);
}

#[test]
fn a_damaged_model_gets_an_answer() {
    let (words, workspace) = (words(MODEL), Workspace::empty());
    let mut rejected = 0;
    for seed in 0..250 {
        let (mut random, mut model) = (Rng::with_seed(seed), MODEL.as_bytes().to_vec());
        (0..random.u8(1..5)).for_each(|_| damage(&mut model, &words, &mut random));
        workspace.write("model.tdes", &model);
        // `timeout` turns a hang into a status of its own.
        let outcome = workspace
            .program("timeout")
            .args([
                "120",
                env!("CARGO_BIN_EXE_tdes"),
                "check",
                "model.tdes",
                "--max-states",
                "20000",
            ])
            .exits_any(&[0, 1, 4])
            .run();
        if outcome.status == 1 {
            let count = |text| outcome.stderr.matches(text).count();
            assert!(
                count("error[") > 0 && count("= help: ") >= count("error[E"),
                "{}",
                outcome.stderr
            );
            rejected += 1;
        }
    }
    assert!(rejected > 150, "only {rejected} damaged models were rejected");
}
