"""Part of a page that is filled again whenever the keys that it shows have changed."""

from collections.abc import Awaitable, Callable

from nicegui import ui

from ...models.errors import InputError
from .fields import follow, problem
from .session import OpenStudy


class Panel:
    def __init__(
        self, study: OpenStudy, draw: Callable[[], Awaitable[None]], shown: Callable[[], object]
    ) -> None:
        self._study, self._draw, self._shown, self._last = study, draw, shown, shown()
        self._box = ui.column().classes("w-full")
        follow(study, self._box, self._follow)

    def _follow(self) -> None:
        if self._shown() != self._last:
            self._last = self._shown()
            self.fill_soon()

    def fill_soon(self) -> None:
        with self._box:
            ui.timer(0, self.fill, once=True)

    async def fill(self) -> None:
        for old in [child for child in self._box.default_slot.children if not isinstance(child, ui.timer)]:
            old.delete()
        with self._box, ui.column().classes("w-full gap-2") as own:
            try:
                await self._draw()
            except InputError as error:
                if not own.is_deleted:
                    problem(self._study, error)
