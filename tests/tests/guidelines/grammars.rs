//! Seeded properties of the RSQL and `fields` parsers.

use fastrand::Rng;

use crate::store::*;

const NOTES: [&str; 6] = ["a", "a b", "it's", "x;y,(z)", "\"é\"\\", "or"];

fn space(rng: &mut Rng) -> &'static str {
    ["", "", " ", "  "][rng.usize(..4)]
}

/// An expression, and which of the rows it holds for. Row `n` has the amount `n` and note `n`.
fn expression(rng: &mut Rng, depth: u8) -> (String, Vec<bool>) {
    let (row, gap) = (rng.usize(..NOTES.len()), space(rng));
    let rows = |holds: &dyn Fn(usize) -> bool| (0..NOTES.len()).map(holds).collect();
    let quote = ['"', '\''][rng.usize(..2)];
    let note = NOTES[row].replace('\\', r"\\").replace(quote, &format!("\\{quote}"));
    match rng.u8(..if depth == 0 { 4 } else { 8 }) {
        0 => (format!("amount{gap}=gt={gap}{row}"), rows(&|it| it > row)),
        1 => (format!("amount=out={gap}({row}{gap},{gap}0)"), rows(&|it| it != row && it != 0)),
        2 => (format!("note{gap}=={gap}{quote}{note}{quote}"), rows(&|it| it == row)),
        3 => (format!("note!={quote}{note}{quote}"), rows(&|it| it != row)),
        _ => {
            let [(a, in_a), (b, in_b), (c, in_c)] = [(); 3].map(|()| expression(rng, depth - 1));
            let (and, or) = [(";", ","), (" and ", " or ")][rng.usize(..2)];
            (
                format!("({gap}{a}{or}{b}{gap}{and}{c})"),
                rows(&|it| in_a[it] || in_b[it] && in_c[it]),
            )
        }
    }
}

#[tokio::test]
async fn rsql_means_what_it_says() {
    let (client, mut rng) = (serve(tui::api()).await, Rng::with_seed(7));
    for (amount, note) in NOTES.iter().enumerate() {
        client.post("/orders").json(json!({ "amount": amount, "note": note })).await.expect(201);
    }
    for _ in 0..400 {
        let (text, holds) = expression(&mut rng, 3);
        let page = client.get(format!("/orders?filters={}", encode(&text))).await.expect(200);
        let expected: Vec<_> = (0..NOTES.len()).filter(|&row| holds[row]).collect();
        assert_eq!(page.pluck("/items", "amount"), json!(expected), "{text}");
    }
}

/// Some members of a value, as a list of names and as the value that they leave.
fn selection(rng: &mut Rng, value: &Value) -> (String, Value) {
    let mut members: Vec<_> = value.as_object().unwrap().iter().collect();
    rng.shuffle(&mut members);
    members.truncate(rng.usize(1..=members.len()));
    let (mut names, mut chosen) = (Vec::new(), json!({}));
    for (name, member) in members {
        let (gap, object) = (space(rng), member.get(0).unwrap_or(member));
        if object.is_object() && rng.bool() {
            let (inner, part) = selection(rng, object);
            let is_dotted = !inner.contains(',') && rng.bool();
            names.push(if is_dotted {
                format!("{name}.{inner}")
            } else {
                format!("{name}{gap}({inner}{gap})")
            });
            chosen[name] = if member.is_array() { json!([part]) } else { part };
        } else {
            names.push(format!("{gap}{name}"));
            chosen[name] = member.clone();
        }
    }
    (names.join(","), chosen)
}

#[tokio::test]
async fn fields_show_what_they_name() {
    let mut rng = Rng::with_seed(11);
    for (api, [open, close]) in [(tui::api(), ["", ""]), (zalando::api(), ["(", ")"])] {
        let client = serve(api).await;
        let stop = json!({ "city": "c", "street": "s", "floors": [{ "level": 1, "label": "l" }] });
        let order =
            client.post("/orders").json(json!({ "amount": 1, "stop": stop })).await.expect(201);
        for _ in 0..200 {
            let (names, expected) = selection(&mut rng, &order.json);
            let reply = client
                .get(format!("/orders/{}?fields={open}{}{close}", order.id(), encode(&names)))
                .await;
            assert_eq!(reply.expect(200).json, expected, "{names}");
        }
    }
}

#[tokio::test]
async fn any_text_is_understood_or_refused_at_a_position_within_it() {
    let pieces = [
        "amount", "note", "stop", "city", "items", "customer", "==", "=in=", "=isnull=", "=", "!",
        "<", "(", ")", ",", ";", ".", "*", "'", "\"", "\\", " ", " and ", "1", "true", "é",
        "\u{2003}", "😀",
    ];
    let (tui, zalando, mut rng) =
        (serve(tui::api()).await, serve(zalando::api()).await, Rng::with_seed(3));
    for (client, parameter) in
        [(&tui, "filters"), (&tui, "fields"), (&zalando, "fields"), (&zalando, "embed")]
    {
        fill(client, "/orders").await;
        for _ in 0..500 {
            let text: String =
                (0..rng.usize(..8)).map(|_| pieces[rng.usize(..pieces.len())]).collect();
            let reply = client.get(format!("/orders?{parameter}={}", encode(&text))).await;
            if reply.status != 200 {
                let refusal = reply.expect(400).text();
                let position =
                    refusal.split_once("At position ").unwrap().1.split(':').next().unwrap();
                assert!(
                    (1..=text.chars().count() + 1).contains(&position.parse().unwrap()),
                    "{text:?}: {refusal}"
                );
            }
        }
    }
}

#[tokio::test]
async fn a_deep_name_in_a_recursive_enum_costs_little() {
    #[derive(serde::Serialize, serde::Deserialize, utoipa::ToSchema)]
    #[serde(tag = "op")]
    #[schema(no_recursion)]
    enum Formula {
        Add { left: Box<Formula> },
        Subtract { left: Box<Formula> },
        Multiply { left: Box<Formula> },
        Divide { left: Box<Formula> },
        One,
    }

    #[restwright::resource(guideline = "zalando", collection = "cells")]
    struct Cell {
        id: restwright::Id<Cell>,
        formula: Formula,
    }

    let client =
        serve(restwright::Api::new("Sheet", "1", restwright::resources![Cell]).auth(Gateway)).await;
    client.get(format!("/cells?fields=formula{}", ".left".repeat(15))).await.expect(200);
    client.get("/cells?fields=formula.left.right").await.expect(400);
}
