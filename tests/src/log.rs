//! What a test process logs.

use std::io;
use std::sync::Mutex;

static TEXT: Mutex<Vec<u8>> = Mutex::new(Vec::new());

/// A writer for the process's one `tracing` subscriber. Tests tell their lines apart by content.
#[derive(Debug)]
pub struct Log;

impl Log {
    /// The lines so far that contain this text.
    pub fn lines_with(&self, text: &str) -> Vec<String> {
        let log = String::from_utf8_lossy(&TEXT.lock().expect("the log")).into_owned();
        log.lines().filter(|line| line.contains(text)).map(str::to_owned).collect()
    }
}

impl io::Write for Log {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        TEXT.lock().expect("the log").write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
