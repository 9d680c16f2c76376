//! Each limit: the last request within it, the first beyond it, and its setting.

use std::time::Duration;

use crate::support::shop::{self, ORDERS};
use crate::support::tenants::{self, Callers, PROJECTS};
use crate::support::*;

const POST: &str = "POST /v1/orders HTTP/1.1\r\nhost: a\r\ncontent-type: application/json\r\n";

/// The default API and a tighter one, each with its value of one limit.
async fn both(
    default: usize,
    set: fn(&mut restwright::Limits) -> &mut usize,
    tight: usize,
) -> [(Client, usize); 2] {
    let tightened = shop::api().batch().limits(|limits| *set(limits) = tight);
    [
        (serve(shop::api().batch(), memory()).await, default),
        (serve(tightened, memory()).await, tight),
    ]
}

#[tokio::test]
async fn a_body_has_at_most_1_mib() {
    for (shop, limit) in both(1 << 20, |limits| &mut limits.body_bytes, 50).await {
        let padded = |length: usize| r#"{"amount":1}"#.to_owned() + &" ".repeat(length - 12);
        shop.post(ORDERS).body("application/json", padded(limit)).await.expect(201);
        // The announcement is enough, and without one the first byte too many is.
        let announced = format!("{POST}content-length: {}\r\n\r\n", limit + 1);
        let chunked = format!(
            "{POST}transfer-encoding: chunked\r\n\r\n{:x}\r\n{}",
            limit + 1,
            padded(limit + 1)
        );
        for request in [announced, chunked] {
            shop.raw(request)
                .await
                .unwrap()
                .refused(413, "REQUEST_BODY_TOO_LARGE")
                .saying(&limit.to_string());
        }
    }
}

#[tokio::test]
async fn json_nests_at_most_64_deep() {
    for (shop, limit) in both(64, |limits| &mut limits.json_depth, 3).await {
        let post = |depth: usize| {
            let extra = "[".repeat(depth - 1) + &"]".repeat(depth - 1);
            shop.post(ORDERS).body("application/json", format!(r#"{{"amount":1,"extra":{extra}}}"#))
        };
        post(limit).await.expect(201);
        for depth in [limit + 1, 200_000] {
            post(depth).await.refused(400, "REQUEST_LIMIT_EXCEEDED").saying(&limit.to_string());
        }
    }
}

#[tokio::test]
async fn a_url_has_at_most_8_kib() {
    for (shop, limit) in both(8 << 10, |limits| &mut limits.url_bytes, 50).await {
        let get = |length: usize| shop.get(format!("{:a<length$}", "/v1/orders?note="));
        get(limit).await.expect(200);
        get(limit + 1).await.refused(414, "REQUEST_URL_TOO_LONG").saying(&limit.to_string());
    }
}

#[tokio::test]
async fn a_set_has_at_most_100_values() {
    for (shop, limit) in both(100, |limits| &mut limits.filter_values, 2).await {
        let get = |values| shop.get(format!("{ORDERS}?amount_in={}", vec!["1"; values].join(",")));
        get(limit).await.expect(200);
        get(limit + 1).await.faults(400, &["amount_in"]).saying(&limit.to_string());
    }
}

#[tokio::test]
async fn the_terms_of_a_filter_are_limited() {
    let shop = serve(shop::api().limits(|limits| limits.filter_terms = 2), memory()).await;
    shop.get("/v1/orders?amount_gt=1&amount_lt=9&limit=5").await.expect(200);
    shop.get("/v1/orders?amount_gt=1&amount_lt=9&note=a")
        .await
        .problem(400)
        .saying("2 filter terms");
}

#[tokio::test]
async fn std008_r8_a_bulk_or_batch_has_at_most_100_items_and_beyond_writes_nothing() {
    for (shop, limit) in both(100, |limits| &mut limits.bulk_items, 2).await {
        let (order, part) = (
            json!({ "amount": 1 }),
            json!({ "method": "POST", "path": ORDERS, "body": { "amount": 1 } }),
        );
        for (path, member, item, status) in
            [("/v1/orders:bulk-create", "data", order, 200), ("/v1/batch", "requests", part, 207)]
        {
            let post = |items| shop.post(path).json(json!({ member: vec![&item; items] }));
            post(limit + 1).await.refused(400, "REQUEST_LIMIT_EXCEEDED").saying(&limit.to_string());
            post(limit).await.expect(status);
        }
        assert_eq!(count(&shop, ORDERS).await, 2 * limit as u64);
    }
}

#[tokio::test]
async fn a_problem_lists_at_most_100_faults_and_counts_the_rest() {
    for (shop, limit) in both(100, |limits| &mut limits.faults, 2).await {
        let body = json!({ "amount": 1, "tags": vec![0; limit + 37] });
        let refused = shop.post(ORDERS).json(body).await.problem(422).saying("37 more");
        assert_eq!(refused["errors"].as_array().unwrap().len(), limit);
    }
}

#[tokio::test]
async fn a_long_name_does_not_make_a_long_problem() {
    let shop = shop::in_memory().await;
    let name = "é".repeat(100_000);
    let refused =
        shop.post(ORDERS).json(json!({ &name: 1, "labels": { &name: "x" } })).await.problem(422);
    assert!(refused.body.len() < 4_000, "{} bytes", refused.body.len());
}

#[tokio::test]
async fn a_body_that_stalls_gets_408() {
    assert_eq!(restwright::Limits::default().body_timeout, Duration::from_secs(30));
    let api = shop::api().limits(|limits| limits.body_timeout = Duration::from_millis(50));
    let shop = serve(api, memory()).await;
    let stalled = shop.raw(format!("{POST}content-length: 12\r\n\r\n{{\"amount\"")).await.unwrap();
    stalled.refused(408, "REQUEST_BODY_TIMEOUT").saying("50ms");
}

#[tokio::test]
async fn std009_r12_the_rate_limit_is_per_caller_and_says_when_to_retry() {
    let api = tenants::api().rate_limit(3, Duration::from_hours(3));
    let Callers { ann, admin, .. } = Callers::of(serve(api, memory()).await);
    let replies = at_once((0..8).map(|_| ann.get(PROJECTS))).await;
    let (served, refused): (Vec<_>, Vec<_>) =
        replies.into_iter().partition(|reply| reply.status == 200);
    assert_eq!(served.len(), 3);
    for reply in refused {
        let reply = reply.refused(429, "REQUEST_RATE_EXCEEDED").saying("3 requests");
        assert!((1..=3600).contains(&reply.header("retry-after").unwrap().parse().unwrap()));
    }
    admin.get(PROJECTS).await.expect(200);
}

#[tokio::test]
async fn a_public_api_is_rate_limited_too_and_lets_callers_back_in() {
    let shop = serve(shop::api().rate_limit(1, Duration::from_millis(500)), memory()).await;
    eventually(async || {
        at_once([shop.get(ORDERS), shop.get(ORDERS)]).await.iter().any(|reply| reply.status == 429)
    })
    .await;
    eventually(async || shop.get(ORDERS).await.status == 200).await;
}
