//! List, aggregate, get, create, replace, patch and delete.

use axum::extract::Request;
use axum::http::header::{CONTENT_LOCATION, ETAG, LOCATION};
use axum::http::{Method, StatusCode};
use axum::response::Response;

use super::{Call, Reply, Takes, actions, body, conditional, routes};
use crate::api::Blueprint;
use crate::engine::{ListRequest, Session};
use crate::guideline::{Found, Parameters};
use crate::model::{Model, View, Write, id_of};
use crate::store::{Lock, Row, Value};
use crate::{Access, Problem};

pub(super) async fn list(
    session: &Session,
    model: &Model,
    call: Call<'_>,
) -> Result<Reply, Problem> {
    let (request, view) = session.api().site.dialect.decode_list(session.api(), model, &call)?;
    page(session, model, &request, &view, call).await
}

async fn page(
    session: &Session,
    model: &Model,
    request: &ListRequest,
    view: &View,
    call: Call<'_>,
) -> Result<Reply, Problem> {
    authorize_view(session, model, view)?;
    let listing = &session.list(model, call.ids, request).await?;
    let renderer = &session.renderer(model, view, &listing.rows).await?;
    let site = &session.api().site;
    let reply = site.dialect.encode_page(&Found { site, call: &call, request, listing, renderer });
    match site.conventions.query_segment {
        // No cache keeps the answer to a POST.
        Some(_) => Ok(reply),
        None => conditional::read(call.headers, reply),
    }
}

pub(super) async fn aggregate(
    session: &Session,
    model: &Model,
    call: Call<'_>,
) -> Result<Reply, Problem> {
    let summary = session.api().site.dialect.decode_summary(session.api(), model, &call)?;
    let (collection, mut results) = (session.collection(model, call.ids).await?, Vec::new());
    for mut query in summary.queries {
        query.filter = collection.clone().and(query.filter);
        results.push(session.aggregate(query).await?);
    }
    Ok(Reply::json(StatusCode::OK, (summary.encode)(results)))
}

pub(super) async fn get(
    session: &Session,
    model: &Model,
    call: Call<'_>,
) -> Result<Reply, Problem> {
    let (api, view) = (session.api(), view(session, model, call)?);
    let row = [session.find(model, call.ids, Lock::None).await?];
    let body = session.renderer(model, &view, &row).await?.to_bytes(&row[0]);
    let reply = if model.descriptor.singleton {
        // However it is wrapped, it has the ETag that a write is checked against.
        let etag = conditional::etag(&body);
        api.site.dialect.encode_singleton(body).with_header(ETAG, etag)
    } else if api.operations == Some(model.index) {
        actions::with_polling_advice(Reply::json(StatusCode::OK, body), &row[0])
    } else {
        Reply::json(StatusCode::OK, body)
    };
    conditional::read(call.headers, reply)
}

fn view(session: &Session, model: &Model, call: Call<'_>) -> Result<View, Problem> {
    let api = session.api();
    let mut parameters = Parameters::new(call.query, &api.limits);
    let view = api.site.dialect.decode_view(api, model, &mut parameters);
    parameters.finish(Vec::new)?;
    authorize_view(session, model, &view).map(|()| view)
}

/// Expanding a relation is reading it.
fn authorize_view(session: &Session, model: &Model, view: &View) -> Result<(), Problem> {
    let api = session.api();
    let mut related = view.expand.iter().filter_map(|expand| model.fields[expand.field].related());
    related.try_for_each(|related| {
        session.require_scope(&api.scope(&api.models[related], Access::Read))
    })
}

pub(super) async fn create(
    session: &Session,
    model: &Model,
    call: Call<'_>,
) -> Result<Reply, Problem> {
    let view = view(session, model, call)?;
    let (mut row, mut faults) = (session.blank(model, call.ids).await?, session.faults());
    model.apply(&mut row, call.body.cloned().unwrap_or_default(), Write::Create, &mut faults);
    let row = session.create(model, row, faults).await?;
    Ok(written(session.api(), model, StatusCode::CREATED, &row, &view, call))
}

pub(super) async fn update(
    session: &Session,
    model: &Model,
    write: Write,
    call: Call<'_>,
) -> Result<Reply, Problem> {
    let view = view(session, model, call)?;
    let update = |session: Session| async move {
        let old = lock(&session, model, call).await?;
        let (mut new, mut faults) = (old.clone(), session.faults());
        model.apply(&mut new, call.body.cloned().unwrap_or_default(), write, &mut faults);
        session.save(model, old, new, faults).await
    };
    let row = session.atomically(update).await?;
    Ok(written(session.api(), model, StatusCode::OK, &row, &view, call))
}

/// It has the ETag of the whole row, which the next write needs, whatever part it shows.
fn written(
    api: &Blueprint,
    model: &Model,
    status: StatusCode,
    row: &[Value],
    view: &View,
    call: Call<'_>,
) -> Reply {
    let mut reply = item(api, model, status, row);
    if let Some(fields) = &view.fields {
        let mut renderer = api.renderer(model);
        renderer.fields = Some(fields);
        reply.body = Some(renderer.to_bytes(row).into());
    }
    let location = || routes::location(api, model, call.prefix, call.ids, id_of(row));
    if api.site.conventions.has_content_location {
        reply = reply.with_header(CONTENT_LOCATION, location());
    }
    if status == StatusCode::CREATED { reply.with_header(LOCATION, location()) } else { reply }
}

pub(super) async fn delete(
    session: &Session,
    model: &Model,
    call: Call<'_>,
) -> Result<Reply, Problem> {
    let delete = |session: Session| async move {
        session.remove(model, lock(&session, model, call).await?).await
    };
    session.atomically(delete).await.map(|()| Reply::empty(StatusCode::NO_CONTENT))
}

/// Locks the row at the call's path, and then checks the call's preconditions against it.
pub(super) async fn lock(session: &Session, model: &Model, call: Call<'_>) -> Result<Row, Problem> {
    let row = session.find(model, call.ids, Lock::Update).await?;
    conditional::write(call.headers, || session.api().renderer(model).to_bytes(&row)).map(|()| row)
}

pub(super) fn item(api: &Blueprint, model: &Model, status: StatusCode, row: &[Value]) -> Reply {
    Reply::json(status, api.renderer(model).to_bytes(row)).with_etag()
}

/// One row, for a hand-written handler.
pub(crate) fn show(api: &Blueprint, model: &Model, row: &[Value]) -> Response {
    item(api, model, StatusCode::OK, row).into_response(api)
}

/// A page of the rows that `base` selects, for a hand-written handler.
pub(crate) async fn show_page(
    session: &Session,
    model: &Model,
    base: ListRequest,
    parents: Vec<String>,
    request: Request,
) -> Result<Response, Problem> {
    let (api, (request, body)) = (session.api(), request.into_parts());
    let takes = if request.method == Method::POST { Takes::OptionalJson } else { Takes::Nothing };
    let body = body::read(body, &request.headers, takes, api).await?;
    let call = Call::new(&request, &parents, body.as_ref(), "");
    let (mut asked, view) = api.site.dialect.decode_list(api, model, &call)?;
    asked.filter = base.filter.and(asked.filter);
    if asked.sort.is_empty() {
        asked.sort = base.sort;
    }
    Ok(page(session, model, &asked, &view, call).await?.into_response(api))
}
