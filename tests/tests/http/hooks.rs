//! Business logic in the write's own transaction.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use axum::http::StatusCode;
use restwright::{Api, Change, Faults, Hooks, Id, Problem, Repository, field, resource, resources};
use tokio::sync::Notify;

use crate::support::tenants::{Caller, Tokens};
use crate::support::*;

#[resource(collection = "products", id_prefix = "prd")]
struct Product {
    id: Id<Product>,
    #[field(min = 0)]
    stock: i32,
}

#[resource(collection = "sales", id_prefix = "sal", bulk(create))]
struct Sale {
    id: Id<Sale>,
    product_id: Id<Product>,
    quantity: i32,
    #[field(default)]
    returned: i32,
    #[field(read_only)]
    clerk: String,
    /// What `after_create`, `after_update` and `after_delete` do.
    twist: Option<String>,
}

/// Keeps the stock in step with the sales, and a record of what was committed.
#[derive(Clone, Default)]
struct Till {
    commits: Arc<Mutex<Vec<String>>>,
    /// A sale with the twist "wait" is held after its commit, until this is notified.
    gate: Arc<Notify>,
}

type Store = Repository<Caller>;

async fn take_stock(store: &Store, sale: &Sale, quantity: i32) -> Result<(), Problem> {
    let take = |product: &mut Product| {
        if product.stock < quantity {
            return Err(Problem::new(StatusCode::CONFLICT, "STOCK_EXHAUSTED", "Too few are left."));
        }
        product.stock -= quantity;
        Ok(())
    };
    store.update(sale.product_id, take).await.map(drop)
}

async fn twist(store: &Store, sale: &Sale, moment: &str) -> Result<(), Problem> {
    match sale.twist.as_deref().and_then(|twist| twist.strip_suffix(moment)) {
        Some("refuse ") => Err(Problem::invalid("/twist", "Is refused.")),
        Some("hang ") => std::future::pending().await,
        Some("loop ") => {
            let again = Sale {
                id: Id::random(),
                quantity: 0,
                clerk: String::new(),
                twist: sale.twist.clone(),
                ..*sale
            };
            store.create(again).await.map(drop)
        }
        Some("shrug ") => {
            let twin = Product { id: sale.product_id, stock: 0 };
            assert_eq!(store.create(twin).await.err().unwrap().code(), "RESOURCE_DUPLICATE");
            take_stock(store, sale, 1).await
        }
        _ => Ok(()),
    }
}

impl Hooks<Sale, Caller> for Till {
    async fn validate(&self, _: &Store, sale: &Sale, faults: &mut Faults) -> Result<(), Problem> {
        if sale.returned > sale.quantity {
            faults.add(field!(Sale.returned), "Must not exceed the quantity.");
        }
        Ok(())
    }

    async fn before_create(&self, store: &Store, sale: &mut Sale) -> Result<(), Problem> {
        sale.clerk = store.principal().user.clone();
        take_stock(store, sale, sale.quantity).await
    }

    async fn after_create(&self, store: &Store, sale: &Sale) -> Result<(), Problem> {
        assert_eq!(store.get(sale.id).await?.clerk, sale.clerk);
        twist(store, sale, "create").await
    }

    async fn before_update(
        &self,
        store: &Store,
        old: &Sale,
        new: &mut Sale,
    ) -> Result<(), Problem> {
        new.clerk = store.principal().user.clone();
        take_stock(store, new, new.quantity - old.quantity).await
    }

    async fn after_update(&self, store: &Store, _: &Sale, new: &Sale) -> Result<(), Problem> {
        twist(store, new, "update").await
    }

    async fn before_delete(&self, store: &Store, sale: &Sale) -> Result<(), Problem> {
        take_stock(store, sale, -sale.quantity).await
    }

    async fn after_delete(&self, store: &Store, sale: &Sale) -> Result<(), Problem> {
        twist(store, sale, "delete").await
    }

    async fn after_commit(&self, store: &Store, change: Change<Sale>) {
        let (verb, sale) = match change {
            Change::Created(sale) => ("created", sale),
            Change::Updated { new, .. } => ("updated", new),
            Change::Deleted(sale) => ("deleted", sale),
            _ => unreachable!(),
        };
        assert_ne!(sale.twist.as_deref(), Some("panic after commit"));
        if sale.twist.as_deref() == Some("wait") {
            self.gate.notified().await;
        }
        let stock = store.get(sale.product_id).await.unwrap().stock;
        self.commits.lock().unwrap().push(format!("{verb} {}, {stock} left", sale.quantity));
    }
}

const SALES: &str = "/v1/sales";

/// A shop with ten of one product.
struct Shop {
    client: Client,
    product: String,
    till: Till,
}

impl Shop {
    async fn open(store: TestStore, transaction_timeout: Duration) -> Self {
        let till = Till::default();
        let api =
            Api::new("Till", "1.0.0", resources![Product, Sale]).auth(Tokens).hooks(till.clone());
        let api = api.limits(|limits| limits.transaction_timeout = transaction_timeout);
        let client = serve(api, store).await.with_bearer("ann@acme");
        let product = create(&client, "/v1/products", json!({ "stock": 10 })).await;
        Self { client, product, till }
    }

    async fn on(store: TestStore) -> Self {
        Self::open(store, Duration::from_mins(1)).await
    }

    fn sale(&self, quantity: i32, twist: &str) -> Value {
        json!({ "product_id": id_in(&self.product), "quantity": quantity, "twist": twist })
    }

