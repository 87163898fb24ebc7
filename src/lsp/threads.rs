//! Starting threads, and surviving their panics.

use std::io;
use std::thread::{self, JoinHandle};

use crate::budget::STACK_BYTES;

pub fn spawn<T: Send + 'static>(
    name: &str,
    work: impl FnOnce() -> T + Send + 'static,
) -> io::Result<JoinHandle<T>> {
    thread::Builder::new().name(name.into()).stack_size(STACK_BYTES).spawn(work)
}

/// Turns a panic into its message, so that one faulty feature does not end the server.
pub fn survive<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)).map_err(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let cause = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("unknown cause");
        format!("internal error in tdes: {cause}")
    })
}

#[cfg(test)]
mod tests {
    use super::survive;

    #[test]
    fn a_panic_becomes_a_message() {
        let cause = String::from("formatted");
        assert_eq!(
            survive(|| panic!("{cause}")),
            Err::<(), _>("internal error in tdes: formatted".into())
        );
        assert_eq!(
            survive(|| panic!("plain")),
            Err::<(), _>("internal error in tdes: plain".into())
        );
    }
}
