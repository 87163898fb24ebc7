//! Ctrl-C and its kin, held back until temporary files are gone.

use std::sync::atomic::{AtomicI32, Ordering::SeqCst};
use std::sync::{Once, OnceLock};
use std::thread::{self, Thread};

use libc::c_int;

#[cfg(unix)]
const ENDING: [c_int; 3] = [libc::SIGINT, libc::SIGTERM, libc::SIGHUP];
#[cfg(not(unix))]
const ENDING: [c_int; 2] = [libc::SIGINT, libc::SIGTERM];

static WATCHER: OnceLock<Thread> = OnceLock::new();
static HELD: Once = Once::new();
static RECEIVED: AtomicI32 = AtomicI32::new(0);

extern "C" fn note(signal: c_int) {
    RECEIVED.store(signal, SeqCst);
}

/// From now on such a signal is only noted. One that is ignored, as under `nohup`, stays so.
pub fn hold() {
    HELD.call_once(|| {
        for signal in ENDING {
            // SAFETY: the handler only stores to an atomic.
            unsafe {
                let handler = note as extern "C" fn(c_int) as libc::sighandler_t;
                if libc::signal(signal, handler) == libc::SIG_IGN {
                    libc::signal(signal, libc::SIG_IGN);
                }
            }
        }
        // A file size limit then fails the write, instead of killing the process in mid-file.
        // SAFETY: ignoring a signal runs no code.
        #[cfg(unix)]
        unsafe {
            libc::signal(libc::SIGXFSZ, libc::SIG_IGN);
        }
    });
    wake();
}

/// This thread may park until signals are held. From then on it must look for them.
pub fn watch_from_this_thread() {
    WATCHER.get_or_init(thread::current);
}

pub fn wake() {
    if let Some(watcher) = WATCHER.get() {
        watcher.unpark();
    }
}

pub fn held() -> bool {
    HELD.is_completed()
}

pub fn received() -> Option<c_int> {
    Some(RECEIVED.load(SeqCst)).filter(|&signal| signal != 0)
}

/// Dies of the signal, which is what tells a calling shell to stop too.
pub fn obey(signal: c_int) -> ! {
    // SAFETY: this restores and triggers the default action.
    unsafe {
        libc::signal(signal, libc::SIG_DFL);
        libc::raise(signal);
    }
    std::process::exit(128 + signal)
}
