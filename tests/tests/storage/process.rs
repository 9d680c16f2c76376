//! The `replica` program as a child process.

use std::process::Stdio;

use restwright_tests::client::Client;
use tokio::io::{AsyncBufReadExt, BufReader, Lines};
use tokio::process::{Child, ChildStdout, Command};

const PROGRAM: &str = env!("CARGO_BIN_EXE_replica");
/// In milliseconds: longer than any test, however slow the machine.
const LONG_LEASE: &str = "600000";

pub struct Replica {
    pub client: Client,
    child: Child,
    output: Lines<BufReader<ChildStdout>>,
}

impl Replica {
    pub async fn start(url: &str) -> Self {
        Self::spawn(Command::new(PROGRAM).args([url, LONG_LEASE])).await
    }

    pub async fn with_short_lease(url: &str) -> Self {
        Self::spawn(Command::new(PROGRAM).args([url, "1000"])).await
    }

    /// Its writes fail once a file has a megabyte, much as on a full disk.
    pub async fn with_small_disk(url: &str) -> Self {
        let limit = r#"trap '' XFSZ; ulimit -f 2048; exec "$@""#;
        Self::spawn(Command::new("sh").args(["-c", limit, "sh", PROGRAM, url, LONG_LEASE])).await
    }

    async fn spawn(command: &mut Command) -> Self {
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).kill_on_drop(true);
        let mut child = command.spawn().unwrap();
        let mut output = BufReader::new(child.stdout.take().unwrap()).lines();
        let address = output.next_line().await.unwrap().expect("the replica to start");
        Self { client: Client::new(address.parse().unwrap()), child, output }
    }

    pub async fn next_line(&mut self) -> String {
        self.output.next_line().await.unwrap().expect("a line")
    }

    /// With SIGKILL.
    pub async fn kill(mut self) {
        self.child.kill().await.unwrap();
    }
}
