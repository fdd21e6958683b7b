import subprocess
import sys
from pathlib import Path


def test_mutated_spirv_gets_findings_and_does_no_harm():
    command = [sys.executable, "-m", "tests.fuzz.modules", "--modules", "300"]
    done = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr[-3000:]
    counts = {identifier: int(count) for count, identifier in map(str.split, done.stdout.splitlines())}
    assert counts["VUID-VkShaderModuleCreateInfo-pCode-08737"] > 30
    assert counts["PY-shader-not-validated"] > 100  # these were reflected, garbage and all
