"""Speed and memory beside other programs. `make bench` runs them all.

A benchmark is a module here with `measure(bench: Bench) -> Iterator[Figure]`. Scripts that run in
the other programs' environment are in `peers/`.
"""
