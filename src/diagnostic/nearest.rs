//! Suggestions for misspelt names.

const MOST_EDITS: usize = 3;

/// The candidate that `name` most likely misspells: the first of those with the fewest edits,
/// allowing about one edit in three letters. A change of case is free.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let wanted: Vec<char> = name.chars().flat_map(char::to_lowercase).collect();
    let mut allowed = (wanted.len() / 3).clamp(1, MOST_EDITS);
    let mut letters = Vec::new();
    let mut best = None;
    for candidate in candidates {
        // A character has at most four bytes.
        if candidate == name || candidate.len() > 4 * (wanted.len() + allowed) {
            continue;
        }
        letters.clear();
        letters.extend(candidate.chars().flat_map(char::to_lowercase));
        // One letter is no misspelling of another.
        let limit = allowed.min(wanted.len().max(letters.len()).saturating_sub(1));
        if !within(&wanted, &letters, limit) {
            continue;
        }
        best = Some(candidate);
        match (0..=limit).find(|&edits| within(&wanted, &letters, edits)) {
            Some(edits) if edits > 0 => allowed = edits - 1,
            _ => break,
        }
    }
    best
}

/// Whether so many insertions, deletions, changes and swaps of neighbours turn `a` into `b`.
fn within(a: &[char], b: &[char], edits: usize) -> bool {
    if a.len().abs_diff(b.len()) > edits {
        return false;
    }
    let shared = a.iter().zip(b).take_while(|(a, b)| a == b).count();
    let (a, b) = (&a[shared..], &b[shared..]);
    if a.is_empty() || b.is_empty() {
        return true;
    }
    let Some(left) = edits.checked_sub(1) else { return false };
    let swapped = a.len() > 1 && b.len() > 1 && a[0] == b[1] && a[1] == b[0];
    within(&a[1..], &b[1..], left)
        || within(&a[1..], b, left)
        || within(a, &b[1..], left)
        || (swapped && within(&a[2..], &b[2..], left))
}

#[cfg(test)]
mod tests {
    use super::{nearest, within};

    #[test]
    fn the_closest_plausible_candidate_wins() {
        assert_eq!(nearest("finsh", ["start", "finish"]), Some("finish"));
        assert_eq!(nearest("machine", ["machines", "Machine"]), Some("Machine"));
        assert_eq!(nearest("Depot", ["Dépot"]), Some("Dépot"));
        assert_eq!(nearest("A", ["B"]), None);
        assert_eq!(nearest("start", ["stop"]), None);
    }

    #[test]
    fn the_bounded_search_agrees_with_the_full_table() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut word =
            || (0..random.usize(..7)).map(|_| random.char('a'..='c')).collect::<Vec<_>>();
        for _ in 0..3000 {
            let (a, b) = (word(), word());
            let distance = strsim::osa_distance(&String::from_iter(&a), &String::from_iter(&b));
            for edits in 0..4 {
                assert_eq!(within(&a, &b, edits), distance <= edits, "{a:?} {b:?}");
            }
        }
    }
}
