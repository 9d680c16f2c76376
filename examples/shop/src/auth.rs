//! Callers and their tokens. A real shop would trust its login server's `jwks_url` instead.

use jsonwebtoken::{EncodingKey, Header};
use restwright::{BuildError, Jwt, Principal};
use serde::{Deserialize, Serialize};
use serde_json::json;

const ISSUER: &str = "shop-demo";
const AUDIENCE: &str = "shop";
const LIFETIME_SECONDS: u64 = 24 * 60 * 60;

/// The claims of a token.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Caller {
    /// The user.
    pub sub: String,
    /// The shop that they work for.
    pub tenant: String,
    /// What they may do, separated by spaces.
    pub scope: String,
}

impl Caller {
    /// A user of this tenant who has every scope.
    pub fn owner_of(tenant: &str) -> Self {
        let resources = [
            "customers",
            "profile",
            "products",
            "orders",
            "line-items",
            "attachments",
            "operations",
        ];
        let scopes = resources.map(|name| format!("{name}:read {name}:write")).join(" ");
        Self { sub: "owner".to_owned(), tenant: tenant.to_owned(), scope: scopes + " batch:write" }
    }

    /// A token for this caller, good for a day.
    pub fn token(&self, secret: &[u8]) -> jsonwebtoken::errors::Result<String> {
        let mut claims = json!(self);
        claims["iss"] = ISSUER.into();
        claims["aud"] = AUDIENCE.into();
        claims["exp"] = (jsonwebtoken::get_current_timestamp() + LIFETIME_SECONDS).into();
        jsonwebtoken::encode(&Header::default(), &claims, &EncodingKey::from_secret(secret)?)
    }
}

impl Principal for Caller {
    fn id(&self) -> String {
        json!([self.tenant, self.sub]).to_string()
    }

    fn has_scope(&self, scope: &str) -> bool {
        self.scope.split(' ').any(|granted| granted == scope)
    }
}

/// Accepts the tokens that were made with this secret.
pub fn authenticator(secret: &[u8]) -> Result<Jwt<Caller>, BuildError> {
    Jwt::new(ISSUER, AUDIENCE).secret(secret)
}
