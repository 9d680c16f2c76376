//! INTG-STD-008 R-10: credentials, scopes and row policies.

use restwright::Access;

use crate::support::schema::Document;
use crate::support::tenants::{self, Callers, PROJECTS, Project, TICKETS};
use crate::support::*;

const NO_PROJECT: &str = "/v1/projects/prj_0000000000000000000000";

async fn project(caller: &Client, code: &str) -> String {
    create(caller, PROJECTS, json!({ "code": code })).await
}

/// A project, a task, a comment and a ticket, as a function from a path's template to its path.
async fn populate(caller: &Client, project: Value) -> impl Fn(&str) -> String + use<> {
    let project = create(caller, PROJECTS, project).await;
    let task = create(caller, format!("{project}/tasks"), json!({})).await;
    let comment = create(caller, format!("{task}/comments"), json!({})).await;
    let ticket = create(caller, TICKETS, json!({})).await;
    let paths = [
        ("{project_id}", project),
        ("{task_id}", task),
        ("{comment_id}", comment),
        ("{ticket_id}", ticket),
    ];
    move |template| {
        paths
            .iter()
            .fold(template.to_owned(), |path, (name, found)| path.replace(name, id_in(found)))
    }
}

async fn attempt(caller: &Client, method: &str, path: String) -> Reply {
    let request = caller.request(method, &path);
    match method {
        "GET" | "DELETE" => request.await,
        "PATCH" => request.merge(json!({})).await,
        _ if path.ends_with(":bulk-delete") => request.json(json!({ "ids": [] })).await,
        _ if path.contains(":bulk-") => request.json(json!({ "data": [{}] })).await,
        _ => request.json(json!({})).await,
    }
}

#[tokio::test]
async fn std008_r10_every_operation_needs_credentials_and_its_published_scope() {
    let Callers { ann, anonymous, .. } = tenants::on(memory()).await;
    let document = Document::served_by(&anonymous).await;
    let mut operations = document.operations();
    operations.sort_by_key(|(method, path, _)| (method == "DELETE", std::cmp::Reverse(path.len())));
    let path = populate(&ann, json!({ "code": "a" })).await;
    assert_eq!(operations.len(), 32);
    for (method, template, operation) in operations {
        for stranger in [&anonymous, &anonymous.with_bearer("garbage")] {
            let refused = attempt(stranger, &method, path(template)).await.problem(401);
            assert!(refused.header("www-authenticate").unwrap().starts_with("Bearer"));
            document.check_reply(&method, template, &refused);
        }
        let segment =
            template.split(':').next().unwrap().rsplit('/').find(|part| !part.starts_with('{'));
        let scope =
            format!("{}:{}", segment.unwrap(), if method == "GET" { "read" } else { "write" });
        assert_eq!(operation["security"], json!([{ "auth": [scope] }]), "{method} {template}");

        let outsider = anonymous.with_bearer("ann@acme,other:read");
        let refused =
            attempt(&outsider, &method, path(template)).await.refused(403, "AUTH_SCOPE_MISSING");
        let absent =
            attempt(&outsider, &method, template.replace(['{', '}'], "")).await.problem(403);
        assert_eq!(refused.saying(&scope).essence(), absent.essence());

        let reply =
            attempt(&anonymous.with_bearer(&format!("ann@acme,{scope}")), &method, path(template))
                .await;
        assert!(reply.status < 300 || reply.status == 422, "{reply:?}");
        document.check_reply(&method, template, &reply);
    }
}

#[tokio::test]
async fn a_scope_can_be_renamed_and_expansion_needs_that_of_its_target() {
    let api = tenants::api().scope::<Project>(Access::Delete, "danger");
    let Callers { ann, anonymous, .. } = Callers::of(serve(api, memory()).await);
    let with = |scopes| anonymous.with_bearer(&format!("ann@acme,{scopes}"));
    with("tickets:read").get("/v1/tickets?expand=project").await.problem(403);
    with("tickets:read,projects:read").get("/v1/tickets?expand=project").await.expect(200);

    let project = project(&ann, "a").await;
    with("projects:write").delete(&project).await.problem(403);
    with("projects:write")
        .post("/v1/projects:bulk-delete")
        .json(json!({ "ids": [] }))
        .await
        .problem(403);
    with("danger").delete(&project).await.expect(204);
}

