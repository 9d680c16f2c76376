//! A throw-away PostgreSQL server.

use std::net::TcpListener;
use std::os::unix::fs::MetadataExt;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::{env, fs};

use tempfile::TempDir;

/// Waits for the end of its input, which comes however the test process ends, and cleans up.
const JANITOR: &str = r#"read -r _; "$1" stop --pgdata "$2/data" --mode immediate; rm -rf "$2""#;

/// `fsync` guards against the loss of the machine, which no test stages.
const SETTINGS: &str = "listen_addresses = '127.0.0.1'\nunix_socket_directories = ''\n\
    fsync = off\nshared_buffers = 32MB\nmax_connections = 200\ndeadlock_timeout = 100ms\n";

/// A server on loopback that trusts the user `postgres`. It does not outlive this process.
#[derive(Debug)]
pub struct Server {
    binaries: PathBuf,
    folder: PathBuf,
    port: u16,
    janitor: Child,
}

impl Server {
    /// Starts one, or [skips](super::skip) where PostgreSQL is not installed.
    pub fn start() -> Option<Self> {
        let Some(binaries) = binaries() else {
            super::skip("PostgreSQL");
            return None;
        };
        let folder = TempDir::with_prefix("restwright-postgres-").expect("a folder").keep();
        if is_root() {
            std::os::unix::fs::chown(&folder, Some(NOBODY), Some(NOBODY)).expect("a new owner");
        }
        let janitor = unprivileged("sh")
            .args(["-c", JANITOR, "janitor"])
            .args([&binaries.join("pg_ctl"), &folder])
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .process_group(0)
            .spawn()
            .expect("a shell");
        let mut server = Self { binaries, folder, port: 0, janitor };
        let options = ["--username=postgres", "--auth=trust", "--encoding=UTF8", "--no-locale"];
        assert!(server.run("initdb", &[&options[..], &["--no-sync"]].concat()), "initdb failed");
        server.configure(SETTINGS);
        // Another process may take the port between the choice and its use.
        for _ in 0..5 {
            server.port = free_port();
            server.configure(&format!("port = {}\n", server.port));
            if server.run("pg_ctl", &["start", "--log=log"]) {
                return Some(server);
            }
        }
        panic!("PostgreSQL did not start: {:?}", fs::read_to_string(server.folder.join("log")));
    }

    /// The URL of its database `postgres`.
    pub fn url(&self) -> String {
        format!("postgres://postgres@127.0.0.1:{}/postgres", self.port)
    }

    /// Its port.
    pub fn port(&self) -> u16 {
        self.port
    }

    /// Writes a file that only the server's user may read, into its data folder.
    pub fn write(&self, name: &str, content: &str) {
        let mut write = unprivileged("sh");
        write.args(["-c", r#"umask 077; printf %s "$1" > "$2""#, "write", content]);
        assert!(write.arg(self.folder.join("data").join(name)).status().unwrap().success());
    }

    /// Adds lines to `postgresql.conf`, which count from the next start.
    pub fn configure(&self, lines: &str) {
        let path = self.folder.join("data/postgresql.conf");
        fs::write(&path, fs::read_to_string(&path).unwrap() + lines).unwrap();
    }

    /// Ends the server as a crash would.
    pub fn crash(&self) {
        assert!(self.run("pg_ctl", &["stop", "--mode=immediate"]));
    }

    /// Starts it again on the same port, and waits until it takes connections.
    pub fn resume(&self) {
        assert!(self.run("pg_ctl", &["start", "--log=log"]));
    }

    fn run(&self, program: &str, arguments: &[&str]) -> bool {
        let mut command = unprivileged(self.binaries.join(program));
        command.current_dir(&self.folder).env("PGDATA", self.folder.join("data"));
        command.args(arguments).stdout(Stdio::null()).status().expect(program).success()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        // This closes the janitor's input first.
        let _ = self.janitor.wait();
    }
}

const NOBODY: u32 = 65534;

/// A command that does not run as root, which PostgreSQL and PgBouncer refuse.
pub fn unprivileged(program: impl AsRef<Path>) -> Command {
    let mut command = Command::new(program.as_ref());
    command.current_dir("/");
    if is_root() {
        command.uid(NOBODY).gid(NOBODY);
    }
    command
}

/// A port on loopback that nothing listens on just now.
pub fn free_port() -> u16 {
    TcpListener::bind("127.0.0.1:0").and_then(|socket| socket.local_addr()).unwrap().port()
}

fn is_root() -> bool {
    tempfile::tempfile().and_then(|file| file.metadata()).is_ok_and(|file| file.uid() == 0)
}

/// Debian keeps the server's programs off the `PATH`, in a folder for each version.
fn binaries() -> Option<PathBuf> {
    let versions = fs::read_dir("/usr/lib/postgresql").into_iter().flatten().flatten();
    let mut debian: Vec<_> = versions.map(|version| version.path().join("bin")).collect();
    debian.sort();
    let path = env::var_os("PATH").unwrap_or_default();
    let mut folders = env::split_paths(&path).chain(debian.into_iter().rev());
    folders.find(|folder| folder.join("initdb").exists())
}
