//! Requests that really arrive at once.

use crate::support::shop::{self, CUSTOMERS, ORDERS, order};
use crate::support::*;

fn statuses(replies: &[Reply]) -> Vec<u16> {
    let mut statuses: Vec<_> = replies.iter().map(|reply| reply.status).collect();
    statuses.sort();
    statuses
}

#[tokio::test(flavor = "multi_thread")]
async fn patches_of_different_fields_and_members_all_survive() {
    for store in stores().await {
        let shop = shop::on(store).await;
        let order = order(&shop).await;
        let labels = (0..10).map(|index| json!({ "labels": { index.to_string(): index } }));
        let patches = labels.chain([json!({ "note": "a" }), json!({ "amount": 7 })]);
        let replies = at_once(patches.map(|patch| shop.patch(&order).merge(patch))).await;
        assert_eq!(statuses(&replies), [200; 12]);
        let after = shop.get(&order).await;
        assert_eq!((&after["note"], &after["amount"]), (&json!("a"), &json!(7)));
        assert_eq!(
            after["labels"],
            Value::from_iter((0..10).map(|index| (index.to_string(), index)))
        );
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn of_writes_with_the_same_if_match_one_wins() {
    for store in stores().await {
        let shop = shop::on(store).await;
        let customer = create(&shop, CUSTOMERS, json!({ "company": "Acme" })).await;
        for (path, field) in
            [(order(&shop).await, "note"), (format!("{customer}/profile"), "locale")]
        {
            for round in 0..4 {
                let guarded =
                    shop.with_header("if-match", shop.get(&path).await.header("etag").unwrap());
                let patch = |index| {
                    guarded.patch(&path).merge(json!({ field: format!("{round}.{index}") }))
                };
                let replies = at_once((0..4).map(patch)).await;
                assert_eq!(statuses(&replies), [200, 412, 412, 412]);
                let winner = replies.iter().find(|reply| reply.status == 200).unwrap();
                assert_eq!(shop.get(&path).await.json, winner.json);
            }
        }
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn the_first_writes_of_a_singleton_both_survive() {
    for store in stores().await {
        let shop = shop::on(store).await;
        for _ in 0..5 {
            let profile = create(&shop, CUSTOMERS, json!({ "company": "Acme" })).await + "/profile";
            let patches = [json!({ "locale": "de" }), json!({ "newsletter": false })];
            assert_eq!(
                statuses(&at_once(patches.map(|patch| shop.patch(&profile).merge(patch))).await),
                [200; 2]
            );
            assert_eq!(
                shop.get(&profile).await.json,
                json!({ "locale": "de", "newsletter": false })
            );
        }
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn ten_posts_with_one_idempotency_key_make_one_row() {
    for store in stores().await {
        let replicas = [shop::on(store.clone()).await, shop::on(store).await];
        let post = |shop: &Client| {
            shop.post(ORDERS).header("idempotency-key", "k").json(json!({ "amount": 1 }))
        };
        let replies = at_once(replicas.iter().cycle().take(10).map(post)).await;
        assert_eq!(statuses(&replies), [201; 10]);
        assert!(replies.iter().all(|reply| reply.body == replies[0].body));
        assert_eq!(count(&replicas[0], ORDERS).await, 1);
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_unique_value_and_a_deletion_each_go_to_one_caller() {
    for store in stores().await {
        let shop = shop::on(store).await;
        let post =
            shop.post(CUSTOMERS).json(json!({ "company": "Acme", "email": "a@example.com" }));
        assert_eq!(statuses(&at_once(vec![post; 4]).await), [201, 409, 409, 409]);
        assert_eq!(
            statuses(&at_once(vec![shop.delete(order(&shop).await); 4]).await),
            [204, 404, 404, 404]
        );
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_deletion_that_races_a_new_reference_or_child_leaves_no_orphan() {
    for store in stores().await {
        let shop = shop::on(store.clone()).await;
        for _ in 0..10 {
            let customer = create(&shop, CUSTOMERS, json!({ "company": "Acme" })).await;
            let refer =
                shop.post(ORDERS).json(json!({ "amount": 1, "customer_id": id_in(&customer) }));
            let outcome = statuses(&at_once([refer, shop.delete(&customer)]).await);
            assert!(matches!(outcome[..], [201, 409] | [204, 422]), "{outcome:?}");

            let order = order(&shop).await;
            let add = shop.post(format!("{order}/line-items")).json(json!({}));
            let outcome = statuses(&at_once([add, shop.delete(&order)]).await);
            assert!(matches!(outcome[..], [201, 204] | [204, 404]), "{outcome:?}");
        }
        assert_eq!(store.rows("line_items").await.len(), 0);
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn bulk_updates_in_opposite_orders_both_complete() {
    for store in stores().await {
        let shop = shop::on(store).await;
        let mut orders = shop::orders_with(&shop, "amount", (0..10).collect()).await;
        let requests = ["a", "b"].map(|label| {
            orders.reverse();
            let data =
                orders.iter().map(|order| json!({ "id": id_in(order), "labels": { label: 1 } }));
            shop.post("/v1/orders:bulk-update").json(json!({ "data": Value::from_iter(data) }))
        });
        assert_eq!(statuses(&at_once(requests).await), [200; 2]);
        assert_eq!(
            column(&shop, ORDERS, "labels").await,
            json!(vec![json!({ "a": 1, "b": 1 }); 10])
        );
    }
}
