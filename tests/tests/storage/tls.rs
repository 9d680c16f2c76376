//! `sslmode` against a real server. The certificates are made by `openssl` for this run.

use std::fs;
use std::path::Path;
use std::process::Command;

use restwright::store::{Filter, Query, Read, Table};
use restwright_tests::databases::{Server, client, skip};

use crate::connecting::failure;
use crate::support::assert_mentions;

/// Has a row only for a connection that is encrypted.
const ENCRYPTED: &str = "
    CREATE VIEW encrypted AS
    SELECT version AS id, 0::bigint AS _position FROM pg_stat_ssl WHERE pid = pg_backend_pid() AND ssl;
    CREATE ROLE holder LOGIN SUPERUSER;
    CREATE ROLE guest LOGIN SUPERUSER PASSWORD 'hunter2?'";

const ACCESS: &str = "hostssl all holder 127.0.0.1/32 cert\n\
    hostssl all guest 127.0.0.1/32 scram-sha-256\n\
    host all postgres 127.0.0.1/32 trust\n";

fn certificate(folder: &Path, name: &str, arguments: &str) {
    let common = format!(
        "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN={name} \
         -keyout {name}.key -out {name}.crt {arguments}"
    );
    let made = Command::new("openssl").args(common.split_whitespace()).current_dir(folder).output();
    assert!(made.as_ref().unwrap().status.success(), "{made:?}");
}

async fn is_encrypted(url: &str) -> bool {
    let store = restwright_sql::connect(url).await.expect(url);
    let query = Query::new(Table::new("encrypted").into(), Filter::EVERYTHING);
    !store.select(query).await.unwrap().is_empty()
}

#[tokio::test]
async fn sslmode_is_honoured() {
    if Command::new("openssl").arg("version").output().is_err() {
        return skip("openssl");
    }
    let Some(server) = Server::start() else { return };
    client(&server.url()).await.batch_execute(ENCRYPTED).await.unwrap();
    let folder = tempfile::tempdir().unwrap();
    // The certificate names the host `db.test`; `hostaddr` says where that is.
    let url = |user: &str, host: &str, options: &str| {
        let options = options.replace('$', folder.path().to_str().unwrap());
        format!("postgres://{user}@{host}:{}/postgres?hostaddr=127.0.0.1&{options}", server.port())
    };
    let named = |options| url("postgres", "db.test", options);
    let misnamed = |options| url("postgres", "other.test", options);

    assert!(!is_encrypted(&named("")).await);
    assert_mentions(&failure(&named("sslmode=require")).await, &["does not support TLS"]);

    let issued = "-CA authority.crt -CAkey authority.key -addext basicConstraints=CA:FALSE";
    certificate(folder.path(), "authority", "");
    certificate(folder.path(), "stranger", "");
    certificate(folder.path(), "server", &format!("{issued} -addext subjectAltName=DNS:db.test"));
    certificate(folder.path(), "holder", issued);
    for file in ["authority.crt", "server.crt", "server.key"] {
        server.write(file, &fs::read_to_string(folder.path().join(file)).unwrap());
    }
    server.write("pg_hba.conf", ACCESS);
    server.configure("ssl = on\nssl_ca_file = 'authority.crt'\n");
    server.crash();
    server.resume();

    assert!(!is_encrypted(&named("sslmode=disable")).await);
    for url in [
        named(""),
        misnamed("sslmode=require"),
        misnamed("sslmode=verify-ca&sslrootcert=$/authority.crt"),
        named("sslmode=verify-full&sslrootcert=$/authority.crt"),
        url("holder", "db.test", "sslcert=$/holder.crt&sslkey=$/holder.key"),
        url("guest:hunter2?", "db.test", "application_name=me@home"),
        url("guest:hunter2%3F", "db.test", "channel_binding=require"),
    ] {
        assert!(is_encrypted(&url).await, "{url}");
    }
    for (url, cause) in [
        (misnamed("sslmode=verify-full&sslrootcert=$/authority.crt"), "not valid for name"),
        (named("sslmode=verify-ca&sslrootcert=$/stranger.crt"), "UnknownIssuer"),
        (named("sslmode=require&sslrootcert=$/stranger.crt"), "UnknownIssuer"),
        (named("sslmode=verify-full"), "UnknownIssuer"),
        (named("sslrootcert=system"), "UnknownIssuer"),
        (url("holder", "db.test", ""), "client certificate"),
        (url("guest:hunter3", "db.test", ""), "password authentication failed"),
    ] {
        assert_mentions(&failure(&url).await, &[cause]);
    }
}