    async fn stock(&self) -> Value {
        self.client.get(&self.product).await["stock"].clone()
    }

    fn commits(&self) -> Vec<String> {
        self.till.commits.lock().unwrap().clone()
    }
}

#[tokio::test]
async fn hooks_change_the_value_write_other_rows_and_hear_of_each_commit() {
    for store in stores().await {
        let shop = Shop::on(store).await;
        let created = shop.client.post(SALES).json(shop.sale(3, "")).await.expect(201);
        assert_eq!(created["clerk"], "ann");
        let sale = created.header("location").unwrap();
        let patch = || shop.client.patch(sale).header("authorization", "Bearer bob@acme");
        assert_eq!(patch().merge(json!({ "quantity": 3 })).await["clerk"], "ann");
        assert_eq!(patch().merge(json!({ "quantity": 4 })).await["clerk"], "bob");
        shop.client.delete(sale).await.expect(204);
        assert_eq!(
            shop.commits(),
            ["created 3, 7 left", "updated 4, 6 left", "deleted 4, 10 left"]
        );
    }
}

#[tokio::test]
async fn validation_sees_the_whole_value_after_a_patch() {
    let shop = Shop::on(memory()).await;
    let sale = create(&shop.client, SALES, shop.sale(3, "")).await;
    shop.client.patch(&sale).merge(json!({ "returned": 4 })).await.faults(422, &["/returned"]);
    shop.client.patch(&sale).merge(json!({ "returned": 3 })).await.expect(200);
    shop.client.patch(&sale).merge(json!({ "quantity": 2 })).await.saying("exceed the quantity");
}

#[tokio::test]
async fn a_refusal_rolls_everything_back() {
    for store in stores().await {
        let shop = Shop::on(store).await;
        let client = &shop.client;
        client
            .post(SALES)
            .json(shop.sale(11, ""))
            .await
            .refused(409, "STOCK_EXHAUSTED")
            .saying("Too few");
        client.post(SALES).json(shop.sale(1, "refuse create")).await.faults(422, &["/twist"]);
        let sale = create(client, SALES, shop.sale(2, "refuse delete")).await;
        client.put(&sale).json(shop.sale(5, "refuse update")).await.problem(422);
        client.delete(&sale).await.problem(422);
        assert_eq!(
            (column(client, SALES, "quantity").await, shop.stock().await),
            (json!([2]), json!(8))
        );
        assert_eq!(shop.commits(), ["created 2, 8 left"]);
    }
}

#[tokio::test]
async fn a_hook_can_go_on_after_a_write_of_its_own_failed() {
    for store in stores().await {
        let shop = Shop::on(store).await;
        create(&shop.client, SALES, shop.sale(2, "shrug create")).await;
        assert_eq!(shop.stock().await, 7);
    }
}

#[tokio::test]
async fn each_item_of_a_bulk_request_has_its_own_hooks_and_rollback() {
    for store in stores().await {
        let shop = Shop::on(store).await;
        let data =
            [shop.sale(4, ""), shop.sale(1, "refuse create"), shop.sale(7, ""), shop.sale(6, "")];
        let post = shop
            .client
            .post("/v1/sales:bulk-create")
            .header("idempotency-key", "k")
            .json(json!({ "data": data }));
        assert_eq!(post.clone().await.pluck("/results", "status"), json!([201, 422, 409, 201]));
        post.await.expect(200);
        assert_eq!(shop.commits(), ["created 4, 0 left", "created 6, 0 left"]);
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn parallel_sales_never_oversell() {
    for store in stores().await {
        let shop = Shop::on(store).await;
        let replies = at_once(vec![shop.client.post(SALES).json(shop.sale(3, "")); 8]).await;
        let with = |status| replies.iter().filter(|reply| reply.status == status).count();
        assert_eq!((with(201), with(409), shop.stock().await), (3, 5, json!(1)));
    }
}

#[tokio::test]
async fn a_failure_after_the_commit_does_not_fail_the_request() {
    let shop = Shop::on(memory()).await;
    create(&shop.client, SALES, shop.sale(1, "panic after commit")).await;
    assert_eq!(shop.stock().await, 9);
}

#[tokio::test]
async fn hooks_that_never_end_are_rolled_back() {
    for store in stores().await {
        let looping = Shop::on(store.clone()).await;
        looping.client.post(SALES).json(looping.sale(1, "loop create")).await.problem(500);
        let hanging = Shop::open(store, Duration::from_millis(100)).await;
        hanging.client.post(SALES).json(hanging.sale(1, "hang create")).await.problem(503);

        assert_eq!([looping.stock().await, hanging.stock().await], [10, 10]);
        create(&looping.client, SALES, hanging.sale(1, "")).await;
        assert_eq!(count(&looping.client, SALES).await, 1);
    }
}

#[tokio::test]
async fn after_commit_finishes_though_the_client_has_left() {
    for store in stores().await {
        let shop = Shop::on(store).await;
        tokio::select! {
            reply = shop.client.post(SALES).json(shop.sale(1, "wait")).into_future() => panic!("{reply:?}"),
            () = eventually(async || shop.stock().await == 9) => {}
        }
        // A round trip, in which the server sees the connection close.
        assert_eq!(count(&shop.client, SALES).await, 1);
        shop.till.gate.notify_one();
        eventually(async || shop.commits() == ["created 1, 9 left"]).await;
    }
}
