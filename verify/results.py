"""What the results of all jobs have in common."""

from pkgutil import resolve_name


class Result:
    """The plain, typed outcome of a job. `verify.report` draws every output format from it."""

    def _repr_html_(self) -> str:
        # Looked up by name when a notebook asks, so that no job imports the layer above it.
        return str(resolve_name("verify.report.rendering:fragment")(self))
