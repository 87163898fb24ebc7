//! What is known of the model's time.

use crate::source::Span;

#[derive(Default)]
pub struct Clock {
    /// The declaration `untimed;`.
    pub untimed: Option<Span>,
    pub tick: Tick,
    /// The declaration `rounding safe;`.
    pub rounding: Option<Span>,
    /// A declaration that could not be read might be `untimed;` or give the length of a tick.
    pub uncertain: bool,
}

/// What is known of the length of a tick.
#[derive(Clone, Copy, Default)]
pub enum Tick {
    #[default]
    Absent,
    /// Its declaration is being evaluated.
    Pending(Span),
    /// Absent or wrong, which has been reported.
    Faulty,
    Micros(i64, Span),
}
