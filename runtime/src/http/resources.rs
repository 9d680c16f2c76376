//! List, get, create, replace, patch and delete.

use axum::extract::Request;
use axum::http::StatusCode;
use axum::http::header::LOCATION;
use axum::response::Response;

use super::{Call, Reply, Takes, actions, body, conditional, dispatch, routes};
use crate::api::Blueprint;
use crate::engine::{ListRequest, Session};
use crate::model::{Model, View, Write, id_of};
use crate::store::{Lock, Row, Value};
use crate::{Access, Problem, auth};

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
    let listing = session.list(model, call.ids, request).await?;
    let renderer = session.renderer(model, view, &listing.rows).await?;
    conditional::read(call.headers, session.api().site.dialect.encode_page(&listing, &renderer))
}

pub(super) async fn get(
    session: &Session,
    model: &Model,
    call: Call<'_>,
) -> Result<Reply, Problem> {
    let view = session.api().site.dialect.decode_view(session.api(), model, &call)?;
    authorize_view(session, model, &view)?;
    let row = [session.find(model, call.ids, Lock::None).await?];
    let body = session.renderer(model, &view, &row).await?.to_bytes(&row[0]);
    let mut reply = Reply::json(StatusCode::OK, body);
    if session.api().operations == Some(model.index) {
        reply = actions::with_polling_advice(reply, &row[0]);
    }
    conditional::read(call.headers, reply)
}

/// Expanding a relation is reading it.
fn authorize_view(session: &Session, model: &Model, view: &View) -> Result<(), Problem> {
    let api = session.api();
    let mut related = view.expand.iter().filter_map(|&field| model.fields[field].related());
    related.try_for_each(|related| {
        auth::require_scope(&*session.principal, &api.scope(&api.models[related], Access::Read))
    })
}

pub(super) async fn create(
    session: &Session,
    model: &Model,
    call: Call<'_>,
) -> Result<Reply, Problem> {
    let (mut row, mut faults) = (session.blank(model, call.ids).await?, session.faults());
    model.apply(&mut row, call.body.cloned().unwrap_or_default(), Write::Create, &mut faults);
    let row = session.create(model, row, faults).await?;
    let location = routes::location(session.api(), model, call.prefix, call.ids, id_of(&row));
    Ok(item(session.api(), model, StatusCode::CREATED, &row).with_header(LOCATION, location))
}

pub(super) async fn update(
    session: &Session,
    model: &Model,
    write: Write,
    call: Call<'_>,
) -> Result<Reply, Problem> {
    let update = |session: Session| async move {
        let old = lock(&session, model, call).await?;
        let (mut new, mut faults) = (old.clone(), session.faults());
        model.apply(&mut new, call.body.cloned().unwrap_or_default(), write, &mut faults);
        session.save(model, old, new, faults).await
    };
    let row = session.atomically(update).await?;
    Ok(item(session.api(), model, StatusCode::OK, &row))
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
    let body = body::read(body, &request.headers, Takes::Nothing, &api.limits).await?;
    let (prefix, query) = (dispatch::prefix(&request), request.uri.query().unwrap_or_default());
    let call = Call {
        ids: &parents,
        prefix,
        query,
        headers: &request.headers,
        body: body.as_ref(),
        correlation_id: "",
    };
    let (mut asked, view) = api.site.dialect.decode_list(api, model, &call)?;
    asked.filter = base.filter.and(asked.filter);
    if asked.sort.is_empty() {
        asked.sort = base.sort;
    }
    Ok(page(session, model, &asked, &view, call).await?.into_response(api))
}
