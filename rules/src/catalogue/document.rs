//! Rules that only a hand-written OpenAPI document can break.

rules! { Linter: }
