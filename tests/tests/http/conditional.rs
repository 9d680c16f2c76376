//! ETags and preconditions.

use crate::support::shop::{self, CUSTOMERS, NO_ORDER, ORDERS, order};
use crate::support::tenants::{self, PROJECTS};
use crate::support::*;

fn etag(reply: &Reply) -> String {
    reply.header("etag").unwrap().to_owned()
}

#[tokio::test]
async fn if_none_match_gives_304_until_the_representation_changes() {
    let shop = shop::in_memory().await;
    let customer = create(&shop, CUSTOMERS, json!({ "company": "Acme" })).await;
    let order =
        create(&shop, ORDERS, json!({ "amount": 1, "customer_id": id_in(&customer) })).await;
    for (target, changed, patch) in [
        (order.clone(), &order, json!({ "amount": 2 })),
        (ORDERS.to_owned(), &order, json!({ "amount": 3 })),
        (format!("{order}?expand=customer"), &customer, json!({ "company": "Globex" })),
    ] {
        let tag = etag(&shop.get(&target).await);
        assert!(tag.starts_with('"') && tag.ends_with('"'), "{tag} is not strong");
        for header in [tag.clone(), format!("W/{tag}"), format!("\"other\", {tag}"), "*".into()] {
            let fresh = shop.get(&target).header("if-none-match", header).await.expect(304);
            assert_eq!(
                (etag(&fresh), fresh.header("cache-control")),
                (tag.clone(), Some("no-cache"))
            );
        }
        shop.patch(changed).merge(patch).await.expect(200);
        shop.get(&target).header("if-none-match", &tag).await.expect(200);
    }
    assert_ne!(
        etag(&shop.get(format!("{order}?fields=note")).await),
        etag(&shop.get(&order).await)
    );
    shop.get(NO_ORDER).header("if-none-match", "*").await.problem(404);
}

#[tokio::test]
async fn if_match_guards_every_write() {
    for store in stores().await {
        let shop = shop::on(store).await;
        let created = shop.post(ORDERS).json(json!({ "amount": 1 })).await;
        let (order, first) = (created.header("location").unwrap(), etag(&created));
        let patched =
            shop.patch(order).header("if-match", &first).merge(json!({ "amount": 2 })).await;
        let current = etag(&patched.expect(200));
        assert_eq!(etag(&shop.get(order).await), current);

        let body = json!({ "amount": 3 });
        for request in
            [shop.put(order).json(&body), shop.patch(order).merge(&body), shop.delete(order)]
        {
            for stale in [first.as_bytes(), format!("W/{current}").as_bytes(), b"", b"\"\xff\""] {
                request
                    .clone()
                    .header("if-match", stale)
                    .await
                    .refused(412, "RESOURCE_PRECONDITION_FAILED");
            }
            request.header("if-none-match", "*").await.problem(412);
        }
        assert_eq!(shop.get(order).await["amount"], 2);
        shop.put(order)
            .header("if-match", format!("{first}, {current}"))
            .json(&body)
            .await
            .expect(200);
        shop.delete(order).header("if-match", "*").await.expect(204);
    }
}

#[tokio::test]
async fn replicas_agree_on_an_etag() {
    let store = memory();
    let (first, second) = (shop::on(store.clone()).await, shop::on(store).await);
    let order = order(&first).await;
    assert_eq!(etag(&first.get(&order).await), etag(&second.get(&order).await));
}

#[tokio::test]
async fn authenticated_replies_are_private_and_errors_are_not_stored() {
    let ann = tenants::on(memory()).await.ann;
    assert!(ann.get(PROJECTS).await.header("cache-control").unwrap().contains("private"));
    assert!(
        ann.get("/v1/projects/none").await.header("cache-control").unwrap().contains("no-store")
    );
}
