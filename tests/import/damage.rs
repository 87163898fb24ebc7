//! Files as people save them, and files that are damaged.

use fastrand::Rng;

use super::{SAMPLES, import, refused, sample, workspace};
use crate::support::Workspace;

/// The model without its opening comment, which names the file.
fn body(model: &str) -> &str {
    model.split_once("\n\n").unwrap().1
}

/// The empty lines of a CIF file are kept, in its comments too.
fn filled_lines(model: &str) -> Vec<&str> {
    model.lines().filter(|line| !matches!(line.trim(), "" | "//")).collect()
}

fn utf16(text: &str) -> Vec<u8> {
    "\u{feff}".encode_utf16().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect()
}

#[test]
fn every_way_of_saving_gives_the_same_model() {
    for (name, arguments) in SAMPLES {
        let text = sample(name).replace("Cold", "Gelé");
        let files = workspace(&[(name, &text)]);
        let wanted = import(&files, arguments).stdout;
        for saved in [
            text.replace('\n', "\r\n").into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            text.replace('\n', "  \n\n").into_bytes(),
            format!("\u{feff}{text}").into_bytes(),
            format!("\n{text}\x1a").into_bytes(),
            text.trim_end().into(),
            text.replace('é', "e\u{301}").into_bytes(),
            text.chars().map(|letter| letter as u8).collect(),
            utf16(&text),
        ] {
            let got = import(files.write(name, &saved), arguments).stdout;
            assert_eq!(
                filled_lines(&got),
                filled_lines(&wanted),
                "{}",
                String::from_utf8_lossy(&saved)
            );
        }

        let (stem, extension) = name.split_once('.').unwrap();
        for other in [format!("{stem}.{}", extension.to_uppercase()), format!("{stem}.txt")] {
            let got = import(files.write(&other, &text), &arguments.replace(name, &other)).stdout;
            assert_eq!(body(&got), body(&wanted), "{other}");
        }
    }
}

#[test]
fn the_declared_encoding_is_honoured() {
    let declare = |encoding| {
        let text = sample("bakery.wmod").replace("UTF-8", encoding).replace("Cold", "\u{e4}\u{e0}");
        text.chars().map(|letter| letter as u8).collect::<Vec<u8>>()
    };
    let files = Workspace::empty();
    for (encoding, name) in [("windows-1251", "да"), ("ISO-8859-1", "äà")] {
        let outcome = import(files.write("m.wmod", declare(encoding)), "m.wmod");
        assert_eq!(outcome.says(&format!("activity {name} initial")).stderr, "");
    }
    refused(files.write("m.wmod", declare("runes")), "m.wmod", "E0501", "m.wmod:28", "`runes`");
}

#[test]
fn a_truncated_file_is_refused_at_its_last_line() {
    // A CIF file may end after any declaration.
    for (name, arguments) in SAMPLES.into_iter().filter(|(name, _)| !name.ends_with("cif")) {
        let text = sample(name);
        let lines: Vec<&str> = text.trim_end().lines().collect();
        // TCT files have no count of transitions and no end, so only earlier cuts show.
        let cuts = if name.ends_with("ads") { 14 } else { lines.len() };
        for kept in (1..cuts).filter(|&kept| !lines[kept - 1].is_empty()) {
            let files = workspace(&[(name, &lines[..kept].join("\n"))]);
            refused(&files, arguments, "E0501", &format!("{name}:{kept}"), "the file");
        }
    }
}

fn mutate(bytes: &mut Vec<u8>, random: &mut Rng) {
    const WORDS: [&str; 12] =
        ["0", "1", "99999999999", "-1", "tick", "<", ">", "\"", "\t", "\n", "é", "`"];
    let at = random.usize(..bytes.len());
    let end = (at + random.usize(1..20)).min(bytes.len());
    // Most changes stay inside a word, so that the later steps are reached too.
    let word = at..at + bytes[at..].iter().take_while(|byte| byte.is_ascii_alphanumeric()).count();
    let (range, new) = match random.u32(..8) {
        0 => (at..end, vec![]),
        1 => (at..at, bytes[at..end].to_vec()),
        2 => (at..at + 1, vec![random.u8(..)]),
        _ => (word, WORDS[random.usize(..WORDS.len())].into()),
    };
    bytes.splice(range, new);
}

#[test]
fn a_damaged_file_gives_a_located_error_or_a_model_that_checks() {
    let (files, random) = (Workspace::empty(), &mut Rng::with_seed(8));
    let mut outcomes = [0, 0];
    for (name, arguments) in SAMPLES {
        for _ in 0..60 {
            let mut bytes = sample(name).into_bytes();
            (0..random.u32(1..3)).for_each(|_| mutate(&mut bytes, random));
            let run = files.write(name, &bytes).tdes(&format!("import {arguments} -o model.tdes"));
            let outcome = run.exits_any(&[0, 1, 4]).may_warn().run();
            if outcome.status == 0 {
                files.tdes("check model.tdes").may_warn().run();
            } else {
                outcome.complains(&format!("{name}:"));
                assert!(!outcome.stderr.contains("E0509"), "{}", outcome.stderr);
            }
            outcomes[usize::from(outcome.status == 0)] += 1;
        }
    }
    assert!(outcomes.iter().all(|&count| count >= 30), "{outcomes:?}");
}
