"""A proof as a file for Coq: the claim from the definitions, and a script that Coq checks by itself."""
