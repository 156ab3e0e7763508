"""A symmetric sparse matrix whose pattern is found once, and its Cholesky factor."""

from typing import Any

import numpy as np

from finjoint.conduction.backend import COMM, PETSc
from finjoint_mesh.arrays import Floats, Ints

# Up to here, in the plane, PETSc's own Cholesky is quicker than MUMPS.
_FEW_UNKNOWNS = 20_000
# Minimum degree gives a cheaper factor than nested dissection, but is slow to find beyond this.
_VERY_FEW = 4000
_MUMPS_LACKS_MEMORY = (-5, -7, -13, -19)


class SymmetricMatrix:
    """It keeps the upper triangle, with the unknowns in the order in which they are eliminated.

    `values` are its entries, and `slots` has the place among them of each entry of each cell's own
    matrix. One spare place at the end takes the lower triangle.
    """

    def __init__(self, cells: Ints, couplings: list[Ints], is_solid: bool) -> None:
        """`cells` has a row of unknowns for each cell; `couplings` are further such rows."""
        self._size = size = int(cells.max()) + 1
        self._is_large = is_solid or size > _FEW_UNKNOWNS
        self._rank = np.arange(size)
        if not self._is_large:
            self._rank = np.argsort(self._elimination_order([cells, *couplings]))
        own = self._upper_keys(cells)
        keys = np.concatenate([own, *map(self._upper_keys, couplings)])
        self._keys, places = np.unique(keys, return_inverse=True)
        self.slots = np.full((len(cells), cells.shape[1] ** 2), len(self._keys), dtype=np.int32)
        self.slots[self._is_upper(cells).reshape(self.slots.shape)] = places[: len(own)]
        self.values = np.zeros(len(self._keys) + 1)
        self._matrix = self._as_petsc(self._keys, self.values[:-1])
        self._matrix.setOption(PETSc.Mat.Option.KEEP_NONZERO_PATTERN, True)
        self._diagonal = np.searchsorted(self._keys, np.arange(size) * (size + 1))
        self._given, self._found = np.zeros(size), np.zeros(size)
        self._vectors = as_petsc(self._given), as_petsc(self._found)
        self.factor = self._new_factor()

    def _is_upper(self, groups: Ints) -> Any:
        ranks = self._rank[groups]
        return ranks[:, :, None] <= ranks[:, None, :]

    def _upper_keys(self, groups: Ints) -> Ints:
        """An entry's key is its place in the full matrix, row by row."""
        ranks = self._rank[groups]
        return np.asarray((self._size * ranks[:, :, None] + ranks[:, None])[self._is_upper(groups)])

    def _as_petsc(self, keys: Ints, values: Floats) -> Any:
        """A matrix that shares the memory of `values`."""
        starts = np.searchsorted(keys, self._size * np.arange(self._size + 1))
        pattern = starts.astype(PETSc.IntType), (keys % self._size).astype(PETSc.IntType)
        return PETSc.Mat().createAIJWithArrays(self._size, (*pattern, values), comm=COMM)

    def _elimination_order(self, groups: list[Ints]) -> Ints:
        every = [(self._size * rows[:, :, None] + rows[:, None]).ravel() for rows in groups]
        keys = np.sort(np.concatenate(every))
        keys = keys[np.append(True, keys[1:] != keys[:-1])]
        whole = self._as_petsc(keys, np.ones(len(keys)))
        whole.setOption(PETSc.Mat.Option.STRUCTURALLY_SYMMETRIC, True)
        order = np.array(
            whole.getOrdering("qmd" if self._size < _VERY_FEW else "nd")[0].getIndices(),
            dtype=np.int64,
        )
        whole.destroy()
        return order

    def _new_factor(self) -> Any:
        factor = PETSc.PC().create(COMM)
        factor.setType("cholesky")
        if self._is_large:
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
        if not (reason and self._is_large):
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


def as_petsc(array: Floats) -> Any:
    """A PETSc vector that shares the array's memory."""
    return PETSc.Vec().createWithArray(array, comm=COMM)
