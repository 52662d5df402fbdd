"""One value."""

from verify.quantities.value import ValueResult
from verify.report.document import JSON, Block, Case, Paragraph, Table
from verify.report.view import View

FORMAT_VERSION = 1


class ValueView(View[ValueResult]):
    def title(self) -> str:
        return self.result.quantity

    def blocks(self) -> list[Block]:
        result, enclosure = self.result, self.result.enclosure
        if enclosure is None:
            standing = f"Computed by mpmath to {result.digits} digits. Not proved: there is no enclosure."
        elif result.fraction:
            standing = f"Exactly {result.fraction}."
        elif enclosure.rounded is None:
            standing = "Proved to lie in this interval, which holds zero or a tie in rounding."
        else:
            standing = f"Correctly rounded; proved to lie between {enclosure.lower} and {enclosure.upper}."
        return [Paragraph(result.value), Paragraph(standing)]

    def data(self) -> JSON:
        result, enclosure = self.result, self.result.enclosure
        return {
            "format_version": FORMAT_VERSION,
            "quantity": result.quantity,
            "arguments": result.arguments,
            "digits": result.digits,
            "value": result.value,
            "proved": enclosure is not None,
            "lower": enclosure and str(enclosure.lower),
            "upper": enclosure and str(enclosure.upper),
            "fraction": result.fraction,
        }

    def records(self) -> Table:
        headers, data = ["quantity", "value", "lower", "upper"], self.data()
        return Table(headers, [[data[header] or "" for header in headers]])

    def cases(self) -> list[Case]:
        return [Case("value", self.result.quantity, skipped=None if self.result.enclosure else "not proved")]
