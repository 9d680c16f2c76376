//! What a PostgreSQL URL asks for.

use std::time::Duration;

use tokio_postgres::Config;
use tokio_postgres_rustls::MakeRustlsConnect;

use super::{error, tls};
use crate::ConnectError;
use crate::url::Options;

pub(super) struct Settings {
    pub(super) config: Config,
    pub(super) tls: MakeRustlsConnect,
    pub(super) pool_size: usize,
    pub(super) connect_timeout: Duration,
    pub(super) lock_timeout: Duration,
    pub(super) statement_timeout: Duration,
    /// Each transaction may reach another session, so none can keep a setting or a statement.
    pub(super) pgbouncer: bool,
}

impl Settings {
    pub(super) fn parse(address: &str, mut options: Options<'_>) -> Result<Self, ConnectError> {
        let pool_size = options.number("pool_size", 16, 10_000)? as usize;
        let lock_timeout = options.lock_timeout()?;
        let statement_timeout = options.millis("statement_timeout_ms", 30_000)?;
        let pgbouncer = options.choice("pgbouncer", &[("false", false), ("true", true)])?;
        let (ssl_mode, tls) = tls::configure(&mut options)?;

        let pairs = options.rest().into_iter().map(|(name, value)| format!("{name}={value}"));
        let query = pairs.collect::<Vec<_>>().join("&");
        // The client would take any `@` for the end of the password.
        let url = format!("postgres:{address}?{}", query.replace('@', "%40"));
        let mut config: Config = url.parse().map_err(|cause| {
            // After a `/` and a `?` in the password, the rest of it looks like the name of an option.
            ConnectError::new(if query.contains('@') {
                "the PostgreSQL URL cannot be read; percent-encode its password".to_owned()
            } else {
                format!("the PostgreSQL URL cannot be read: {}", error::describe(&cause))
            })
        })?;
        config.ssl_mode(ssl_mode);
        if config.get_application_name().is_none() {
            config.application_name("restwright");
        }
        // The default of two hours is longer than a NAT remembers an idle connection.
        if !query.contains("keepalives_idle=") {
            config.keepalives_idle(Duration::from_mins(1));
        }
        // The client's own timeout covers only the socket, for each host in turn.
        let per_host = config.get_connect_timeout().copied().unwrap_or(Duration::from_secs(10));
        config.connect_timeout(per_host);
        let connect_timeout = per_host.saturating_mul(config.get_hosts().len().max(1) as u32);
        Ok(Self {
            config,
            tls,
            pool_size,
            connect_timeout,
            lock_timeout,
            statement_timeout,
            pgbouncer,
        })
    }

    /// Statements that set the server's timeouts, for a `SESSION` or `LOCAL` to a transaction.
    ///
    /// The last frees the locks of a replica that hangs.
    pub(super) fn timeouts(&self, scope: &str) -> String {
        let (lock, statement) = (self.lock_timeout.as_millis(), self.statement_timeout.as_millis());
        format!(
            "SET {scope} lock_timeout = {lock}; SET {scope} statement_timeout = {statement}; \
             SET {scope} idle_in_transaction_session_timeout = {}",
            (2 * statement).max(60_000)
        )
    }
}
