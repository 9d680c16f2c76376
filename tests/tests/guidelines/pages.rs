//! The document's routes, the reference page and the pages of problem types.

use restwright::MemoryStore;

use crate::store::*;

#[tokio::test]
async fn the_reference_loads_nothing_from_elsewhere() {
    let router = precepts::api().docs_page().router(MemoryStore::new()).await.unwrap();
    let client = Client::serve(axum::Router::new().nest("/shop", router)).await;
    let page = client.get("/shop/docs").await.expect(200).text();
    assert!(
        page.contains(r#"data-document="/shop/v1/openapi.json""#) && !page.contains("//"),
        "{page}"
    );
    let files: Vec<_> = page.split('"').filter(|text| text.starts_with("docs/")).collect();
    assert_eq!(files.len(), 3);
    for file in files {
        assert!(
            client
                .get(format!("/shop/{file}"))
                .await
                .expect(200)
                .header("content-type")
                .unwrap()
                .starts_with("text/")
        );
    }
    assert_eq!(client.get("/shop/v1/openapi.json").await["servers"], json!([{ "url": "/shop" }]));
    let yaml = client.get("/shop/openapi.yaml").await.expect(200);
    assert_eq!(yaml.header("content-type"), Some("application/yaml"));
    assert!(yaml.text().contains("\nservers:\n  - url: /shop\n"));
    serve(precepts::api()).await.get("/docs").await.expect(404);
}

#[tokio::test]
async fn each_problem_type_has_a_page() {
    let client = serve(precepts::api().domain("api.example.com").docs_page()).await;
    for (amount, words) in [(-1, "Status 422. The body is well-formed"), (13, "ORDER_UNLUCKY")] {
        let kind =
            client.post("/v1/orders").json(json!({ "amount": amount })).await.string("/type");
        let page =
            client.get(kind.strip_prefix("https://api.example.com").unwrap()).await.expect(200);
        assert!(page.text().contains(words), "{page:?}");
    }
    client.get("/problems/%3Cscript%3E").await.expect(404);
}

#[tokio::test]
async fn a_title_stays_text() {
    let api =
        restwright::Api::new("<b>&", "1", restwright::resources![precepts::Customer]).auth(Gateway);
    assert!(
        serve(api.docs_page())
            .await
            .get("/docs")
            .await
            .text()
            .contains("<title>&lt;b&gt;&amp;</title>")
    );
}
