//! Clears up after Ctrl-C or a request to terminate.

use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

static STAGING: Mutex<Option<PathBuf>> = Mutex::new(None);

/// The folder to remove on an interruption, which waits for as long as this is held.
pub fn hold() -> MutexGuard<'static, Option<PathBuf>> {
    STAGING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Without this, or if it fails, an interruption only leaves the staging folder behind.
#[cfg(unix)]
pub fn watch() {
    use signal_hook::consts::{SIGINT, SIGTERM};
    let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGINT, SIGTERM]) else { return };
    std::thread::spawn(move || {
        for signal in signals.forever() {
            let staging = hold();
            staging.iter().for_each(|folder| _ = std::fs::remove_dir_all(folder));
            _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    });
}
