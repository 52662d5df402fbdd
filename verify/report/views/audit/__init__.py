"""The reports of an audit: the `headline`, then the `faults`, then the `working` that shows how it went."""

from verify.report.views.audit.many_files import AuditsView
from verify.report.views.audit.one_file import AuditView

__all__ = ["AuditView", "AuditsView"]
