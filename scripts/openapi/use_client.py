"""Drives the running shop through the Python client that was generated from its document."""

import sys

from shop_client import AuthenticatedClient
from shop_client.api.orders import create_order, delete_order, get_order, list_orders, patch_order
from shop_client.models import Order, OrderCreate, OrderPage, OrderPatch, OrderView, Problem
from shop_client.types import UNSET, Unset


def all_ids(client: AuthenticatedClient) -> list[str]:
    ids: list[str] = []
    cursor: str | Unset = UNSET
    while True:
        page = list_orders.sync(client=client, limit=2, starting_after=cursor)
        assert isinstance(page, OrderPage), page
        ids += [order.id for order in page.data]
        if page.pagination.next_cursor is None:
            return ids
        cursor = page.pagination.next_cursor


def main(base_url: str, token: str) -> None:
    client = AuthenticatedClient(base_url=base_url, token=token, raise_on_unexpected_status=True)
    ids = all_ids(client)
    for number in range(3):
        created = create_order.sync(client=client, body=OrderCreate(note=f"order {number}"))
        assert isinstance(created, Order) and created.note == f"order {number}", created
        ids.append(created.id)
    assert all_ids(client) == ids

    untouched = patch_order.sync(ids[-1], client=client, body=OrderPatch())
    assert isinstance(untouched, Order) and untouched.note == "order 2", untouched
    patch_order.sync(ids[-1], client=client, body=OrderPatch(note=None))
    cleared = get_order.sync(ids[-1], client=client)
    assert isinstance(cleared, OrderView) and cleared.note is None, cleared

    assert delete_order.sync_detailed(ids[-1], client=client).status_code == 204
    gone = get_order.sync(ids[-1], client=client)
    assert isinstance(gone, Problem) and gone.error_code == "RESOURCE_NOT_FOUND", gone


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2])
