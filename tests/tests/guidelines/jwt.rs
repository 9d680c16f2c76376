//! Bearer tokens, with a key server of the test's own.

use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::Duration;

use axum::http::StatusCode;
use jsonwebtoken::jwk::Jwk;
use jsonwebtoken::{Algorithm, EncodingKey, Header};
use restwright::{Api, Jwt, MemoryStore, Principal, resources};
use restwright_tests::client::at_once;

use crate::store::{Client, Reply, Value, json, precepts};

const SECRET: &[u8] = b"a secret of thirty-two bytes, or so";

#[derive(serde::Deserialize)]
struct User {
    sub: String,
    scope: String,
}

impl Principal for User {
    fn id(&self) -> String {
        self.sub.clone()
    }

    fn has_scope(&self, scope: &str) -> bool {
        self.scope == scope
    }
}

struct Signer {
    header: Header,
    key: EncodingKey,
    public_pem: Vec<u8>,
}

impl Signer {
    fn generate(algorithm: Algorithm, id: &str) -> Self {
        let (options, read): (_, fn(&[u8]) -> _) = match algorithm {
            Algorithm::ES256 => ("EC -pkeyopt ec_paramgen_curve:P-256", EncodingKey::from_ec_pem),
            Algorithm::EdDSA => ("ed25519", EncodingKey::from_ed_pem),
            _ => ("RSA", EncodingKey::from_rsa_pem),
        };
        let file = tempfile::NamedTempFile::new().unwrap();
        let openssl = |arguments: String| {
            let output = Command::new("openssl")
                .args(arguments.split(' '))
                .arg(file.path())
                .stderr(Stdio::null())
                .output();
            output.expect("these tests need openssl").stdout
        };
        openssl(format!("genpkey -algorithm {options} -out"));
        let header = Header { kid: Some(id.to_owned()), ..Header::new(algorithm) };
        Self {
            header,
            key: read(&std::fs::read(file.path()).unwrap()).unwrap(),
            public_pem: openssl("pkey -pubout -in".into()),
        }
    }

    fn secret(secret: &[u8]) -> Self {
        Self {
            header: Header::default(),
            key: EncodingKey::from_secret(secret).unwrap(),
            public_pem: Vec::new(),
        }
    }

    fn jwk(&self) -> Value {
        let mut jwk = json!(Jwk::from_encoding_key(&self.key, self.header.alg).unwrap());
        jwk["kid"] = json!(self.header.kid);
        jwk
    }

    /// With these claims changed, or with null removed.
    fn token(&self, changes: Value) -> String {
        let exp = jsonwebtoken::get_current_timestamp() + 600;
        let mut claims = json!({ "iss": "us", "aud": ["shop", "other"], "exp": exp, "sub": "u", "scope": "customers:read" });
        let members = claims.as_object_mut().unwrap();
        members.extend(changes.as_object().unwrap().clone());
        members.retain(|_, value| !value.is_null());
        jsonwebtoken::encode(&self.header, &claims, &self.key).unwrap()
    }

    async fn call(&self, client: &Client) -> u16 {
        call(client, &self.token(json!({}))).await.status
    }
}

fn jwt() -> Jwt<User> {
    Jwt::new("us", "shop")
}

fn api(jwt: Jwt<User>) -> Api<User> {
    Api::new("Shop", "1", resources![precepts::Customer]).auth(jwt)
}

async fn serve(jwt: Jwt<User>) -> Client {
    Client::serve(api(jwt).router(MemoryStore::new()).await.unwrap()).await
}

async fn call(client: &Client, token: &str) -> Reply {
    client.with_bearer(token).get("/v1/customers").await
}

