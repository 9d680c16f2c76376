//! An API whose rows belong to tenants, and the authenticator of its callers.

use axum::http::request::Parts;
use restwright::{
    Api, Authenticator, Condition, Id, Principal, Problem, field, resource, resources,
};
use serde::{Deserialize, Serialize};

use super::{Client, TestStore, serve};

/// The bearer token `ann@acme` has every scope, and `ann@acme,a:read,b:write` those two.
pub struct Tokens;

#[derive(Clone, Serialize, Deserialize)]
pub struct Caller {
    pub user: String,
    pub tenant: String,
    scopes: Vec<String>,
}

impl Caller {
    pub fn parse(token: &str) -> Option<Self> {
        let mut parts = token.split(',');
        let (user, tenant) = parts.next()?.split_once('@')?;
        Some(Self {
            user: user.into(),
            tenant: tenant.into(),
            scopes: parts.map(Into::into).collect(),
        })
    }
}

impl Principal for Caller {
    fn id(&self) -> String {
        format!("{}@{}", self.user, self.tenant)
    }

    fn has_scope(&self, scope: &str) -> bool {
        self.scopes.is_empty() || self.scopes.iter().any(|granted| granted == scope)
    }
}

impl Authenticator for Tokens {
    type Principal = Caller;

    async fn authenticate(&self, request: &Parts) -> Result<Caller, Problem> {
        let header = request.headers.get("authorization").and_then(|value| value.to_str().ok());
        let caller = header.and_then(|header| Caller::parse(header.strip_prefix("Bearer ")?));
        caller.ok_or_else(|| Problem::unauthorized("Sign in first."))
    }
}

#[resource(collection = "projects", id_prefix = "prj", bulk(create, update, delete))]
pub struct Project {
    pub id: Id<Project>,
    pub tenant: String,
    #[field(filter, sort, unique(per = tenant))]
    pub code: String,
    /// Only the user `admin` sees such a project.
    #[field(default)]
    pub secret: bool,
}

#[resource(singleton = "budget", parent = Project)]
pub struct Budget {
    #[field(default)]
    pub cents: u32,
}

#[resource(collection = "tasks", id_prefix = "tsk", parent = Project, bulk(create, delete))]
pub struct Task {
    pub id: Id<Task>,
    #[field(unique(per = parent))]
    pub title: Option<String>,
}

#[resource(collection = "comments", id_prefix = "cmt", parent = Task)]
pub struct Comment {
    pub id: Id<Comment>,
    pub text: Option<String>,
}

#[resource(collection = "tickets", id_prefix = "tkt")]
pub struct Ticket {
    pub id: Id<Ticket>,
    pub tenant: String,
    #[field(filter, expand = "project")]
    pub project_id: Option<Id<Project>>,
    #[field(expand = "task")]
    pub task_id: Option<Id<Task>>,
    #[field(default)]
    pub related_ids: Vec<Id<Project>>,
}

pub const PROJECTS: &str = "/v1/projects";
pub const TICKETS: &str = "/v1/tickets";

pub fn api() -> Api<Caller> {
    Api::new("Work", "1.0.0", resources![Project, Budget, Task, Comment, Ticket])
        .auth(Tokens)
        .owned_by(field!(Project.tenant), |caller| caller.tenant.clone())
        .owned_by(field!(Ticket.tenant), |caller| caller.tenant.clone())
        .policy(|caller| match &*caller.user {
            "admin" => Condition::always(),
            _ => field!(Project.secret).eq(false),
        })
}

/// Two users of one tenant, and one of another.
pub struct Callers {
    pub ann: Client,
    pub admin: Client,
    pub rival: Client,
    pub anonymous: Client,
}

impl Callers {
    pub fn of(anonymous: Client) -> Self {
        let [ann, admin, rival] =
            ["ann@acme", "admin@acme", "ann@globex"].map(|token| anonymous.with_bearer(token));
        Self { ann, admin, rival, anonymous }
    }
}

pub async fn on(store: TestStore) -> Callers {
    Callers::of(serve(api(), store).await)
}
