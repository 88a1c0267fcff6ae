"""The ``skimage-lime`` command.

`options` describes the command line, and `arguments` reads it. `inputs` finds the files
and `naming` names their results. `batch` or `cluster` then runs each `job`, which
leaves the file itself to ``_files``. All output goes through `console`.
"""
