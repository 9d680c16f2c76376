//! The envelope, cursors and sorting.

use crate::support::shop::{self, CUSTOMERS, NO_ORDER, ORDERS, amounts, order, orders_with};
use crate::support::*;

/// Follows `next_cursor` to the end, and returns the ids in the order of the collection.
async fn walk(
    shop: &Client,
    query: &str,
    direction: &str,
    mut anchor: Option<String>,
) -> Vec<Value> {
    let mut ids = Vec::new();
    loop {
        let from = anchor.map(|anchor| format!("&{direction}={anchor}")).unwrap_or_default();
        let page = shop.get(format!("{ORDERS}?{query}{from}")).await.expect(200);
        let found = page.pluck("/data", "id").as_array().unwrap().clone();
        assert!(!found.is_empty() && ids.len() < 200, "an empty or endless page: {page:?}");
        ids = if direction == "ending_before" { [found, ids] } else { [ids, found] }.concat();
        anchor = page["pagination"]["next_cursor"].as_str().map(str::to_owned);
        assert_eq!(page["pagination"]["has_more"], anchor.is_some());
        if anchor.is_none() {
            return ids;
        }
    }
}

/// Asserts that small pages, in both directions, give what one large page does.
async fn check_walks(shop: &Client, sort: &str, limit: usize) {
    let whole = column(shop, format!("{ORDERS}?limit=100&{sort}"), "id").await;
    let (query, whole) = (format!("limit={limit}&{sort}"), whole.as_array().unwrap());
    assert_eq!(&walk(shop, &query, "starting_after", None).await, whole, "{query}");
    let (last, rest) = whole.split_last().unwrap();
    let last = last.as_str().map(str::to_owned);
    assert_eq!(walk(shop, &query, "ending_before", last).await, rest, "{query}");
}

#[tokio::test]
async fn std008_r3_every_collection_has_data_and_pagination() {
    let shop = shop::in_memory().await;
    let order = order(&shop).await;
    let end = json!({ "has_more": false, "next_cursor": null });
    for path in [CUSTOMERS, &format!("{order}/line-items")] {
        assert_eq!(shop.get(path).await.json, json!({ "data": [], "pagination": end }));
    }
    let expected = json!({ "data": [shop.get(&order).await.json], "pagination": end });
    assert_eq!(shop.get(ORDERS).await.json, expected);
}

#[tokio::test]
async fn std008_r4_limit_defaults_to_20_and_stays_within_100() {
    let shop = shop::in_memory().await;
    orders_with(&shop, "amount", (0..101).collect()).await;
    assert_eq!(amounts(&shop, "").await, Value::from_iter(0..20));
    assert_eq!(amounts(&shop, "limit=1").await, json!([0]));
    assert_eq!(amounts(&shop, "limit=100").await, Value::from_iter(0..100));
    for limit in ["0", "101", "-1", "1.5", "", "ten", "99999999999999999999999"] {
        shop.get(format!("{ORDERS}?limit={limit}")).await.faults(400, &["limit"]).saying("100");
    }
}

#[tokio::test]
async fn std008_r4_offsets_are_refused_with_the_names_of_the_cursors() {
    let shop = shop::in_memory().await;
    for name in ["page", "offset", "skip"] {
        let refused = shop.get(format!("{ORDERS}?{name}=1")).await.faults(400, &[name]);
        refused.saying("starting_after").saying("ending_before");
    }
}

