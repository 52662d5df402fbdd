"""The loops that Numba compiles. Importing a module here loads Numba, so import it where it is used."""
