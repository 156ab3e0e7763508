"""The order in which a small plane mesh's unknowns are eliminated."""

import numpy as np

from finjoint.conduction.matrix import keys_of, sparse
from finjoint.fem.backend import PETSc
from finjoint_mesh.arrays import Ints

# Up to here PETSc's own Cholesky is quicker than MUMPS.
_FEW_UNKNOWNS = 20_000


def elimination_ranks(dofs: Ints, couplings: list[Ints]) -> Ints | None:
    """Each unknown's place, by minimum degree; None if that is better left to MUMPS.

    `dofs` is (cell, i, j[, k]), and each of the `couplings` is one more row that is coupled.
    """
    if dofs.ndim > 3 or dofs.max() >= _FEW_UNKNOWNS:
        return None
    # The unknowns within one side, or within one cell, go together, which leaves a small graph.
    first_of_part = [0, *[1] * (dofs.shape[1] - 2), -1]
    leaders = np.empty(dofs.max() + 1, dtype=np.int64)
    leaders[dofs] = dofs[:, first_of_part][:, :, first_of_part]
    found, parts = np.unique(leaders, return_inverse=True)
    one_of_each = dofs[:, [0, 1, -1]][:, :, [0, 1, -1]].reshape(len(dofs), -1)
    pairs = [keys_of(parts[rows], len(found)).ravel() for rows in (one_of_each, *couplings)]
    keys, _ = np.unique_counts(np.concatenate(pairs))
    graph = sparse(keys, len(found), np.ones(len(keys)))
    graph.setOption(PETSc.Mat.Option.STRUCTURALLY_SYMMETRIC, True)
    rank_of_part = np.argsort(graph.getOrdering("qmd")[0].getIndices())
    graph.destroy()
    return np.argsort(np.argsort(rank_of_part[parts], kind="stable"))
