"""A symmetric sparse matrix whose pattern is found once, and its Cholesky factor."""

from typing import Any

import numpy as np

from finjoint.fem.backend import COMM, PETSc
from finjoint_mesh.arrays import Bools, Floats, Ints

_MUMPS_LACKS_MEMORY = (-5, -7, -13, -19)


class SymmetricMatrix:
    """It keeps the upper triangle, with the unknowns in the order in which they are eliminated.

    `values` are its entries, and `slots` has the place among them of each entry of each cell's own
    matrix. A few spare places at the end take the lower triangle.
    """

    def __init__(self, cells: Ints, couplings: list[Ints], rank: Ints | None) -> None:
        """`cells` has a row of unknowns for each cell; `couplings` are further such rows.

        `rank` is each unknown's place in the elimination. Without it, MUMPS chooses the order.
        """
        self._size = size = int(cells.max()) + 1
        self._uses_mumps = rank is None
        self._rank = np.arange(size) if rank is None else rank
        own, is_upper = self._upper_keys(cells)
        keys = np.concatenate([own, *(self._upper_keys(rows)[0] for rows in couplings)])
        self._keys, places = np.unique(keys, return_inverse=True)
        # Sums into one spare place would each wait for the last.
        spares = len(self._keys) + np.arange(cells.shape[1], dtype=np.int32)
        self.slots = np.tile(spares, cells.shape)
        self.slots[is_upper.reshape(self.slots.shape)] = places[: len(own)]
        self.values = np.zeros(spares[-1] + 1)
        self._matrix = sparse(self._keys, size, self.values[: len(self._keys)])
        self._matrix.setOption(PETSc.Mat.Option.KEEP_NONZERO_PATTERN, True)
        self._diagonal = np.searchsorted(self._keys, np.arange(size) * (size + 1))
        self._given, self._found = np.zeros(size), np.zeros(size)
        self._vectors = as_petsc(self._given), as_petsc(self._found)
        self.factor = self._new_factor()

    def _upper_keys(self, groups: Ints) -> tuple[Ints, Bools]:
        """Those of the groups' entries that are in the upper triangle, and which they are."""
        ranks = self._rank[groups]
        is_upper = ranks[:, :, None] <= ranks[:, None, :]
        return keys_of(ranks, self._size)[is_upper], is_upper

    def _new_factor(self) -> Any:
        factor = PETSc.PC().create(COMM)
        factor.setType("cholesky")
        if self._uses_mumps:
            factor.setFactorSolverType("mumps")
        else:
            factor.setFactorOrdering("natural")
        factor.setOperators(self._matrix)
        return factor

    def add(self, other: Any) -> None:
        """Add a symmetric PETSc matrix, whose entries all lie in the pattern."""
        starts, columns, values = other.getValuesCSR()
        rows, columns = np.repeat(self._rank, np.diff(starts)), self._rank[columns]
        is_used = (rows <= columns) & (values != 0)
        places = np.searchsorted(self._keys, (self._size * rows + columns)[is_used])
        self.values[places] += values[is_used]

    def factorise(self, held: Ints) -> None:
        """The unknowns that are `held` get a row and a column of the identity."""
        self._matrix.assemble()  # which tells PETSc that the values have changed
        if len(held):
            self._matrix.zeroRowsColumns(self._rank[held].astype(PETSc.IntType), 1.0)
        self._matrix.setOption(PETSc.Mat.Option.SPD, True)
        self.factor.setOperators(self._matrix)
        self.factor.setUp()
        if self._has_lacked_memory():
            raise MemoryError

    def _has_lacked_memory(self) -> bool:
        """PETSc only makes a note when a factor does not fit."""
        reason = self.factor.getFailedReason()
        if reason == PETSc.PC.FailedReason.FACTOR_OUTMEMORY:
            return True
        if not (reason and self._uses_mumps):
            return False
        return self.factor.getFactorMatrix().getMumpsInfog(1) in _MUMPS_LACKS_MEMORY

    def solve(self, load: Floats) -> Floats:
        self._given[self._rank] = load
        self.factor.apply(*self._vectors)
        return self._found[self._rank]

    def energy(self, field: Floats) -> float:
        """The product of the field, the matrix and the field."""
        given = self._given
        given[self._rank] = field
        self._matrix.mult(*self._vectors)
        return float(given @ (2 * self._found - self.values[self._diagonal] * given))

    def release(self) -> None:
        """Free PETSc's memory now; the garbage collector cannot see how much it is."""
        self.factor.destroy()
        self._matrix.destroy()


def keys_of(groups: Ints, size: int) -> Ints:
    """For each pair in each row of unknowns, its place in a full matrix, row by row."""
    return np.asarray(size * groups[:, :, None] + groups[:, None, :])


def sparse(keys: Ints, size: int, values: Floats) -> Any:
    """A PETSc matrix that has these sorted keys, and shares the memory of `values`."""
    firsts = size * np.arange(size + 1)
    starts = np.searchsorted(keys, firsts)
    columns = keys - np.repeat(firsts[:-1], np.diff(starts))
    pattern = starts.astype(PETSc.IntType), columns.astype(PETSc.IntType)
    return PETSc.Mat().createAIJWithArrays(size, (*pattern, values), comm=COMM)


def as_petsc(array: Floats) -> Any:
    """A PETSc vector that shares the array's memory."""
    return PETSc.Vec().createWithArray(array, comm=COMM)