#[tokio::test]
async fn std008_r4_an_id_anchors_a_page_in_one_direction() {
    for store in stores().await {
        let shop = shop::on(store).await;
        let orders = orders_with(&shop, "amount", (0..6).collect()).await;
        let id = |index: usize| id_in(&orders[index]);
        assert_eq!(
            amounts(&shop, &format!("limit=2&starting_after={}", id(1))).await,
            json!([2, 3])
        );
        assert_eq!(
            amounts(&shop, &format!("limit=2&ending_before={}", id(4))).await,
            json!([2, 3])
        );
        assert_eq!(
            amounts(&shop, &format!("sort=-amount&ending_before={}", id(3))).await,
            json!([5, 4])
        );
        assert_eq!(
            amounts(&shop, &format!("amount_ne=3&starting_after={}", id(3))).await,
            json!([4, 5])
        );
        assert_eq!(amounts(&shop, &format!("starting_after={}", id(5))).await, json!([]));
        assert_eq!(amounts(&shop, &format!("ending_before={}", id(0))).await, json!([]));
        shop.get(format!("{ORDERS}?starting_after={}&ending_before={}", id(1), id(4)))
            .await
            .problem(400);
        for limit in [1, 2, 3, 5, 6] {
            check_walks(&shop, "", limit).await;
        }
    }
}

#[tokio::test]
async fn std008_r4_the_total_is_opt_in_and_counts_all_pages_of_the_filter() {
    for store in stores().await {
        let shop = shop::on(store).await;
        let orders = orders_with(&shop, "amount", (0..5).collect()).await;
        for query in ["", "include_total=false"] {
            assert_eq!(
                shop.get(format!("{ORDERS}?{query}")).await["pagination"].get("total_count"),
                None
            );
        }
        let query =
            format!("include_total=true&amount_gt=0&limit=1&starting_after={}", id_in(&orders[2]));
        assert_eq!(shop.get(format!("{ORDERS}?{query}")).await["pagination"]["total_count"], 4);
        shop.get(format!("{ORDERS}?include_total=yes")).await.faults(400, &["include_total"]);
    }
}

#[tokio::test]
async fn std008_r5_ties_and_mixed_directions_give_each_row_once() {
    for store in stores().await {
        let shop = shop::on(store).await;
        for (amount, note) in [(5, "b"), (5, "a"), (9, "a"), (5, "b"), (5, "c"), (5, "a")] {
            create(&shop, ORDERS, json!({ "amount": amount, "note": note })).await;
        }
        let notes = async |sort| column(&shop, format!("{ORDERS}?sort={sort}"), "note").await;
        assert_eq!(notes("amount,-note").await, json!(["c", "b", "b", "a", "a", "a"]));
        assert_eq!(notes("-amount,note").await, json!(["a", "a", "a", "b", "b", "c"]));
        assert_eq!(notes("+note").await, json!(["a", "a", "a", "b", "b", "c"]));
        assert_eq!(notes("%2Bnote").await, json!(["a", "a", "a", "b", "b", "c"]));
        for sort in ["amount", "-amount", "amount,-note", "-amount,note", "status,-created_at"] {
            check_walks(&shop, &format!("sort={sort}"), 2).await;
        }
    }
}

#[tokio::test]
async fn std008_r5_the_default_order_is_oldest_first_whatever_is_updated() {
    for store in stores().await {
        let shop = shop::on(store).await;
        let orders = orders_with(&shop, "amount", json!([3, 1, 2])).await;
        shop.patch(&orders[0]).merge(json!({ "note": "moved on disk" })).await.expect(200);
        assert_eq!(amounts(&shop, "").await, json!([3, 1, 2]));
    }
}

#[tokio::test]
async fn nulls_come_last_ascending_and_first_descending() {
    for store in stores().await {
        let shop = shop::on(store).await;
        orders_with(&shop, "note", json!([null, "b", null, "a"])).await;
        for (sort, notes) in
            [("note", json!(["a", "b", null, null])), ("-note", json!([null, null, "b", "a"]))]
        {
            assert_eq!(column(&shop, format!("{ORDERS}?sort={sort}"), "note").await, notes);
        }
        for sort in
            ["note", "-note", "note,-amount", "-note,amount", "due_at,-note", "-due_at,note"]
        {
            check_walks(&shop, &format!("sort={sort}"), 1).await;
        }
    }
}

