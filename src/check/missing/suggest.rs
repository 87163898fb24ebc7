//! Narrows many names to the few that a misspelt one could be, without comparing it with all.

/// A dictionary up to this size offers every name.
const SMALL: usize = 128;

/// How many names a larger one offers on each side of where the misspelt name would be sorted.
const NEIGHBOURS: usize = 8;

/// Single edits are tried at this many places of a name, with this many letters at each.
const MOST_TRIED: usize = 64;

/// Names that are one edit away are looked up. Worse typos mostly spare the start or the end of a
/// name, so the right one is sorted close to it when read forwards or when read backwards.
pub struct Dictionary<T> {
    entries: Vec<(String, T)>,
    /// Lower-case spellings with their entries, sorted: one list forwards and one backwards.
    orders: [Vec<(String, usize)>; 2],
}

fn spellings(name: &str) -> [String; 2] {
    let forwards = name.to_lowercase();
    let backwards = forwards.chars().rev().collect();
    [forwards, backwards]
}

impl<T: Copy> Dictionary<T> {
    pub fn new<'a>(names: impl Iterator<Item = (&'a str, T)>) -> Self {
        let mut seen = rustc_hash::FxHashSet::default();
        let distinct = names.filter(|(name, _)| seen.insert(*name));
        let entries: Vec<_> = distinct.map(|(name, value)| (name.to_owned(), value)).collect();
        let mut orders = [vec![], vec![]];
        if entries.len() > SMALL {
            for (position, (name, _)) in entries.iter().enumerate() {
                for (order, spelling) in orders.iter_mut().zip(spellings(name)) {
                    order.push((spelling, position));
                }
            }
            orders.iter_mut().for_each(|order| order.sort_unstable());
        }
        Self { entries, orders }
    }

    /// The names worth comparing with `name`.
    pub fn around(&self, name: &str) -> Vec<(&str, T)> {
        let entry = |position: usize| (self.entries[position].0.as_str(), self.entries[position].1);
        if self.entries.len() <= SMALL {
            return (0..self.entries.len()).map(entry).collect();
        }
        let sides = self.orders.iter().zip(spellings(name)).flat_map(|(order, spelling)| {
            let place = order.partition_point(|(other, _)| *other < spelling);
            &order[place.saturating_sub(NEIGHBOURS)..order.len().min(place + NEIGHBOURS)]
        });
        self.one_edit_away(name).chain(sides).map(|&(_, position)| entry(position)).collect()
    }

    /// The first entry, read forwards, that is not before `spelling`.
    fn at_or_after(&self, spelling: &str) -> Option<&(String, usize)> {
        let order = &self.orders[0];
        order.get(order.partition_point(|(other, _)| other.as_str() < spelling))
    }

    /// The letters with which some name goes on after `start`.
    fn letters_after(&self, start: &str) -> impl Iterator<Item = char> {
        let from = move |least: char| {
            let (found, _) = self.at_or_after(&format!("{start}{least}"))?;
            found.strip_prefix(start)?.chars().next()
        };
        std::iter::successors(from('\0'), move |&last| from((last..=char::MAX).nth(1)?))
    }

    fn one_edit_away(&self, name: &str) -> impl Iterator<Item = &(String, usize)> {
        let name = name.to_lowercase();
        let mut edited = vec![];
        for place in name.char_indices().map(|(at, _)| at).chain([name.len()]).take(MOST_TRIED) {
            let (start, end) = name.split_at(place);
            let mut letters = end.chars();
            let (first, tail) = (letters.next(), letters.as_str());
            edited.push(format!("{start}{tail}"));
            if let Some((first, second)) = first.zip(letters.next()) {
                edited.push(format!("{start}{second}{first}{}", letters.as_str()));
            }
            for letter in self.letters_after(start).take(MOST_TRIED) {
                edited.extend([end, tail].map(|rest| format!("{start}{letter}{rest}")));
            }
        }
        let known = |it: String| self.at_or_after(&it).filter(|(found, _)| *found == it);
        edited.into_iter().filter_map(known)
    }
}
