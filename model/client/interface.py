"""The one interface through which the window, or any participant, reaches a market."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

from floorsim.model.client.assignment import AssignmentRequests
from floorsim.model.client.controls import Controls
from floorsim.model.client.demonstration import DemonstrationRequests
from floorsim.model.client.explore import ExploreRequests
from floorsim.model.client.lesson import LessonRequests
from floorsim.model.clock import Time
from floorsim.model.commands import Command
from floorsim.model.events import Rejected
from floorsim.model.visibility.snapshot import Snapshot
from floorsim.model.work import Work


class Receipt(NamedTuple):
    """What came of a submission."""

    commands: Sequence[Command]  # as they were applied: a broker's ids start with its name
    rejections: Sequence[Rejected]
    forked: bool  # it was made in the past, and so began a new line of history


class Client(Protocol):
    """One participant's connection. Every argument and result is a plain value that can be encoded."""

    def snapshot(self) -> Snapshot:
        """The market at this participant's position. It is the same object until something changes."""

    def submit(self, commands: Sequence[Command], label: str = "") -> Receipt:
        """Apply commands as one action. If any is not this participant's to give, raise NotAllowed and apply none.

        A distant client raises TimeoutError if they are sent but not yet answered.
        """

    def new_id(self, prefix: str) -> str:
        """An unused id for this participant's next order."""

    def seek(self, position: int) -> None:
        """Go to a position that has been played."""

    def seek_time(self, time: Time) -> None:
        """Go to the last position played by that time."""

    def jump(self, id: str, back: bool = False) -> bool:
        """Go to a followed order's next or previous move or fill. False, without moving, if none has been played."""

    def follow(self, id: str) -> Work[None]:
        """Trace the story and chart lines of an order that is not the user's."""

    # The instructor's alone. For anyone else, using them raises NotAllowed.

    @property
    def controls(self) -> Controls: ...

    @property
    def explore(self) -> ExploreRequests: ...

    @property
    def assignment(self) -> AssignmentRequests: ...

    @property
    def lesson(self) -> LessonRequests: ...

    @property
    def demonstration(self) -> DemonstrationRequests: ...
