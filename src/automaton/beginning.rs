//! What the first states of an automaton show of the size of all of it.

use rustc_hash::FxHashMap;

use super::Automaton;

impl Automaton {
    /// For an automaton whose transitions may lead past its states: whether the whole one has more
    /// than so many states even when minimal. False where this part does not show it.
    ///
    /// Round `k` tells states apart by runs of up to `k` events, as far as those are all known.
    pub fn surely_keeps_more_than(&self, most: usize) -> bool {
        let mut rows = vec![&self.transitions[..0]; self.states()];
        for row in self.transitions.chunk_by(|a, b| a.source == b.source) {
            rows[row[0].source as usize] = row;
        }
        let mut classes: Vec<_> = self.marked.iter().map(|&it| Some(u32::from(it))).collect();
        let mut before = 0;
        loop {
            let mut known = FxHashMap::default();
            let refined = |(row, own): (&&[super::Transition], &Option<u32>)| {
                let moves =
                    row.iter().map(|it| Some((it.event, (*classes.get(it.target as usize)?)?)));
                let (future, unused) = ((*own)?, known.len() as u32);
                Some(*known.entry((future, moves.collect::<Option<Vec<_>>>()?)).or_insert(unused))
            };
            classes = rows.iter().zip(&classes).map(refined).collect();
            if known.len() > most || known.len() <= before {
                return known.len() > most;
            }
            before = known.len();
        }
    }
}
