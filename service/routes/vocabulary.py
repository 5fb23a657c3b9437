"""What can be asked of this server."""

from typing import Any

from fastapi import APIRouter

from lwcore.requests.vocabulary import describe

router = APIRouter(tags=["server"])
VOCABULARY = describe()


@router.get("/v1/vocabulary")
async def vocabulary() -> dict[str, Any]:
    """The `fields` and `forms` of a request, the `numbers` of a result, and the `quantities` of `evaluate`.

    A `unit` gives the powers of an energy, a momentum and a density. `needs` names the request that has a quantity.

        curl $URL/v1/vocabulary
    """
    return VOCABULARY
