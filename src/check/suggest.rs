//! Narrows many names to the few that a misspelt one could be, without comparing it with all.

/// A dictionary up to this size offers every name.
const SMALL: usize = 128;

/// How many names a larger one offers on each side of where the misspelt name would be sorted.
const NEIGHBOURS: usize = 8;

/// A typo spares the start or the end of a name, so the right name is sorted close to it when read
/// forwards or when read backwards.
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
        sides.map(|&(_, position)| entry(position)).collect()
    }
}
