//! The rules that every write obeys, whether it comes alone, in bulk or from our own code.

use axum::http::StatusCode;
use restwright::{Change, Faults, Hooks, Id, Problem, field};

use crate::auth::Caller;
use crate::model::{LineItem, Order, Product, Status};

type Repository = restwright::Repository<Caller>;

pub struct SalePrices;

impl Hooks<Product, Caller> for SalePrices {
    async fn validate(
        &self,
        _: &Repository,
        product: &Product,
        faults: &mut Faults,
    ) -> Result<(), Problem> {
        if product.sale_price.is_some_and(|sale_price| sale_price > product.price) {
            faults.add(field!(Product.sale_price), "Must be at most the price.");
        }
        Ok(())
    }
}

fn require_open(order: &Order) -> Result<(), Problem> {
    if order.status == Status::Cancelled {
        let detail = "A cancelled order cannot be changed.";
        return Err(Problem::new(StatusCode::CONFLICT, "ORDER_ALREADY_CANCELLED", detail));
    }
    Ok(())
}

pub struct FinalOrders;

impl Hooks<Order, Caller> for FinalOrders {
    async fn before_update(
        &self,
        _: &Repository,
        old: &Order,
        _: &mut Order,
    ) -> Result<(), Problem> {
        require_open(old)
    }

    async fn after_commit(&self, _: &Repository, change: Change<Order>) {
        if let Change::Updated { old, new, .. } = change
            && old.status != Status::Paid
            && new.status == Status::Paid
        {
            tracing::info!(order = %new.id, "this is where a receipt would be sent");
        }
    }
}

/// Keeps an order's amount the sum of its line items, in the line item's own transaction.
pub struct Totals;

impl Hooks<LineItem, Caller> for Totals {
    async fn before_create(
        &self,
        repository: &Repository,
        item: &mut LineItem,
    ) -> Result<(), Problem> {
        let product = repository.get(item.product_id).await?;
        item.unit_price = product.sale_price.unwrap_or(product.price);
        add(repository, item.order_id, item.total()).await
    }

    async fn before_update(
        &self,
        repository: &Repository,
        old: &LineItem,
        new: &mut LineItem,
    ) -> Result<(), Problem> {
        add(repository, new.order_id, new.total() - old.total()).await
    }

    async fn before_delete(&self, repository: &Repository, item: &LineItem) -> Result<(), Problem> {
        add(repository, item.order_id, -item.total()).await
    }
}

async fn add(repository: &Repository, order: Id<Order>, cents: i64) -> Result<(), Problem> {
    let add = |order: &mut Order| {
        order.amount += cents;
        // Adding nothing is no update, which `FinalOrders` would not see.
        require_open(order)
    };
    repository.update(order, add).await.map(drop)
}
