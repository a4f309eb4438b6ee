"""The decorators for compiled functions."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from llvmlite import binding
from numba.core import caching, codegen, compiler

from batchwright.compiled.cache import cache_folder

F = TypeVar("F", bound=Callable[..., Any])

# A NumPy array with named fields. Its rows read as objects in a kernel, which the type checker cannot follow.
Records = Any


class _PackageLocator(caching.UserProvidedCacheLocator):  # type: ignore[misc]
    """Keeps a function's machine code in its package's folder, wherever the package is installed."""

    def __init__(self, function: Any, source_file: str) -> None:
        super().__init__(function, source_file)
        self._cache_path = str(cache_folder(function.__module__.rpartition(".")[0]))

    @classmethod
    def from_function(cls, function: Any, source_file: str) -> "_PackageLocator":
        locator = cls(function, source_file)
        locator.ensure_cache_path()
        return locator


class _PackageStorage(caching.CompileResultCacheImpl):  # type: ignore[misc]
    _locator_classes = (_PackageLocator,)


class _KernelCache(caching.FunctionCache):  # type: ignore[misc]
    _impl_class = _PackageStorage

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Numba would first load all of its compiler, which takes longer than a small solve and is not needed."""
        with self._guard_against_spurious_io_errors():
            return self._load_overload(signature, context)


class _LinkOnlyLibrary(codegen.JITCodeLibrary):  # type: ignore[misc]
    """An inner function's code, which each kernel links in. Numba would also optimise and assemble it on its own."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        # Numba notes where the function's environment lies, so that much must be given an address.
        environments = [str(each) for each in self._final_module.global_variables if "NumbaEnv" in each.name]
        self._codegen._add_module(binding.parse_assembly("\n".join(environments)))
        self._codegen._engine.finalize_object()
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0


class _LinkOnlyCompiler(compiler.Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _LinkOnlyLibrary(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)


def kernel(function: F) -> F:
    """Compile a function that Python calls. It releases the interpreter and may not allocate.

    Without Numba's runtime there is no reference counting, which otherwise costs more than a small function's work.
    """
    compiled = numba.njit(nogil=True, _nrt=False, error_model="numpy", no_cfunc_wrapper=True)(function)
    compiled._cache = _KernelCache(function)
    return cast(F, compiled)


def inner(function: F) -> F:
    """Compile a function that only kernels call. Leaving out its Python wrapper halves the time to compile it."""
    return _without_wrapper(function, forceinline=False)


def inlined(function: F) -> F:
    """Compile a small function into its callers, which saves passing it their many arrays."""
    return _without_wrapper(function, forceinline=True)


def _without_wrapper(function: F, forceinline: bool) -> F:
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "forceinline": forceinline}
    compiled = numba.njit(_nrt=False, error_model="numpy", pipeline_class=_LinkOnlyCompiler, **options)(function)
    resolve = compiled.get_call_template
    compiled.get_call_template = lambda arguments, keywords: resolve(tuple(map(_widened, arguments)), keywords)
    return cast(F, compiled)


def _widened(argument: Any) -> Any:
    """Otherwise a function is compiled again for each constant that it is called with, and each width of integer."""
    return numba.int64 if isinstance(argument, numba.types.Integer) and argument.signed else argument
