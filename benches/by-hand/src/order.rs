//! An order, and the cursor that points at one.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use chrono::{DateTime, SubsecRound, Utc};
use rand::distr::{Alphanumeric, SampleString};
use serde::{Deserialize, Serialize};

use crate::Error;

pub const COLUMNS: &str = "id, _position, status, amount, note, created_at";

#[derive(Serialize)]
pub struct Order {
    pub id: String,
    #[serde(skip)]
    pub position: i64,
    pub status: Status,
    pub amount: i64,
    pub note: Option<String>,
    pub created_at: DateTime<Utc>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    Open,
    Paid,
    Sent,
    Closed,
}

impl Status {
    pub fn name(self) -> &'static str {
        match self {
            Self::Open => "open",
            Self::Paid => "paid",
            Self::Sent => "sent",
            Self::Closed => "closed",
        }
    }

    pub fn from_name(name: &str) -> Result<Self, Error> {
        let mut all = [Self::Open, Self::Paid, Self::Sent, Self::Closed].into_iter();
        all.find(|status| status.name() == name).ok_or_else(|| "an unknown status".into())
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct NewOrder {
    status: Status,
    amount: i64,
    note: Option<String>,
}

impl NewOrder {
    pub fn validate(self) -> Option<Order> {
        let Self { status, amount, note } = self;
        if amount < 0 || note.as_ref().is_some_and(|note| note.chars().count() > 500) {
            return None;
        }
        let (mut id, now) = ("ord_".to_owned(), Utc::now());
        Alphanumeric.append_string(&mut rand::rng(), &mut id, 22);
        let position = now.timestamp_nanos_opt()?;
        Some(Order { id, position, status, amount, note, created_at: now.trunc_subsecs(6) })
    }
}

pub struct Cursor {
    pub position: i64,
    pub id: String,
}

impl Cursor {
    pub const START: Self = Self { position: i64::MIN, id: String::new() };

    pub fn encode(order: &Order) -> String {
        URL_SAFE_NO_PAD.encode([&order.position.to_be_bytes(), order.id.as_bytes()].concat())
    }

    pub fn decode(text: &str) -> Option<Self> {
        let bytes = URL_SAFE_NO_PAD.decode(text).ok()?;
        let (position, id) = bytes.split_first_chunk()?;
        Some(Self { position: i64::from_be_bytes(*position), id: str::from_utf8(id).ok()?.into() })
    }
}
