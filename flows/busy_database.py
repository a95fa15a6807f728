"""Trying a request again within the local server, while its database is busy.

SQLite does not wait for its lock in a transaction that has begun by reading, as the one that makes
a run has. Prefect then answers 503, and its client sleeps for 2, 4, 8 and more seconds.
"""

import asyncio
import time
from http import HTTPStatus

from starlette.types import ASGIApp, Message, Receive, Scope, Send

_PAUSE_S = 0.05
_PATIENCE_S = 3.0  # far less than a client's, which would send the request a second time


def patient(app: ASGIApp) -> ASGIApp:
    """`app`, whose clients get a 503 only if it lasts. They would send the same request again."""

    async def answer(scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await app(scope, receive, send)
        request: list[Message] = []
        deadline = time.monotonic() + _PATIENCE_S
        while not await _answered(
            app, dict(scope), _from_the_start(request, receive), send, deadline
        ):
            await asyncio.sleep(_PAUSE_S)
        return None

    return answer


def _from_the_start(request: list[Message], receive: Receive) -> Receive:
    """Gives the messages that earlier attempts have read, and then adds new ones to them."""
    earlier = iter(request.copy())

    async def next_message() -> Message:
        if (message := next(earlier, None)) is None:
            request.append(message := await receive())
        return message

    return next_message


async def _answered(
    app: ASGIApp, scope: Scope, receive: Receive, send: Send, deadline: float
) -> bool:
    """False for a 503 before the deadline, of which nothing is sent."""
    is_busy = False

    async def send_unless_busy(message: Message) -> None:
        nonlocal is_busy
        if message.get("status") == HTTPStatus.SERVICE_UNAVAILABLE:
            is_busy = time.monotonic() < deadline
        if not is_busy:
            await send(message)

    try:
        await app(scope, receive, send_unless_busy)
    except Exception:
        if not is_busy:  # Starlette raises the cause once it has answered.
            raise
    return not is_busy
