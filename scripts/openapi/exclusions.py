"""What Schemathesis may not hold against an API, because no schema can express it.

Every check runs on every operation. A failure is dropped only if the reply itself gives one of
these reasons; where it lists its faults apart, for each of them.
"""

import json
import re
from typing import Any

import schemathesis
from hypothesis import strategies
from schemathesis.core.failures import AcceptedNegativeData, Failure
from schemathesis.openapi.checks import RejectedPositiveData, UnsupportedMethodResponse

VALID_BY_SCHEMA_YET_REFUSED = [
    # Which cursors and rows exist.
    r"must be an id in this collection, or an unchanged cursor",
    r"Refers to a resource that does not exist\.",
    # What the row holds now, and what was sent before.
    r"Cannot be changed\.",
    r"Must be the id in the path",
    r"The Idempotency-Key was already used with another body\.",
    # OpenAPI cannot relate one parameter to another, nor JSON Schema one value to another.
    r"Cannot be combined with `(starting_after|cursor)`\.",
    r"Must be at most the price\.",
    # RSQL and nested `fields` are recursive grammars, which no pattern describes.
    r"At position \d+: ",
    # The range of a number that an OpenREST filter spells as a string.
    r"/(value|from|to): Must be (an integer|at most|at least)",
    # A sum over a whole tree.
    r"(Is beyond|Exceeds) the limit of \d+ (terms|levels|aggregations)",
]
# Whether the object that a merge patch goes into exists, or is null and so lacks its members.
MISSING_AFTER_MERGE = r"Is required\."
CURSORS = ("starting_after", "ending_before", "cursor", "start")

# Formats that Schemathesis does not know.
for format_name, samples in {
    "iso-3166-alpha-2": ["ES", "GB"],
    "rsql": ["stars=ge=4;(city==Palma,country_code=isnull=true)", "bed_count=in=(1,2)"],
    "selection": ["id", "*", "(id)", "(title,size(width))", "!(title)", "(brand(title))"],
}.items():
    schemathesis.openapi.format(format_name, strategies.sampled_from(samples))


def messages(body: dict[str, Any]) -> list[str]:
    faults = [fault["message"] for fault in body.get("errors", [])]
    return faults or [body.get("message") or body.get("error_description") or ""]


@schemathesis.hook
def filter_failure(
    context: schemathesis.HookContext,
    failure: Failure,
    case: schemathesis.Case[Any],
    response: schemathesis.Response,
) -> bool:
    if isinstance(failure, UnsupportedMethodResponse):
        # TUI demands 400, not 405, for POST on an item and PATCH on a collection.
        is_misplaced = response.request.method in ("POST", "PATCH")
        return not (is_misplaced and b"-ERROR-ROUTE_METHOD_NOT_ALLOWED" in response.content)
    if not isinstance(failure, (AcceptedNegativeData, RejectedPositiveData)):
        return True
    # Which ETag is current. RFC 9110 has it checked before the body.
    if response.status_code == 412:
        return False
    body = json.loads(response.content or "{}")
    if isinstance(failure, RejectedPositiveData):
        is_patch = case.method.upper() == "PATCH"
        reasons = "|".join(VALID_BY_SCHEMA_YET_REFUSED + [MISSING_AFTER_MERGE] * is_patch)
        return not all(re.search(reasons, message) for message in messages(body))
    # A bulk request refuses a faulty item in that item's own result.
    results = body.get("results", body.get("items", [])) if "bulk-" in case.path else []
    return not any(result["status"] >= 400 for result in results)


@schemathesis.hook
def before_call(
    context: schemathesis.HookContext, case: schemathesis.Case[Any], kwargs: dict[str, Any]
) -> None:
    """An invented cursor never exists, and would keep most lists from being reached."""
    is_valid = case.meta is not None and case.meta.generation.mode.is_positive
    if is_valid and case.query:
        for name in CURSORS:
            case.query.pop(name, None)
