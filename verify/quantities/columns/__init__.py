"""The columns of life tables: what kinds there are, how they are headed, and how they are computed.

>>> from flint import ctx
>>> from references.basis import Basis
>>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124", interest="5%")
>>> column = column_named("äx:10")
>>> with ctx.workprec(96):
...     print(column, on_basis(basis, 100).value(column, 65).str(8, radius=False))
annuity_due(term=10) 7.8435163
"""

from verify.quantities.columns.column import Column, Kind
from verify.quantities.columns.headings import column_named, readings
from verify.quantities.columns.kinds import KINDS
from verify.quantities.columns.valuation import Valuation, on_basis

__all__ = ["KINDS", "Column", "Kind", "Valuation", "column_named", "on_basis", "readings"]