#[tokio::test]
async fn issuer_audience_and_times_are_checked() {
    let (client, signer) = (serve(jwt().secret(SECRET).unwrap()).await, Signer::secret(SECRET));
    let now = jsonwebtoken::get_current_timestamp();
    client
        .get("/v1/customers")
        .header("authorization", format!("bearer  {}", signer.token(json!({}))))
        .await
        .expect(200);
    call(&client, &signer.token(json!({ "scope": "other" }))).await.expect(403);
    assert_eq!(
        client.get("/v1/customers").await.expect(401).header("www-authenticate"),
        Some("Bearer")
    );
    for (changes, says) in [
        (json!({ "iss": "them" }), "another issuer"),
        (json!({ "aud": "other" }), "another audience"),
        (json!({ "exp": now - 3600 }), "expired"),
        (json!({ "nbf": now + 3600 }), "not valid yet"),
        (json!({ "iss": null }), "lacks a claim"),
        (json!({ "aud": null }), "lacks a claim"),
        (json!({ "exp": null }), "lacks a claim"),
        (json!({ "sub": null }), "lacks a claim"),
    ] {
        let refusal = call(&client, &signer.token(changes)).await.expect(401);
        assert!(refusal.string("/detail").contains(says), "{refusal:?}");
        assert_eq!(refusal.header("www-authenticate"), Some(r#"Bearer error="invalid_token""#));
    }
}

#[tokio::test]
async fn a_key_works_with_its_own_algorithm_alone() {
    for (name, algorithm) in
        [("RS256", Algorithm::RS256), ("ES256", Algorithm::ES256), ("EdDSA", Algorithm::EdDSA)]
    {
        let signer = Signer::generate(algorithm, "k");
        let saved = [
            "\u{feff}".as_bytes(),
            String::from_utf8_lossy(&signer.public_pem).replace('\n', "\r\n").as_bytes(),
        ]
        .concat();
        let client = serve(jwt().pem(name, &saved).unwrap()).await;
        assert_eq!(signer.call(&client).await, 200);
        assert_eq!(Signer::secret(&signer.public_pem).call(&client).await, 401);
        let token = signer.token(json!({}));
        let payload = token.split('.').nth(1).unwrap();
        for unsigned in [
            format!("eyJhbGciOiJub25lIn0.{payload}."),
            token[..token.len() - 4].to_owned(),
            "x".to_owned(),
        ] {
            call(&client, &unsigned).await.expect(401);
        }
    }
    let (client, mut signer) = (serve(jwt().secret(SECRET).unwrap()).await, Signer::secret(SECRET));
    signer.header.alg = Algorithm::HS384;
    assert_eq!(signer.call(&client).await, 401);
    assert_eq!(Signer::secret(&[0; 32]).call(&client).await, 401);
}

#[test]
fn unsafe_settings_are_refused() {
    let secret_set = json!({ "keys": [Signer::secret(SECRET).jwk()] }).to_string();
    for (outcome, says) in [
        (jwt().secret(b"short"), "32 bytes"),
        (jwt().pem("HS256", b""), "not an algorithm for public keys"),
        (jwt().pem("RS256", b"nonsense"), "not a public key"),
        (jwt().jwks(&secret_set), "no public key"),
        (jwt().jwks_url("http://login.example.com/keys", Duration::ZERO), "https://"),
    ] {
        assert!(outcome.unwrap_err().to_string().contains(says));
    }
}

#[test]
fn a_token_url_publishes_every_scope() {
    let document =
        json!(api(jwt().token_url("https://login.example.com/token")).openapi().unwrap());
    let scopes =
        &document["components"]["securitySchemes"]["auth"]["flows"]["clientCredentials"]["scopes"];
    assert_eq!(
        scopes.as_object().unwrap().keys().collect::<Vec<_>>(),
        ["customers:read", "customers:write"]
    );
}

#[derive(Default)]
struct Issuer {
    /// None while it is down.
    keys: Mutex<Option<Value>>,
    fetches: AtomicUsize,
    server: OnceLock<Client>,
}

impl Issuer {
    async fn start(max_age: Duration) -> (Arc<Self>, Client) {
        let issuer = Arc::new(Self::default());
        let state = issuer.clone();
        let keys = move || async move {
            state.fetches.fetch_add(1, Ordering::SeqCst);
            state.keys.lock().unwrap().clone().map(axum::Json).ok_or(StatusCode::BAD_GATEWAY)
        };
        let server =
            Client::serve(axum::Router::new().route("/keys", axum::routing::get(keys))).await;
        let jwt = jwt().jwks_url(&format!("http://{}/keys", server.address()), max_age).unwrap();
        issuer.server.get_or_init(|| server);
        (issuer, serve(jwt).await)
    }

    fn publish(&self, signer: Option<&Signer>) {
        let unusable = json!({ "kty": "XYZ" });
        *self.keys.lock().unwrap() =
            signer.map(|signer| json!({ "keys": [unusable, signer.jwk()] }));
    }
}

#[tokio::test]
async fn keys_rotate_and_outlast_their_issuer() {
    let (issuer, client) = Issuer::start(Duration::ZERO).await;
    let (old, new) =
        (Signer::generate(Algorithm::ES256, "old"), Signer::generate(Algorithm::ES256, "new"));
    assert_eq!(old.call(&client).await, 503);
    issuer.publish(Some(&old));
    assert_eq!([old.call(&client).await, new.call(&client).await], [200, 401]);
    issuer.publish(Some(&new));
    assert_eq!([new.call(&client).await, old.call(&client).await], [200, 401]);
    issuer.publish(None);
    assert_eq!(new.call(&client).await, 200);
}

#[tokio::test]
async fn a_new_key_is_fetched_early_but_not_for_every_token() {
    let (issuer, client) = Issuer::start(Duration::from_hours(1)).await;
    let (old, new) =
        (Signer::generate(Algorithm::ES256, "old"), Signer::generate(Algorithm::ES256, "new"));
    issuer.publish(Some(&old));
    let holder = client.with_bearer(&old.token(json!({})));
    assert!(
        at_once((0..10).map(|_| holder.get("/v1/customers")))
            .await
            .iter()
            .all(|reply| reply.status == 200)
    );
    assert_eq!(issuer.fetches.load(Ordering::SeqCst), 1);

    issuer.publish(Some(&new));
    let token = new.token(json!({}));
    for _ in 0..600 {
        if call(&client, &token).await.status == 200 {
            break;
        }
        tokio::time::sleep(Duration::from_millis(100)).await;
    }
    assert_eq!(
        (call(&client, &token).await.status, issuer.fetches.load(Ordering::SeqCst)),
        (200, 2)
    );
}
