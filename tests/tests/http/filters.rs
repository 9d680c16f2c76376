//! Filters, search, `fields` and `expand`.

use crate::support::shop::{self, CUSTOMERS, ORDERS, amounts, order, orders_with};
use crate::support::*;

#[tokio::test]
async fn std008_r5_each_suffix_compares_by_value() {
    for store in stores().await {
        let shop = shop::on(store).await;
        orders_with(&shop, "amount", json!([2, 9, 10, 100])).await;
        for (query, expected) in [
            ("amount=10", json!([10])),
            ("amount=10.0", json!([10])),
            ("amount_ne=10", json!([2, 9, 100])),
            ("amount_gt=9", json!([10, 100])),
            ("amount_gte=9", json!([9, 10, 100])),
            ("amount_lt=10", json!([2, 9])),
            ("amount_lte=10", json!([2, 9, 10])),
            ("amount_in=100,2,7", json!([2, 100])),
            ("amount_gt=2&amount_lt=100&amount_ne=9", json!([10])),
            ("amount_gt=-5&sort=-amount", json!([100, 10, 9, 2])),
        ] {
            assert_eq!(amounts(&shop, query).await, expected, "{query}");
        }
    }
}

#[tokio::test]
async fn equality_is_exact_and_only_ne_returns_nulls() {
    for store in stores().await {
        let shop = shop::on(store).await;
        let orders =
            orders_with(&shop, "note", json!(["a", "A", "ab", "a ", "", null, "null"])).await;
        shop.patch(&orders[2]).merge(json!({ "status": "paid" })).await.expect(200);
        for (query, expected) in [
            ("status=paid", json!([2])),
            ("status_in=paid,cancelled", json!([2])),
            ("note=a", json!([0])),
            ("note=a+", json!([3])),
            ("note=", json!([4])),
            ("note=null", json!([6])),
            ("note=a%25", json!([])),
            ("note='%20OR%20''='", json!([])),
            ("note_ne=a", json!([1, 2, 3, 4, 5, 6])),
            ("note_gt=a", json!([2, 3, 6])),
            ("note_lt=a", json!([1, 4])),
        ] {
            assert_eq!(amounts(&shop, query).await, expected, "{query}");
        }
    }
}

