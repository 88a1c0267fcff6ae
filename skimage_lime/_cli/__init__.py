"""The ``skimage-lime`` command.

`arguments` reads the command line, `inputs` finds the files and `plan` names
their results. `batch` or `cluster` then gives each file to `job`, which reads
and writes through `pictures` or `videos` and calls the library through
`methods`. All output goes through `console`.
"""
