//! References within one table and between sub-resources, and policies below the top level.

use restwright::{Api, Id, field, resource, resources};

use crate::support::tenants::{Caller, Callers, Tokens};
use crate::support::*;

#[resource(collection = "boards", id_prefix = "brd")]
struct Board {
    id: Id<Board>,
    #[field(filter, expand = "template")]
    template_id: Option<Id<Board>>,
    pinned_id: Option<Id<Card>>,
}

/// Each user sees only their own.
#[resource(collection = "cards", id_prefix = "crd", parent = Board)]
struct Card {
    id: Id<Card>,
    author: String,
    blocker_id: Option<Id<Card>>,
}

#[resource(collection = "remarks", id_prefix = "rmk", parent = Card)]
struct Remark {
    id: Id<Remark>,
    board_id: Id<Board>,
    card_id: Id<Card>,
}

#[resource(singleton = "cover", parent = Card)]
struct Cover {
    #[field(unique)]
    colour: Option<String>,
    board_id: Id<Board>,
}

const BOARDS: &str = "/v1/boards";

async fn boards(store: TestStore) -> Callers {
    let api = Api::new("Boards", "1.0.0", resources![Board, Card, Remark, Cover]).auth(Tokens);
    let api = api.owned_by(field!(Card.author), |caller: &Caller| caller.user.clone());
    Callers::of(serve(api, store).await)
}

async fn card(caller: &Client, board: &str) -> String {
    create(caller, format!("{board}/cards"), json!({})).await
}

#[tokio::test]
async fn a_row_can_refer_to_its_own_collection_and_to_itself() {
    for store in stores().await {
        let ann = boards(store).await.ann;
        let template = create(&ann, BOARDS, json!({})).await;
        let reference = json!({ "template_id": id_in(&template) });
        let copy = create(&ann, BOARDS, reference.clone()).await;
        ann.patch(&template).merge(reference).await.expect(200);
        let expanded = column(
            &ann,
            format!("{BOARDS}?template_id={}&expand=template", id_in(&template)),
            "template",
        )
        .await;
        assert_eq!(expanded, json!(vec![ann.get(&template).await.json; 2]));

        ann.delete(&template).await.problem(409);
        ann.delete(copy).await.expect(204);
        ann.delete(&template).await.expect(204);
    }
}

#[tokio::test]
async fn only_references_from_outside_keep_a_parent_from_being_deleted() {
    for store in stores().await {
        let ann = boards(store).await.ann;
        let board = create(&ann, BOARDS, json!({})).await;
        let cards = [card(&ann, &board).await, card(&ann, &board).await];
        for (card, blocker) in cards.iter().zip(cards.iter().rev()) {
            ann.patch(card).merge(json!({ "blocker_id": id_in(blocker) })).await.expect(200);
        }
        let pin = json!({ "pinned_id": id_in(&cards[0]) });
        ann.patch(&board).merge(&pin).await.expect(200);
        let outsider = create(&ann, BOARDS, pin).await;

        ann.delete(&board).await.refused(409, "RESOURCE_STILL_REFERENCED");
        assert_eq!(count(&ann, format!("{board}/cards")).await, 2);
        ann.delete(outsider).await.expect(204);
        ann.delete(&board).await.expect(204);
    }
}

#[tokio::test]
async fn every_ancestors_id_comes_from_the_path() {
    for store in stores().await {
        let ann = boards(store).await.ann;
        let (board, other) =
            (create(&ann, BOARDS, json!({})).await, create(&ann, BOARDS, json!({})).await);
        let card = card(&ann, &board).await;
        let remark = ann.get(create(&ann, format!("{card}/remarks"), json!({})).await).await;
        assert_eq!([&remark["board_id"], &remark["card_id"]], [id_in(&board), id_in(&card)]);
        assert_eq!(ann.get(format!("{card}/cover")).await["board_id"], id_in(&board));
        ann.post(format!("{card}/remarks"))
            .json(json!({ "board_id": id_in(&other) }))
            .await
            .faults(422, &["/board_id"]);
    }
}

#[tokio::test]
async fn std008_r10_a_policy_in_the_middle_of_the_chain_hides_what_is_below() {
    for store in stores().await {
        let Callers { ann, admin, .. } = boards(store).await;
        let board = create(&ann, BOARDS, json!({})).await;
        let (own, foreign) = (card(&ann, &board).await, card(&admin, &board).await);
        let remark = create(&admin, format!("{foreign}/remarks"), json!({})).await;
        assert_eq!(column(&ann, format!("{board}/cards"), "author").await, json!(["ann"]));
        for hidden in
            [remark, format!("{foreign}/remarks"), format!("{foreign}/cover"), foreign.clone()]
        {
            ann.get(hidden).await.problem(404);
        }
        ann.patch(&own)
            .merge(json!({ "blocker_id": id_in(&foreign) }))
            .await
            .faults(422, &["/blocker_id"]);

        let red = json!({ "colour": "red" });
        admin.put(format!("{foreign}/cover")).json(&red).await.expect(200);
        ann.put(format!("{own}/cover")).json(&red).await.faults(409, &["/colour"]);
    }
}