#[tokio::test]
async fn a_backslash_escapes_a_comma_in_a_set() {
    for store in stores().await {
        let shop = shop::on(store).await;
        orders_with(&shop, "note", json!(["a,b", "a", "b", r"a\", "{\"x\"}"])).await;
        for (set, expected) in [
            ("a,b", json!([1, 2])),
            (r"a\,b", json!([0])),
            (r"a\\,b", json!([2, 3])),
            ("{\"x\"},b", json!([2, 4])),
        ] {
            assert_eq!(
                amounts(&shop, &format!("note_in={}", encode(set))).await,
                expected,
                "{set}"
            );
        }
    }
}

#[tokio::test]
async fn timestamps_compare_as_instants_and_a_space_is_a_plus() {
    for store in stores().await {
        let shop = shop::on(store).await;
        let instants = json!([
            "2026-03-01T01:00:00+02:00",
            "2026-03-01T00:00:00Z",
            "2026-02-28T20:00:00-05:00"
        ]);
        orders_with(&shop, "due_at", instants).await;
        for (query, expected) in [
            ("due_at=2026-03-01T02:00:00+02:00", json!([1])),
            ("due_at_gt=2026-03-01T02:00:00%2B02:00", json!([2])),
            ("due_at_lte=2026-03-01T00:00:00.000Z", json!([0, 1])),
            ("due_at_in=2026-02-28T23:00:00Z,2026-03-01T02:00:00+01:00", json!([0, 2])),
        ] {
            assert_eq!(amounts(&shop, query).await, expected, "{query}");
        }
    }
}

#[tokio::test]
async fn q_finds_a_substring_in_any_case_and_has_no_wildcards() {
    for store in stores().await {
        let shop = shop::on(store).await;
        let notes =
            json!(["Rush ORDER", "50% off", "a_b", "axb", r"c:\dir", "ÉCLAIR Ünï", null, "ΟΔΟΣ"]);
        orders_with(&shop, "note", notes).await;
        for (text, expected) in [
            ("sh or", json!([0])),
            ("%", json!([1])),
            ("a_b", json!([2])),
            (r"\", json!([4])),
            ("éclair üNÏ", json!([5])),
            ("οδος", json!([7])),
            ("unpaid", json!([])),
        ] {
            assert_eq!(amounts(&shop, &format!("q={}", encode(text))).await, expected, "{text}");
        }
        assert_eq!(amounts(&shop, "q=B&amount_gt=2").await, json!([3]));
    }
}

#[tokio::test]
async fn a_mistake_in_a_query_gets_400_and_never_the_whole_table() {
    let shop = shop::in_memory().await;
    let order = order(&shop).await;
    for (query, name, advice) in [
        ("statsu=paid", "statsu", "`status`"),
        ("amount_gtee=1", "amount_gtee", "`amount_gte`"),
        ("limt=1", "limt", "`limit`"),
        ("Status=paid", "Status", "`status`"),
        ("priority=1", "priority", "not a known parameter"),
        ("status=paid&status=unpaid", "status", "once"),
        ("limit=1&limit=1", "limit", "once"),
        ("status=PAID", "status", "\"paid\""),
        ("amount=abc", "amount", "integer"),
        ("amount=1.5", "amount", "integer"),
        ("amount", "amount", "integer"),
        ("amount_in=1,,2", "amount_in", "integer"),
        ("amount=9223372036854775808", "amount", "9223372036854775807"),
        ("due_at_gt=2026-03-01", "due_at_gt", "RFC 3339"),
        ("customer_id=7", "customer_id", "cus_"),
        ("note=%00", "note", "U+0000"),
        ("q=%00", "q", "U+0000"),
        ("note=%ff", "note", "UTF-8"),
        ("sort=nope", "sort", "amount"),
        ("sort=amout", "sort", "`amount`"),
        ("sort=priority", "sort", "amount"),
        ("sort=", "sort", "amount"),
        ("sort=--amount", "sort", "amount"),
    ] {
        let refused = shop.get(format!("{ORDERS}?{query}")).await;
        refused.refused(400, "REQUEST_QUERY_INVALID").faults(400, &[name]).saying(advice);
    }
    shop.get("/v1/orders?limit=0&amount=x&nope=1").await.faults(400, &["limit", "amount", "nope"]);
    shop.get(format!("{order}/line-items?q=a")).await.faults(400, &["q"]);
    shop.delete(format!("{order}?dry_run=true")).await.faults(400, &["dry_run"]);
    shop.get(&order).await.expect(200);
}

#[tokio::test]
async fn std008_r6_fields_always_include_the_id() {
    let shop = shop::in_memory().await;
    let orders = orders_with(&shop, "note", json!(["b", "a"])).await;
    let sparse = shop.get(format!("{}?fields=note,amount", orders[0])).await;
    assert_eq!(sparse.json, json!({ "id": id_in(&orders[0]), "amount": 0, "note": "b" }));

    let target = "/v1/orders?fields=amount&sort=note&limit=1";
    let cursor = shop.get(target).await.string("/pagination/next_cursor");
    let next = shop.get(format!("{target}&starting_after={cursor}")).await;
    assert_eq!(next["data"], json!([{ "id": id_in(&orders[0]), "amount": 0 }]));
    for target in
        ["/v1/orders?fields=nope", "/v1/orders?fields=labels.a", "/v1/customers?fields=password"]
    {
        shop.get(target).await.faults(400, &["fields"]);
    }
}

#[tokio::test]
async fn std008_r6_expand_inlines_one_level_with_one_query_a_relation() {
    for store in stores().await {
        let shop = shop::on(store.clone()).await;
        let mut customers = vec![Value::Null];
        for company in ["Acme", "Globex", "Initech"] {
            let body = json!({ "company": company, "password": "long enough" });
            customers.push(shop.post(CUSTOMERS).json(body).await.expect(201).json);
        }
        let ids = customers.iter().map(|customer| customer["id"].clone()).collect();
        let orders = orders_with(&shop, "customer_id", ids).await;
        assert_eq!(shop.get(&orders[1]).await.json.get("customer"), None);
        assert_eq!(
            shop.get(format!("{}?expand=customer&fields=note", orders[1])).await["customer"],
            customers[1]
        );

        store.take_selects();
        assert_eq!(column(&shop, "/v1/orders?expand=customer", "customer").await, json!(customers));
        assert_eq!(store.take_selects(), 2);

        let item = create(&shop, format!("{}/line-items", orders[1]), json!({})).await;
        assert_eq!(
            shop.get(format!("{item}?expand=order")).await["order"],
            shop.get(&orders[1]).await.json
        );
        for expand in ["order.customer", "order(customer)", "customer", "order_id"] {
            shop.get(format!("{item}?expand={expand}")).await.faults(400, &["expand"]);
        }
    }
}
