//! A small HTTP/1.1 client, and a server on a loopback port to point it at.
//!
//! Requests are written to the socket as they are given, so a test can send what a polite client would refuse to.
//!
//! ```
//! use axum::{Json, Router, routing::post};
//! use restwright_tests::client::Client;
//! use serde_json::{Value, json};
//!
//! # #[tokio::main] async fn main() {
//! let client = Client::serve(Router::new().route("/echo", post(async |body: Json<Value>| body))).await;
//! let reply = client.post("/echo").json(json!({"a": 1})).await.expect(200);
//! assert_eq!(reply["a"], 1);
//! # }
//! ```

mod reply;

use std::{io, net::SocketAddr, pin::Pin, sync::Arc, time::Duration};

use axum::Router;
use serde::Serialize;
use tokio::{
    io::AsyncWriteExt,
    net::{TcpListener, TcpStream},
    task::JoinSet,
};

pub use reply::Reply;

/// How long a reply may take before the test fails rather than hangs.
const PATIENCE: Duration = Duration::from_secs(120);

/// Sends requests to one server, each on a connection of its own.
#[derive(Clone, Debug)]
pub struct Client {
    address: SocketAddr,
    headers: Vec<(String, Vec<u8>)>,
    _server: Option<Arc<JoinSet<io::Result<()>>>>,
}

impl Client {
    /// Serves `router` on a free loopback port, until the last clone of the client is dropped.
    pub async fn serve(router: Router) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").await.expect("a free loopback port");
        let address = listener.local_addr().expect("the listener's address");
        let mut server = JoinSet::new();
        server.spawn(
            axum::serve(listener, router.into_make_service_with_connect_info::<SocketAddr>())
                .into_future(),
        );
        Self { address, headers: Vec::new(), _server: Some(Arc::new(server)) }
    }

    /// A client of a server that is already running, such as another process.
    pub fn new(address: SocketAddr) -> Self {
        Self { address, headers: Vec::new(), _server: None }
    }

    /// Where the server listens.
    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// A client that sends this header with every request, instead of any earlier one of its name.
    pub fn with_header(&self, name: &str, value: impl AsRef<[u8]>) -> Self {
        let mut client = self.clone();
        client.headers.retain(|(known, _)| !known.eq_ignore_ascii_case(name));
        client.headers.push((name.to_owned(), value.as_ref().to_vec()));
        client
    }

    /// A client that sends `Authorization: Bearer {token}` with every request.
    pub fn with_bearer(&self, token: &str) -> Self {
        self.with_header("authorization", format!("Bearer {token}"))
    }

    /// Starts a request, which is sent when awaited. `target` is the path and query, which [`encode`] can help to build.
    pub fn request(&self, method: &str, target: impl AsRef<str>) -> Request {
        Request {
            client: self.clone(),
            method: method.to_owned(),
            target: target.as_ref().to_owned(),
            body: None,
        }
    }

    /// Starts a GET.
    pub fn get(&self, target: impl AsRef<str>) -> Request {
        self.request("GET", target)
    }

    /// Starts a POST.
    pub fn post(&self, target: impl AsRef<str>) -> Request {
        self.request("POST", target)
    }

    /// Starts a PUT.
    pub fn put(&self, target: impl AsRef<str>) -> Request {
        self.request("PUT", target)
    }

    /// Starts a PATCH.
    pub fn patch(&self, target: impl AsRef<str>) -> Request {
        self.request("PATCH", target)
    }

    /// Starts a DELETE.
    pub fn delete(&self, target: impl AsRef<str>) -> Request {
        self.request("DELETE", target)
    }

    /// Writes exactly these bytes and reads one reply. The connection stays open meanwhile.
    pub async fn raw(&self, request: impl AsRef<[u8]>) -> io::Result<Reply> {
        let request = request.as_ref();
        let exchange = async {
            let mut stream = TcpStream::connect(self.address).await?;
            let (reader, mut writer) = stream.split();
            // A server may refuse a request, and close, before it has read all of it.
            let (_, reply) = tokio::join!(writer.write_all(request), Reply::read(reader, request));
            reply
        };
        tokio::time::timeout(PATIENCE, exchange).await?
    }
}

/// A request being built. Awaiting it gives the [`Reply`], and panics if none comes.
#[derive(Clone, Debug)]
#[must_use = "a request is sent when it is awaited"]
pub struct Request {
    client: Client,
    method: String,
    target: String,
    body: Option<Vec<u8>>,
}

impl Request {
    /// Sets a header, replacing any of the same name.
    pub fn header(mut self, name: &str, value: impl AsRef<[u8]>) -> Self {
        self.client.headers.retain(|(other, _)| !other.eq_ignore_ascii_case(name));
        self.client.headers.push((name.to_owned(), value.as_ref().to_vec()));
        self
    }

    /// Sends `body` as `application/json`.
    pub fn json(self, body: impl Serialize) -> Self {
        self.body("application/json", serde_json::to_vec(&body).expect("a body that serializes"))
    }

    /// Sends `body` as `application/merge-patch+json`.
    pub fn merge(self, body: impl Serialize) -> Self {
        self.json(body).header("content-type", "application/merge-patch+json")
    }

    /// Sends these bytes under this content type.
    pub fn body(self, content_type: &str, body: impl Into<Vec<u8>>) -> Self {
        self.bytes(body).header("content-type", content_type)
    }

    /// Sends these bytes, and sets no content type.
    pub fn bytes(mut self, body: impl Into<Vec<u8>>) -> Self {
        self.body = Some(body.into());
        self
    }

    /// Sends the request to a server that may be gone.
    pub async fn try_send(self) -> io::Result<Reply> {
        let Self { client, method, target, body } = self;
        let mut bytes = format!("{method} {target} HTTP/1.1\r\n").into_bytes();
        let mut write_header = |name: &str, value: &[u8]| {
            bytes.extend([name.as_bytes(), b": ", value, b"\r\n"].concat())
        };
        if !client.headers.iter().any(|(name, _)| name.eq_ignore_ascii_case("host")) {
            write_header("host", client.address.to_string().as_bytes());
        }
        if let Some(body) = &body {
            write_header("content-length", body.len().to_string().as_bytes());
        }
        for (name, value) in &client.headers {
            write_header(name, value);
        }
        bytes.extend(b"\r\n");
        bytes.extend(body.unwrap_or_default());
        client.raw(bytes).await
    }
}

impl IntoFuture for Request {
    type Output = Reply;
    type IntoFuture = Pin<Box<dyn Future<Output = Reply> + Send>>;

    fn into_future(self) -> Self::IntoFuture {
        Box::pin(async move {
            let line = format!("{} {}", self.method, self.target);
            self.try_send().await.unwrap_or_else(|error| panic!("no reply to {line}: {error}"))
        })
    }
}

/// Sends all the requests at once, and returns the replies in the order of the requests.
pub async fn at_once(requests: impl IntoIterator<Item = Request>) -> Vec<Reply> {
    let tasks: Vec<_> =
        requests.into_iter().map(|request| tokio::spawn(request.into_future())).collect();
    let mut replies = Vec::new();
    for task in tasks {
        replies.push(task.await.expect("a reply"));
    }
    replies
}

/// Percent-encodes text for use as a query value or a path segment.
pub fn encode(text: &str) -> String {
    percent_encoding::utf8_percent_encode(text, percent_encoding::NON_ALPHANUMERIC).to_string()
}
