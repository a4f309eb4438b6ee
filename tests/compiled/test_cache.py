from batchwright.compiled import cache


def digested(package):
    return {"/".join(path.parts[-2:]) for path in cache._kernel_sources(package)}


def test_a_digest_covers_the_kernels_of_other_packages_that_it_can_call():
    files = digested("batchwright.solvers.local_search.lists")
    assert {"lists/moves.py", "timing/builder.py", "rules/storage.py", "compiled/kernels.py"} <= files


def test_a_digest_leaves_out_what_no_kernel_imports():
    assert not {"timing/graph.py", "tabu/walk.py"} & digested("batchwright.solvers.sgraph")
