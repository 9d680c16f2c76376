//! Rules on methods, parameters and successful responses.

use restwright_rules::catalogue::document::{
    BODY_FORBIDDEN, CREATE_STATUS, OFFSET_PAGING, OPERATION_LOCATION, PARAMETER_CASE,
    PATCH_MEDIA_TYPE, PUT_IDEMPOTENT, SEQUENTIAL_ID, SINGLETON_METHODS, VERSION_HEADER,
};
use restwright_rules::catalogue::{FIELD_CASE, NO_EXPANSION, PERSONAL_DATA};
use restwright_rules::naming::{Case, FILTER_SUFFIXES, OFFSET_PARAMETERS};
use restwright_rules::words::is_personal;
use restwright_rules::{Guideline, Rule};

use super::paths::wrong_case;
use super::route::{Role, Route};
use super::{Linter, has_header};
use crate::document::Node;
use crate::error::Result;
use crate::openapi::{Operation, Parameter, Shape, essence, schema_of};

const MERGE_PATCH: &str = "application/merge-patch+json";

/// Offset paging under other names than the guideline's own three.
const PAGE_NUMBERS: [&str; 4] = ["page_number", "page_num", "page_no", "page_index"];

impl<'a> Linter<'a> {
    pub(super) fn operation(&mut self, route: &Route<'a>, operation: Operation<'a>) -> Result<()> {
        let parameters = operation.parameters();
        for &parameter in &parameters {
            self.budget.spend(1 + parameter.name.len(), parameter.node)?;
            match parameter.place {
                "path" => self.id_parameter(route, operation, parameter)?,
                "query" => self.query_parameter(operation, parameter)?,
                _ => {}
            }
        }
        let (at, users, title) = (operation.node, &operation.scope(), operation.title());
        if !parameters.iter().any(|parameter| {
            parameter.place == "header" && parameter.name.eq_ignore_ascii_case("Accept-Version")
        }) {
            self.report(
                VERSION_HEADER,
                at,
                users,
                format!("`{title}` does not take `Accept-Version`"),
            )?;
        }
        match (operation.method, route.role()) {
            ("post", Some(Role::Collection)) => self.create(operation)?,
            ("post" | "delete", Some(Role::Singleton)) => {
                self.report(
                    SINGLETON_METHODS,
                    at,
                    users,
                    format!("`{title}` is on a singleton; use PUT or PATCH"),
                )?;
            }
            ("put", Some(Role::Collection))
                if route.has_members || route.item.operation("post").is_some() =>
            {
                self.report(
                    PUT_IDEMPOTENT,
                    at,
                    users,
                    format!("`{title}` names no single resource to replace"),
                )?;
            }
            ("get", Some(Role::Id)) => self.id_field(operation)?,
            _ => {}
        }
        for (_, written) in operation.responses().filter(|&(status, _)| status == "202") {
            if written.resolve().is_some_and(|response| !has_header(response, "Operation-Location"))
            {
                self.report(
                    OPERATION_LOCATION,
                    written,
                    users,
                    "response 202 has no `Operation-Location` header".to_owned(),
                )?;
            }
        }
        operation.request_body().map_or(Ok(()), |body| self.body(operation, body))
    }

