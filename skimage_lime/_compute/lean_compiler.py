"""Numba's compiler, without the work that kernels do not need.

Numba optimises each function three times: alone, roughly with its callees, and then
fully. The first two rounds serve to prune reference counts, which kernels do not have.
It also makes machine code of every helper, though each kernel takes in its helpers'
source and compiles that again. And it looks through each function for features that no
kernel uses, and works out the type of each sum anew. All this is two fifths of a new
user's first wait.

This relies on Numba's private parts, so `jit` uses it only with versions known to fit.
"""

from typing import Any

from llvmlite import binding
from numba import config
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

# Kernels have no `with` blocks, closures or comprehensions.
_UNUSED_PASSES = {"with_lifting", "inline_closure_likes", "inline_overloads"}
# This pass marks where each variable ends, so that its reference can be given up.
_REFERENCE_PASS = "ir_legalization"


class _OptimizedOnce(JITCodeLibrary):  # type: ignore[misc]
    unrolls = True

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        tuning = binding.create_pipeline_tuning_options(int(config.OPT))
        tuning.loop_vectorization = config.LOOP_VECTORIZE
        tuning.slp_vectorization = config.SLP_VECTORIZE
        tuning.loop_unrolling = self.unrolls
        builder = binding.create_pass_builder(self._codegen._tm, tuning)
        builder.getModulePassManager().run(self._final_module, builder)


class _SourceOnly(_OptimizedOnce):
    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _FewerPasses(Compiler):  # type: ignore[misc]
    def define_pipelines(self) -> Any:
        (pipeline,) = super().define_pipelines()
        unused = _UNUSED_PASSES | (set() if self.state.flags.nrt else {_REFERENCE_PASS})
        pipeline.passes = [
            (step, about)
            for step, about in pipeline.passes
            if step.name() not in unused
        ]
        pipeline.finalize()
        return [pipeline]


class KernelCompiler(_FewerPasses):
    """Numba's pipeline, with one round of optimisation."""

    unrolls = True

    def compile_extra(self, function: Any) -> Any:
        """Return the result that Numba's dispatcher keeps for one signature."""
        library = _OptimizedOnce(self.state.targetctx.codegen(), function.__qualname__)
        library.unrolls = self.unrolls
        library.enable_object_caching()
        self.state.library = library
        return super().compile_extra(function)


class CompactCompiler(KernelCompiler):
    """The same, but each loop's body is written out only once."""

    unrolls = False


class HelperCompiler(_FewerPasses):
    """Numba's pipeline, stopped once there is code for a kernel to link."""

    def compile_extra(self, function: Any) -> Any:
        """Return the result that Numba's dispatcher keeps for one signature."""
        state = self.state
        state.flags.no_compile = True
        state.library = _SourceOnly(state.targetctx.codegen(), function.__qualname__)
        result = super().compile_extra(function)
        # Numba finds the code by its entry point, which must be a built-in function of
        # its own. Any will do, since Python never calls a helper.
        entry_point = object().__dir__
        state.targetctx.insert_user_function(
            entry_point, result.fndesc, [result.library]
        )
        return result._replace(entry_point=entry_point)
