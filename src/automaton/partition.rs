//! A partition of `0..n` that is refined in time proportional to the elements touched.

/// The elements of a set are adjacent in `elements`, and its touched ones come first.
pub struct Partition {
    elements: Vec<u32>,
    places: Vec<Place>,
    sets: Vec<Set>,
    touched_sets: Vec<u32>,
}

#[derive(Clone, Copy, Default)]
struct Place {
    set: u32,
    position: u32,
}

#[derive(Clone, Copy)]
struct Set {
    start: u32,
    untouched: u32,
    end: u32,
}

impl Partition {
    /// The most that one element can cost.
    pub const BYTES_PER_ELEMENT: usize = size_of::<u32>() + size_of::<Place>() + size_of::<Set>();

    /// One set for each key that occurs. Keys are below `key_count`.
    pub fn by_key(keys: impl Iterator<Item = u32> + Clone, key_count: usize) -> Self {
        let Groups { starts, members: elements } = Groups::by_key(keys, key_count);
        let ranges = starts.windows(2).filter(|range| range[0] < range[1]);
        let sets: Vec<_> = ranges
            .map(|range| Set { start: range[0], untouched: range[0], end: range[1] })
            .collect();
        let mut places = vec![Place::default(); elements.len()];
        for (set, range) in (0..).zip(&sets) {
            for position in range.start..range.end {
                places[elements[position as usize] as usize] = Place { set, position };
            }
        }
        Self { elements, places, sets, touched_sets: Vec::new() }
    }

    pub fn set_count(&self) -> usize {
        self.sets.len()
    }

    pub fn set_of(&self, element: u32) -> usize {
        self.places[element as usize].set as usize
    }

    pub fn members(&self, set: usize) -> &[u32] {
        &self.elements[self.sets[set].start as usize..self.sets[set].end as usize]
    }

    /// At most once for each element between two splits.
    pub fn touch(&mut self, element: u32) {
        let Place { set: index, position } = self.places[element as usize];
        let set = &mut self.sets[index as usize];
        if set.end - set.start == 1 {
            return;
        }
        if set.untouched == set.start {
            self.touched_sets.push(index);
        }
        let displaced = std::mem::replace(&mut self.elements[set.untouched as usize], element);
        self.elements[position as usize] = displaced;
        self.places[displaced as usize].position = position;
        self.places[element as usize].position = set.untouched;
        set.untouched += 1;
    }

    /// Parts the touched elements of each set from the others. The smaller part is the new set.
    pub fn split(&mut self) {
        while let Some(index) = self.touched_sets.pop() {
            let Set { start, untouched: middle, end } = self.sets[index as usize];
            let (mut smaller, mut larger) = (start..middle, middle..end);
            if smaller.len() > larger.len() {
                std::mem::swap(&mut smaller, &mut larger);
            }
            self.sets[index as usize] =
                Set { start: larger.start, untouched: larger.start, end: larger.end };
            if !smaller.is_empty() {
                for position in smaller.clone() {
                    let element = self.elements[position as usize];
                    self.places[element as usize].set = self.sets.len() as u32;
                }
                self.sets.push(Set {
                    start: smaller.start,
                    untouched: smaller.start,
                    end: smaller.end,
                });
            }
        }
    }
}

/// The positions of a sequence of keys, grouped by a counting sort.
pub struct Groups {
    starts: Vec<u32>,
    members: Vec<u32>,
}

impl Groups {
    pub fn by_key(keys: impl Iterator<Item = u32> + Clone, key_count: usize) -> Self {
        // Each count sits two places on, so that filling leaves the starts where they belong.
        let mut starts = vec![0u32; key_count + 2];
        keys.clone().for_each(|key| starts[key as usize + 2] += 1);
        for key in 2..starts.len() {
            starts[key] += starts[key - 1];
        }
        let mut members = vec![0; starts.pop().unwrap_or(0) as usize];
        for (position, key) in (0..).zip(keys) {
            let next = &mut starts[key as usize + 1];
            members[*next as usize] = position;
            *next += 1;
        }
        Self { starts, members }
    }

    pub fn of(&self, key: u32) -> &[u32] {
        &self.members[self.starts[key as usize] as usize..self.starts[key as usize + 1] as usize]
    }
}
