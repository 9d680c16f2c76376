//! Reading a reply from the socket, and looking into it.

use std::{fmt, io, ops::Index};

use axum::http::{HeaderMap, HeaderName, HeaderValue};
use serde_json::Value;
use tokio::io::{AsyncBufReadExt, AsyncRead, AsyncReadExt, BufReader};

/// What the server answered. Indexing it, as in `reply["id"]`, looks into the JSON body.
#[derive(Clone)]
pub struct Reply {
    /// The status code.
    pub status: u16,
    /// The headers.
    pub headers: HeaderMap,
    /// The body as it arrived.
    pub body: Vec<u8>,
    /// The body as JSON, or `null` if it is not JSON.
    pub json: Value,
    request_line: String,
}

impl Reply {
    /// Asserts the status, and shows the request and the whole reply if it is another.
    #[track_caller]
    pub fn expect(self, status: u16) -> Self {
        assert!(self.status == status, "expected {status}, but {self:?}");
        self
    }

    /// A header's value.
    pub fn header(&self, name: &str) -> Option<&str> {
        self.headers.get(name).map(|value| value.to_str().expect("a header in visible ASCII"))
    }

    /// The body as text.
    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.body).into_owned()
    }

    /// The string at a JSON Pointer, such as `/pagination/next_cursor`.
    #[track_caller]
    pub fn string(&self, pointer: &str) -> String {
        match self.json.pointer(pointer) {
            Some(Value::String(text)) => text.clone(),
            _ => panic!("expected a string at {pointer}, but {self:?}"),
        }
    }

    /// The body's `id`.
    #[track_caller]
    pub fn id(&self) -> String {
        self.string("/id")
    }

    /// One member of each element of the array at a JSON Pointer, as an array: `reply.pluck("/data", "id")`.
    #[track_caller]
    pub fn pluck(&self, pointer: &str, member: &str) -> Value {
        match self.json.pointer(pointer) {
            Some(Value::Array(items)) => items.iter().map(|item| item[member].clone()).collect(),
            _ => panic!("expected an array at {pointer}, but {self:?}"),
        }
    }

    pub(super) async fn read(stream: impl AsyncRead + Unpin, request: &[u8]) -> io::Result<Self> {
        let mut stream = BufReader::new(stream);
        let status_line = read_line(&mut stream).await?;
        let status =
            status_line.split(' ').nth(1).unwrap_or_default().parse().map_err(io::Error::other)?;
        let mut headers = HeaderMap::new();
        while let Some((name, value)) = read_line(&mut stream).await?.split_once(':') {
            let name = HeaderName::try_from(name).map_err(io::Error::other)?;
            headers.append(name, HeaderValue::try_from(value.trim()).map_err(io::Error::other)?);
        }
        let bodiless = request.starts_with(b"HEAD ") || matches!(status, 100..200 | 204 | 304);
        let body = if bodiless { Vec::new() } else { read_body(&mut stream, &headers).await? };
        let request_line = request
            .iter()
            .take(300)
            .take_while(|&&byte| byte != b'\r')
            .map(|&byte| char::from(byte));
        let json = serde_json::from_slice(&body).unwrap_or_default();
        Ok(Self { status, headers, body, json, request_line: request_line.collect() })
    }
}

async fn read_line(stream: &mut BufReader<impl AsyncRead + Unpin>) -> io::Result<String> {
    let mut line = String::new();
    match stream.read_line(&mut line).await? {
        0 => Err(io::ErrorKind::UnexpectedEof.into()),
        _ => Ok(line.trim_end().to_owned()),
    }
}

async fn read_body(
    stream: &mut BufReader<impl AsyncRead + Unpin>,
    headers: &HeaderMap,
) -> io::Result<Vec<u8>> {
    let mut body = Vec::new();
    if let Some(length) = headers.get("content-length") {
        body.resize(length.to_str().unwrap_or_default().parse().map_err(io::Error::other)?, 0);
        stream.read_exact(&mut body).await?;
    } else if headers.contains_key("transfer-encoding") {
        while let size @ 1.. =
            u64::from_str_radix(&read_line(stream).await?, 16).map_err(io::Error::other)?
        {
            (&mut *stream).take(size).read_to_end(&mut body).await?;
            read_line(stream).await?;
        }
    } else {
        stream.read_to_end(&mut body).await?;
    }
    Ok(body)
}

impl Index<&str> for Reply {
    type Output = Value;

    fn index(&self, member: &str) -> &Value {
        &self.json[member]
    }
}

impl fmt::Debug for Reply {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{} got {} {:.2000} {:?}",
            self.request_line,
            self.status,
            self.text(),
            self.headers
        )
    }
}
