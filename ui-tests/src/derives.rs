//! The user's own derives, above and below the attribute.

use restwright::{Id, Timestamp, resource};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// Derives first.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename = "Purchase", deny_unknown_fields)]
#[resource(collection = "orders", id_prefix = "ord")]
pub struct Above {
    /// Its id.
    pub id: Id<Self>,
    /// Renamed everywhere.
    #[field(filter)]
    #[serde(rename = "sum", default)]
    pub total: u32,
    /// Known only to the application.
    #[serde(skip)]
    pub cache: Vec<u8>,
}

/// The attribute first.
#[resource(collection = "line-items", id_prefix = "li", parent = Above)]
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub struct Below {
    /// Its id.
    pub id: Id<Self>,
    /// Left out when absent.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub note: Option<String>,
    /// Set by the server.
    #[field(created)]
    pub created_at: Timestamp,
}
