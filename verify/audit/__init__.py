"""Audit a published table: read it as it comes, recompute every cell, and say what went wrong."""

from typing import TYPE_CHECKING

import lazy_loader

# Lazily, since the papers and the readers use parts of this package and should not load the rest.
__getattr__, __dir__, __all__ = lazy_loader.attach(
    __name__,
    submod_attrs={
        "auditing": ["audit"],
        "many": ["audit_files"],
        "result": [
            "AuditResult",
            "AuditedCell",
            "AuditedColumn",
            "AuditedTable",
            "AuditsResult",
            "Constant",
            "Fit",
            "Remark",
        ],
        "spec": ["Spec", "read_spec", "table_of_spec"],
        "tabulation": ["TableColumn", "TableResult", "table"],
    },
)

if TYPE_CHECKING:
    from verify.audit.auditing import audit as audit
    from verify.audit.many import audit_files as audit_files
    from verify.audit.result import AuditedCell as AuditedCell
    from verify.audit.result import AuditedColumn as AuditedColumn
    from verify.audit.result import AuditedTable as AuditedTable
    from verify.audit.result import AuditResult as AuditResult
    from verify.audit.result import AuditsResult as AuditsResult
    from verify.audit.result import Constant as Constant
    from verify.audit.result import Fit as Fit
    from verify.audit.result import Remark as Remark
    from verify.audit.spec import Spec as Spec
    from verify.audit.spec import read_spec as read_spec
    from verify.audit.spec import table_of_spec as table_of_spec
    from verify.audit.tabulation import TableColumn as TableColumn
    from verify.audit.tabulation import TableResult as TableResult
    from verify.audit.tabulation import table as table
