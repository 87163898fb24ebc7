//! A partition of `0..n` that is refined in time proportional to the elements touched.

/// The elements of a set are adjacent in `elements`, and its touched ones come first.
pub struct Partition {
    elements: Vec<u32>,
    places: Vec<Place>,
    sets: Vec<Set>,
    touched_sets: Vec<u32>,
}

#[derive(Clone, Copy)]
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

    /// One set that holds all of `0..count`.
    pub fn whole(count: u32) -> Self {
        Self {
            elements: (0..count).collect(),
            places: (0..count).map(|position| Place { set: 0, position }).collect(),
            sets: vec![Set { start: 0, untouched: 0, end: count }],
            touched_sets: Vec::new(),
        }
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

    /// Parts these elements, which are distinct, from the others in their sets. Of each set that
    /// splits, the smaller part gets a new number.
    pub fn refine(&mut self, elements: impl Iterator<Item = u32>) {
        elements.for_each(|element| self.touch(element));
        self.split();
    }

    fn touch(&mut self, element: u32) {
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

    fn split(&mut self) {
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
