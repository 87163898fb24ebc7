//! Classes of numbers that only ever merge: a union-find forest.

pub struct Classes(Vec<usize>);

impl Classes {
    /// Each of `0..count` alone.
    pub fn new(count: usize) -> Self {
        Self((0..count).collect())
    }

    /// The member that stands for its class.
    pub fn leader(&mut self, mut member: usize) -> usize {
        while self.0[member] != member {
            self.0[member] = self.0[self.0[member]];
            member = self.0[member];
        }
        member
    }

    /// The leader of `kept` leads both.
    pub fn join(&mut self, kept: usize, other: usize) {
        let (kept, other) = (self.leader(kept), self.leader(other));
        self.0[other] = kept;
    }
}
