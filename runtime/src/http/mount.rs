//! The route table as an axum router that leaves room for the application's own routes.

use std::collections::BTreeSet;
use std::convert::Infallible;
use std::sync::Arc;
use std::task::{Context, Poll};

use axum::Router;
use axum::extract::Request;
use axum::response::Response;
use axum::routing::any_service;

use super::routes::template;
use super::{Segment, dispatch};
use crate::BoxFuture;
use crate::service::Core;

pub(crate) fn router<S: Clone + Send + Sync + 'static>(core: &Arc<Core>) -> Router<S> {
    let api = &core.api;
    let (site, mut paths) = (&api.site, BTreeSet::new());
    for route in &api.routes.all {
        // Routers that share a path cannot be merged, so later majors serve those as a fallback.
        let has_twin =
            |base| api.routes.find(&format!("/{base}{}", route.template), site.conventions).is_ok();
        if site.major > 1 && site.base().is_some_and(has_twin) {
            continue;
        }
        let path = match route.segments.last() {
            // A verb after an id reaches us as a part of that id.
            Some(Segment::Id { .. }) => template(&route.segments),
            _ => route.template.clone(),
        };
        // The guideline says what a trailing slash gets, whatever the application's fallback does.
        paths.insert(format!("{path}/"));
        paths.insert(path);
    }
    // A layer on the empty router replaces its fallback, which to axum is still the default one:
    // it yields to the fallback of any router that this is merged with.
    let service = Dispatch(core.clone());
    let fallback = service.clone();
    let router = Router::new().layer(tower_layer::layer_fn(move |_| fallback.clone()));
    // `any` is a path's last resort in the same way, so the application can add methods to it.
    paths.iter().fold(router, |router, path| router.route(path, any_service(service.clone())))
}

#[derive(Clone)]
struct Dispatch(Arc<Core>);

impl tower_service::Service<Request> for Dispatch {
    type Response = Response;
    type Error = Infallible;
    type Future = BoxFuture<'static, Result<Response, Infallible>>;

    fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), Infallible>> {
        Poll::Ready(Ok(()))
    }

    fn call(&mut self, request: Request) -> Self::Future {
        let core = self.0.clone();
        Box::pin(async move { Ok(dispatch::handle(&core, request).await) })
    }
}