    fn body(&mut self, operation: Operation<'a>, body: Node<'a>) -> Result<()> {
        let users = &operation.scope();
        if matches!(
            (operation.method, self.guideline),
            ("get" | "head", _) | ("delete", Guideline::Precepts)
        ) {
            return self.report(
                BODY_FORBIDDEN,
                body,
                users,
                format!("`{}` takes a request body", operation.title()),
            );
        }
        for (name, media) in body.resolve().into_iter().flat_map(|body| body.members_of("content"))
        {
            self.budget.spend(1, media)?;
            match operation.method {
                "put" if essence(name).ends_with("-patch+json") => {
                    self.report(
                        PUT_IDEMPOTENT,
                        media,
                        users,
                        format!("PUT takes the patch format `{name}`; use PATCH"),
                    )?;
                }
                "patch" if essence(name) != MERGE_PATCH => {
                    self.report(
                        PATCH_MEDIA_TYPE,
                        media,
                        users,
                        format!("PATCH takes `{name}`; write `{MERGE_PATCH}`"),
                    )?;
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn create(&mut self, operation: Operation<'a>) -> Result<()> {
        let response = |wanted| {
            operation.responses().find_map(|(status, node)| (status == wanted).then_some(node))
        };
        let (users, title) = (&operation.scope(), operation.title());
        let is_bulk = self.guideline == Guideline::Zalando && response("207").is_some();
        match response("201") {
            Some(created)
                if created.resolve().is_some_and(|created| !has_header(created, "Location")) =>
            {
                self.report(
                    CREATE_STATUS,
                    created,
                    users,
                    format!("response 201 of `{title}` has no `Location` header"),
                )
            }
            None if response("202").is_none() && !is_bulk => self.report(
                CREATE_STATUS,
                operation.node,
                users,
                format!("`{title}` does not answer 201"),
            ),
            _ => Ok(()),
        }
    }

    fn id_parameter(
        &mut self,
        route: &Route<'a>,
        operation: Operation<'a>,
        parameter: Parameter<'a>,
    ) -> Result<()> {
        let Some(schema) = self.schema(schema_of(parameter.node).as_slice())? else {
            return Ok(());
        };
        let users = [route.items_from(0), vec![operation.node, parameter.written]].concat();
        let name = parameter.name;
        if schema.shapes.iter().any(is_numeric) {
            self.report(
                SEQUENTIAL_ID,
                parameter.node,
                &users,
                format!("`{{{name}}}` is a number; use a random string"),
            )?;
        }
        // A name that gives it away is reported with the path.
        if schema.shapes.iter().any(is_email) && !is_personal(name) {
            self.report(
                PERSONAL_DATA,
                parameter.node,
                &users,
                format!("`{{{name}}}` is an email address; use an id"),
            )?;
        }
        Ok(())
    }

    fn id_field(&mut self, operation: Operation<'a>) -> Result<()> {
        for (_, schema) in self.success_bodies(operation)? {
            for nodes in
                schema.shapes.iter().filter_map(|shape| shape.properties().swap_remove("id"))
            {
                if self.schema(&nodes)?.is_some_and(|id| id.shapes.iter().any(is_numeric)) {
                    self.report(
                        SEQUENTIAL_ID,
                        nodes[0],
                        &operation.scope(),
                        "`id` is a number; use a random string".to_owned(),
                    )?;
                }
            }
        }
        Ok(())
    }

    fn query_parameter(
        &mut self,
        operation: Operation<'a>,
        parameter: Parameter<'a>,
    ) -> Result<()> {
        let Parameter { name, node, written, .. } = parameter;
        let users = &[operation.node, operation.item.node, written];
        let snake = Case::Snake.apply(name);
        if !Case::Snake.fits(name) {
            // Filters are named after fields, so what relaxes the fields' case relaxes theirs.
            let is_set = |rule: &Rule| self.config.severities.contains_key(rule.name);
            let follows_fields = is_set(FIELD_CASE) && !is_set(PARAMETER_CASE)
                || users.iter().any(|&user| self.waivers.encloses(FIELD_CASE, user));
            let rule = if follows_fields { FIELD_CASE } else { PARAMETER_CASE };
            self.report(rule, node, users, wrong_case(name, Case::Snake))?;
        }
        let pages_by_number = PAGE_NUMBERS.contains(&&*snake)
            && !operation.parameters().iter().any(|parameter| parameter.name == "starting_after");
        if OFFSET_PARAMETERS.contains(&&*snake) || pages_by_number {
            self.report(
                OFFSET_PAGING,
                node,
                users,
                format!("`{name}` pages by offset; use `starting_after`"),
            )?;
        }
        if matches!(name, "expand" | "embed") {
            self.report(NO_EXPANSION, node, users, format!("`{name}` inlines related resources"))?;
        }
        let field =
            FILTER_SUFFIXES.iter().find_map(|suffix| snake.strip_suffix(suffix)).unwrap_or(&snake);
        let schema = self.schema(schema_of(node).as_slice())?;
        if is_personal(field) || schema.is_some_and(|schema| schema.shapes.iter().any(is_email)) {
            self.report(
                PERSONAL_DATA,
                node,
                users,
                format!("`{name}` puts personal data into the URL"),
            )?;
        }
        Ok(())
    }
}

fn is_numeric(shape: &Shape<'_>) -> bool {
    // Nothing but digit classes, counts and anchors: `^[1-9]\d{0,9}$`.
    let is_digits = |pattern: &str| {
        let is_class_or_count = |c: char| c.is_ascii_digit() || "^$[-]{,}+*".contains(c);
        let classes = pattern.replace(r"\d", "[0-9]");
        classes.contains("[0-9]")
            && classes.chars().all(is_class_or_count)
            && !classes.replace("0-9", "").replace("1-9", "").contains('-')
            && !classes.contains("[^")
    };
    shape.types().is_some_and(|types| types.contains(&"integer") || types.contains(&"number"))
        || shape.all("format").any(|format| matches!(format.text(), Some("int32" | "int64")))
        || shape.all("pattern").filter_map(Node::text).any(is_digits)
}

fn is_email(shape: &Shape<'_>) -> bool {
    shape.all("format").any(|format| matches!(format.text(), Some("email" | "idn-email")))
}
