//! A hand-written route, which shares the store, the policies and the problems.

use axum::routing::get;
use axum::{Json, Router};
use restwright::{Id, List, Problem, Repository, Service, field};
use utoipa::OpenApi;

use crate::actions::{Sales, sales};
use crate::auth::Caller;
use crate::model::{Customer, Order};

#[derive(OpenApi)]
#[openapi(paths(get_sales_summary))]
pub struct Document;

pub fn routes() -> Router<Service<Caller>> {
    Router::new().route("/v1/customers/{customer_id}/sales-summary", get(get_sales_summary))
}

/// Get a customer's sales summary
///
/// Adds up the customer's paid orders.
#[utoipa::path(
    get,
    path = "/v1/customers/{customer_id}/sales-summary",
    tag = "customers",
    params(("customer_id" = String, Path, description = "The id of the customer.")),
    security(("auth" = ["orders:read"])),
    responses(
        (status = 200, description = "The summary.", body = Sales),
        (
            status = "4XX",
            description = "The request is refused.",
            body = ref("#/components/schemas/Problem"),
            content_type = "application/problem+json",
            headers(("X-Correlation-ID" = String, description = "Finds the request in the logs.")),
        ),
    ),
)]
async fn get_sales_summary(
    repository: Repository<Caller>,
    id: Id<Customer>,
) -> Result<Json<Sales>, Problem> {
    repository.require_scope("orders:read")?;
    let customer = repository.get(id).await?;
    sales(&repository, List::new().filter(field!(Order.customer_id).eq(customer.id)))
        .await
        .map(Json)
}
