"""`python slang.py ARGUMENTS` is Slang's compiler, which slangpy holds as a library only."""

import ctypes
import importlib.util
import sys
from pathlib import Path

_folder = Path(importlib.util.find_spec("slangpy").origin).parent
slang = ctypes.CDLL(str(next(_folder.glob("libslang-compiler.so*"))))
slang.spCreateSession.restype = slang.spCreateCompileRequest.restype = ctypes.POINTER(ctypes.c_char)
slang.spGetDiagnosticOutput.restype = ctypes.c_char_p

request = slang.spCreateCompileRequest(slang.spCreateSession(None))
slang._Z28spSetCommandLineCompilerModePN5slang15ICompileRequestE(request)  # only then does it write the output file
arguments = (ctypes.c_char_p * (len(sys.argv) - 1))(*map(str.encode, sys.argv[1:]))
if slang.spProcessCommandLineArguments(request, arguments, len(arguments)) < 0 or slang.spCompile(request) < 0:
    sys.exit(slang.spGetDiagnosticOutput(request).decode())
