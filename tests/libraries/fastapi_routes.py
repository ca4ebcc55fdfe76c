from collections.abc import Iterator
from typing import Annotated

from fastapi import APIRouter, Depends, FastAPI, Path, Query, Request, Response

app = FastAPI()
router = APIRouter(prefix="/{shop}")


class Ledger: ...


def open_ledger(shop: str) -> Iterator[Ledger]:
    yield Ledger()


OpenLedger = Annotated[Ledger, Depends(open_ledger)]
Misnamed = Annotated[str, Depends(open_ledger)]  # classwise: ignore[injected-type]


@router.get("/books/{book_id}")
def right(ledger: OpenLedger, key: Annotated[int, Path(alias="book_id")], size: int = Query(5)) -> Response:
    return Response()


@app.get("/books/{book_id}")  # classwise: ignore[unused-path-parameter]
def renamed(number: int) -> None: ...


@app.get("/a/{key}")
def refused(
    key: list[int],  # classwise: ignore[invalid-route]
    ledger: Ledger,  # classwise: ignore[invalid-route]
    size: Annotated[int, Query(5)],  # classwise: ignore[invalid-route]
    request: Request | None = None,  # classwise: ignore[invalid-route]
) -> Ledger:  # classwise: ignore[invalid-route]
    return ledger


@app.get("/b", response_model=None)
def unchecked(ledger: Annotated[Ledger, Depends()]) -> Ledger:
    return ledger


@app.delete("/c", status_code=204)
def with_body() -> int:  # classwise: ignore[invalid-route]
    return 1
