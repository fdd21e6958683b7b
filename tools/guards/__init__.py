"""The guard compiler: translates rules and trackers from their Python source to C.

A guard answers one question: is this call certainly clean? So it may give up anywhere, but wherever it goes on
it must compute exactly what Python would. Whatever is known at build time is evaluated here, in Python, which
is how constants, tables and the owner of a shared rule disappear from the C.
"""

from . import numbers as numbers  # registers its intrinsics
from . import shader_code as shader_code  # registers its intrinsics
