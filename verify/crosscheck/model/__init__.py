"""A user's function on the user's own basis and ranges.

`domain` says where to look, `calling` asks the function, `truth` gives what it should say, `conventions`
what it may have meant instead, and `checking` is the job. `result` and `places` sum up what was found.
"""