#[tokio::test]
async fn text_and_enums_sort_by_the_bytes_of_their_wire_form() {
    for store in stores().await {
        let shop = shop::on(store).await;
        let sorted = json!(["", "ACME", "Z", "a b", "a_z", "ab", "acme", "é", "\u{ff5e}", "🦀"]);
        orders_with(&shop, "note", sorted.as_array().unwrap().iter().rev().cloned().collect())
            .await;
        assert_eq!(column(&shop, format!("{ORDERS}?sort=note"), "note").await, sorted);
        check_walks(&shop, "sort=note", 1).await;

        orders_with(&shop, "status", json!(["paid", "cancelled"])).await;
        let statuses = column(&shop, format!("{ORDERS}?sort=status&limit=3"), "status").await;
        assert_eq!(statuses, json!(["cancelled", "paid", "unpaid"]));
    }
}

#[tokio::test]
async fn timestamps_within_one_millisecond_keep_their_order() {
    for store in stores().await {
        let shop = shop::on(store).await;
        let instants = ["00.000300Z", "00.000100999Z", "00Z", "00.0002+00:00"];
        let instants = instants.iter().map(|end| format!("2026-03-01T00:00:{end}")).collect();
        orders_with(&shop, "due_at", instants).await;
        assert_eq!(amounts(&shop, "sort=due_at").await, json!([2, 1, 3, 0]));
        check_walks(&shop, "sort=due_at", 1).await;
        check_walks(&shop, "sort=-created_at", 1).await;
    }
}

#[tokio::test]
async fn a_cursor_survives_the_deletion_of_its_row() {
    for store in stores().await {
        let shop = shop::on(store).await;
        // The longest note in the widest characters makes the longest cursor.
        let notes =
            ["a", "b", "c", "d", "e", "f"].map(|first| first.to_owned() + &"🦀".repeat(499));
        let orders = orders_with(&shop, "note", json!(notes)).await;
        for (sort, last, next) in [("", 1, json!([2, 3])), ("sort=-note", 4, json!([3, 2]))] {
            let page = shop.get(format!("{ORDERS}?limit=2&{sort}")).await;
            shop.delete(&orders[last]).await.expect(204);
            let cursor = page.string("/pagination/next_cursor");
            assert_eq!(
                amounts(&shop, &format!("limit=2&{sort}&starting_after={cursor}")).await,
                next
            );
        }
    }
}

#[tokio::test]
async fn a_damaged_or_foreign_cursor_gets_400() {
    let shop = shop::in_memory().await;
    let orders = orders_with(&shop, "amount", json!([1, 2])).await;
    let items = format!("{}/line-items", orders[0]);
    let item = create(&shop, &items, json!({})).await;
    create(&shop, &items, json!({})).await;
    let cursor = async |path: &str| shop.get(path).await.string("/pagination/next_cursor");
    let plain = cursor("/v1/orders?limit=1").await;
    let by_amount = cursor("/v1/orders?limit=1&sort=amount").await;
    let of_items = cursor(&format!("{items}?limit=1")).await;

    let mut cases = vec![
        ("/v1/orders?sort=-amount&".to_owned(), by_amount.clone()),
        ("/v1/orders?".to_owned(), by_amount),
        ("/v1/customers?".to_owned(), plain.clone()),
        (format!("{}/line-items?", orders[1]), of_items),
        (format!("{}/line-items?", orders[1]), id_in(&item).to_owned()),
    ];
    let mut damaged =
        vec![String::new(), "null".into(), id_in(NO_ORDER).into(), format!("{plain}A")];
    for place in 0..plain.len() {
        let other = if &plain[place..=place] == "A" { "B" } else { "A" };
        damaged.extend([
            plain[..place].to_owned(),
            [&plain[..place], other, &plain[place + 1..]].concat(),
        ]);
    }
    cases.extend(damaged.into_iter().map(|cursor| ("/v1/orders?".to_owned(), cursor)));
    for (target, cursor) in cases {
        for name in ["starting_after", "ending_before"] {
            shop.get(format!("{target}{name}={cursor}")).await.faults(400, &[name]);
        }
    }
}
