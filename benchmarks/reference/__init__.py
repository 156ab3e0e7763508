"""The NGSolve solvers that give the answers in tests/data/reference.

They share no reader, mesher, assembler or solver with finjoint, and must never import it.
"""