#[tokio::test]
async fn std008_r10_a_forbidden_row_and_all_below_it_look_missing() {
    for store in stores().await {
        let Callers { ann, admin, rival, anonymous } = tenants::on(store.clone()).await;
        let document = Document::served_by(&anonymous).await;
        let path = populate(&admin, json!({ "code": "a", "secret": true })).await;
        let tables = tenants::api().tables().unwrap();
        let everything = async || {
            let mut rows = Vec::new();
            for table in &tables {
                rows.push(store.rows(&table.name).await);
            }
            rows
        };
        let (before, missing) = (everything().await, ann.get(NO_PROJECT).await.essence());
        for (method, template, _) in document.operations() {
            for (outsider, hidden) in [(&rival, "{"), (&ann, "{project_id}")] {
                if template.contains(hidden) {
                    assert_eq!(
                        attempt(outsider, &method, path(template)).await.problem(404).essence(),
                        missing
                    );
                }
            }
        }
        let project = path("/v1/projects/{project_id}");
        rival.get(&project).header("if-none-match", "*").await.problem(404);
        rival.delete(&project).header("if-match", "\"stale\"").await.problem(404);

        // Nor does a parent of one's own lead to another's children.
        let own = self::project(&rival, "b").await;
        rival.get(own.clone() + &path("/tasks/{task_id}")).await.problem(404);
        rival.get(own.clone() + &path("/tasks/{task_id}/comments")).await.problem(404);
        rival.delete(own).await.expect(204);
        assert_eq!(everything().await, before);
    }
}

#[tokio::test]
async fn std008_r10_policies_apply_before_pagination_and_to_totals_and_anchors() {
    for store in stores().await {
        let Callers { ann, admin, rival, .. } = tenants::on(store).await;
        let foreign = project(&rival, "a").await;
        project(&ann, "b").await;
        let secret = create(&admin, PROJECTS, json!({ "code": "c", "secret": true })).await;
        project(&ann, "d").await;
        project(&rival, "e").await;

        let page = ann.get("/v1/projects?limit=2&include_total=true").await;
        assert_eq!(page.pluck("/data", "code"), json!(["b", "d"]));
        assert_eq!(
            page["pagination"],
            json!({ "has_more": false, "next_cursor": null, "total_count": 2 })
        );
        assert_eq!(column(&ann, "/v1/projects?code_ne=b", "code").await, json!(["d"]));
        assert_eq!(count(&admin, PROJECTS).await, 3);

        let after =
            async |path: &str| ann.get(format!("{PROJECTS}?starting_after={}", id_in(path))).await;
        let unknown = after(NO_PROJECT).await.problem(400).essence();
        assert_eq!(
            [after(&foreign).await.essence(), after(&secret).await.essence()],
            [unknown.clone(), unknown]
        );
        let cursor = rival.get("/v1/projects?limit=1").await.string("/pagination/next_cursor");
        assert_eq!(after(&cursor).await.pluck("/data", "code"), json!(["b", "d"]));
    }
}

#[tokio::test]
async fn a_reference_to_a_forbidden_row_is_one_to_a_missing_row() {
    for store in stores().await {
        let Callers { ann, rival, .. } = tenants::on(store).await;
        let (own, foreign) = (project(&ann, "a").await, project(&rival, "a").await);
        let foreign_task = create(&rival, format!("{foreign}/tasks"), json!({})).await;
        let ticket = create(&ann, TICKETS, json!({})).await;
        let body = |project, task| json!({ "project_id": id_in(project), "task_id": id_in(task), "related_ids": [id_in(&own), id_in(project)] });
        let missing = ann.post(TICKETS).json(body(NO_PROJECT, "tsk_0000000000000000000000")).await;
        let missing = missing.faults(422, &["/project_id", "/task_id", "/related_ids/1"]).essence();
        let forbidden = body(&foreign, &foreign_task);
        assert_eq!(ann.post(TICKETS).json(&forbidden).await.essence(), missing);
        assert_eq!(ann.patch(ticket).merge(&forbidden).await.essence(), missing);
    }
}

