"""Why a wrong cell is wrong. Nothing here changes a verdict."""
