"""numba's compiler, less the work whose result is thrown away.

numba optimises every function and makes machine code of it, and then does both again in each caller, at each depth.
"""

from typing import Any

from numba.core import codegen, compiler


class _KernelLibrary(codegen.JITCodeLibrary):
    def _optimize_functions(self, ll_module: Any) -> None:
        """numba would set up the optimiser for each function that is merely declared, too."""
        ll_module.data_layout = self._codegen._data_layout
        for function in ll_module.functions:
            if not function.is_declaration:
                passes, builder = self._codegen._function_pass_manager()
                passes.run(function, builder)


class _PhaseLibrary(_KernelLibrary):
    """Code that is only ever linked into a kernel, which optimises it and makes the machine code."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalize_dynamic_globals()
        self._finalized = True

    @property
    def codegen(self) -> "_PhaseLibrary":
        """numba asks for this only to `set_env`, which would write into machine code that is not there."""
        return self

    def set_env(self, name: str, environment: Any) -> None:
        pass


class KernelCompiler(compiler.Compiler):
    """For a function that Python may call."""

    library_class = _KernelLibrary

    def compile_extra(self, func: Any) -> Any:
        self.state.library = self.library_class(self.state.targetctx.codegen(), func.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(func)


class PhaseCompiler(KernelCompiler):
    """For a function that only kernels call."""

    library_class = _PhaseLibrary