#[tokio::test]
async fn expansion_shows_only_what_the_caller_may_see() {
    for store in stores().await {
        let Callers { ann, admin, .. } = tenants::on(store).await;
        let path = populate(&admin, json!({ "code": "a", "secret": true })).await;
        let ticket = path("/v1/tickets/{ticket_id}");
        let references =
            json!({ "project_id": path("{project_id}"), "task_id": path("{task_id}") });
        admin.patch(&ticket).merge(references).await.expect(200);

        let expanded = admin.get(format!("{ticket}?expand=project,task")).await;
        assert_eq!(
            [&expanded["project"]["id"], &expanded["task"]["id"]],
            [&path("{project_id}"), &path("{task_id}")]
        );
        let hidden = ann.get("/v1/tickets?expand=project,task").await.expect(200);
        assert_eq!(
            json!([hidden.pluck("/data", "project"), hidden.pluck("/data", "task")]),
            json!([[null], [null]])
        );
        ann.put(&ticket).json(ann.get(&ticket).await.json).await.expect(200);
    }
}

#[tokio::test]
async fn a_write_cannot_move_a_row_out_of_the_callers_reach() {
    for store in stores().await {
        let Callers { ann, rival, .. } = tenants::on(store).await;
        let project = project(&ann, "a").await;
        let hide = json!({ "code": "b", "secret": true });
        for request in [
            ann.post(PROJECTS).json(&hide),
            ann.put(&project).json(&hide),
            ann.patch(&project).merge(&hide),
        ] {
            request.await.refused(403, "AUTH_WRITE_OUT_OF_REACH");
        }
        let give_away = json!({ "code": "a", "tenant": "globex" });
        ann.post(PROJECTS).json(&give_away).await.faults(422, &["/tenant"]);
        assert_eq!(ann.put(&project).json(&give_away).await["tenant"], "acme");
        assert_eq!(ann.patch(&project).merge(&give_away).await["tenant"], "acme");
        assert_eq!(
            (column(&ann, PROJECTS, "code").await, count(&rival, PROJECTS).await),
            (json!(["a"]), 0)
        );
    }
}

#[tokio::test]
async fn unique_can_be_per_tenant_or_per_parent() {
    for store in stores().await {
        let Callers { ann, admin, rival, .. } = tenants::on(store).await;
        let projects = [project(&ann, "a").await, project(&ann, "b").await];
        project(&rival, "a").await;
        admin.post(PROJECTS).json(json!({ "code": "a" })).await.faults(409, &["/code"]);
        for project in projects {
            let post = ann.post(format!("{project}/tasks")).json(json!({ "title": "Plan" }));
            post.clone().await.expect(201);
            post.await.faults(409, &["/title"]);
        }
    }
}

#[tokio::test]
async fn bulk_and_batch_requests_reach_no_other_tenant() {
    for store in stores().await {
        let Callers { ann, rival, anonymous, .. } =
            Callers::of(serve(tenants::api().batch(), store).await);
        let (own, foreign) = (project(&ann, "a").await, project(&rival, "a").await);
        let ids = [id_in(&foreign), id_in(&own), id_in(NO_PROJECT)];
        let parts = [&foreign, &own, TICKETS].map(|path| json!({ "method": "GET", "path": path, "headers": { "authorization": "Bearer ann@globex" } }));
        let batch = json!({ "requests": parts });
        anonymous.post("/v1/batch").json(&batch).await.problem(401);
        anonymous
            .with_bearer("ann@acme,projects:read")
            .post("/v1/batch")
            .json(&batch)
            .await
            .problem(403);
        let reader = anonymous.with_bearer("ann@acme,batch:write,projects:read");
        assert_eq!(
            reader.post("/v1/batch").json(&batch).await.pluck("/results", "status"),
            json!([404, 200, 403])
        );

        let data = ids.map(|id| json!({ "id": id, "code": "z" }));
        let updated = ann.post("/v1/projects:bulk-update").json(json!({ "data": data })).await;
        assert_eq!(updated.pluck("/results", "status"), json!([404, 200, 404]));
        let deleted = ann.post("/v1/projects:bulk-delete").json(json!({ "ids": ids })).await;
        assert_eq!(deleted.pluck("/results", "status"), json!([404, 204, 404]));
        assert_eq!(column(&rival, PROJECTS, "code").await, json!(["a"]));
    }
}
