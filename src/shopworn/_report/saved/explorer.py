"""The explorer, as version 0.1.0's notebook shows it."""

from shopworn import _explorer
from shopworn._report import Report


class Explorer(_explorer.Explorer):
    def show(self, report: Report) -> None:
        live, _ = self._repr_mimebundle_()
        report.picture("explorer", self.picture, live["text/plain"], **live)
