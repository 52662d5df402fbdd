"""What a result must tell about itself so that every format can be drawn."""

from abc import ABC, abstractmethod
from typing import Generic, TypeVar

from verify.report.document import JSON, Block, Case, Table

R = TypeVar("R")


class View(ABC, Generic[R]):
    """One subclass for each type of result, in `verify.report.views`, listed in `rendering.VIEWS`."""

    def __init__(self, result: R) -> None:
        self.result = result

    @abstractmethod
    def title(self) -> str: ...

    @abstractmethod
    def blocks(self) -> list[Block]:
        """The report for people: what is wrong first, then the counts. How to reproduce it is added."""

    @abstractmethod
    def data(self) -> JSON:
        """The JSON report, with its `format_version`."""

    @abstractmethod
    def records(self) -> Table:
        """The one table that the CSV report holds."""

    @abstractmethod
    def cases(self) -> list[Case]:
        """The test cases of the JUnit report."""

    def seed(self) -> int | None:
        """The seed, if chance had a part in the result."""
        return None
