"""The tracks of all the followed orders. Those that finished long ago are compressed."""

from collections import deque
from collections.abc import Iterator, Mapping
from typing import Final

from floorsim.model.pages import CompressedPage
from floorsim.model.session.series.logs import Log
from floorsim.model.session.series.track import Track

UNARCHIVED: Final = 1_000  # finished orders
ARCHIVE_PAGE: Final = 32  # orders


class Tracks(Mapping[str, Track]):
    """Tracks by their orders' ids. A rewound copy shares the finished ones, so get such a one from `to_change`."""

    def __init__(self) -> None:
        self.live: dict[str, Track] = {}
        self._finished: deque[str] = deque()  # those among the live, in order of finishing
        self._pages: Log[CompressedPage[dict[str, Track]]] = Log()
        self._archived: dict[str, CompressedPage[dict[str, Track]]] = {}

    def __getitem__(self, id: str) -> Track:
        return self.live.get(id) or self._archived[id].read()[id]

    def __contains__(self, id: object) -> bool:
        return id in self.live or id in self._archived

    def __iter__(self) -> Iterator[str]:
        return iter(self._archived | self.live)

    def __len__(self) -> int:
        return len(self._archived | self.live)

    def to_change(self, id: str, count: int) -> Track:
        """The track, in `live` and shared with no other record."""
        if id not in self.live:
            self._finished.append(id)
        if self[id].finished is not None:
            self.live[id] = self[id].truncated(count)
        return self.live[id]

    def note_finished(self, id: str, count: int) -> None:
        self._finished.append(id)
        if len(self._finished) >= UNARCHIVED + ARCHIVE_PAGE:
            ids = [self._finished.popleft() for _ in range(ARCHIVE_PAGE)]
            tracks = {id: self.live.pop(id) for id in ids if id in self.live}
            self._pages.add(count, page := CompressedPage(tracks))
            self._archived |= dict.fromkeys(tracks, page)

    def unarchived_at(self, count: int) -> list[Track]:
        """All that were open after that many commands, or have changed since, among others."""
        later = self._pages.items[self._pages.until(count) :]
        return [self[id] for id in dict.fromkeys([*(id for page in later for id in page.read()), *self.live])]

    def truncated(self, count: int) -> "Tracks":
        tracks = Tracks()
        for each in self.unarchived_at(count):
            if each.entered <= count:
                ended = each.is_finished_by(count) and each.story.until(count) == len(each.story.counts)
                tracks.live[each.id] = each if ended else each.truncated(count)
        tracks._finished.extend(id for id, track in tracks.live.items() if track.is_finished_by(count))
        tracks._pages = self._pages.truncated(count)
        kept = set(tracks._pages.items)
        tracks._archived = {id: page for id, page in self._archived.items() if page in kept}
        return tracks
