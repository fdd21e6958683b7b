import shlex
import subprocess

from pyvalidation import layer
from tests.support.command_line import PYVALIDATION, WRONG_TYPE, plain_environment

ENV = shlex.join([*PYVALIDATION, "env"])


def shell(script, **variables):
    return subprocess.run(["sh", "-ec", script], env=plain_environment(**variables), capture_output=True, text=True)


def test_its_lines_are_all_that_a_program_needs(offender):
    assert WRONG_TYPE in shell(f'eval "$({ENV})"; {offender} wrong-type').stderr


def test_it_can_select_the_null_driver(offender):
    done = shell(f'eval "$({ENV} --driver null)"; {offender} wrong-type', VK_ICD_FILENAMES="/no/driver.json")
    assert WRONG_TYPE in done.stderr


def test_other_layers_and_awkward_paths_survive_it_twice():
    script = f'eval "$({ENV})"; eval "$({ENV})"; printenv VK_INSTANCE_LAYERS VK_ADD_LAYER_PATH'
    done = shell(script, VK_INSTANCE_LAYERS="VK_LAYER_other", VK_ADD_LAYER_PATH="/it's $HOME")
    assert done.stdout.splitlines() == ["VK_LAYER_PY_validation:VK_LAYER_other", f"{layer.MANIFEST.parent}:/it's $HOME"]


def test_an_order_that_the_user_chose_stays():
    order = "VK_LAYER_other:VK_LAYER_PY_validation"
    assert shell(f'eval "$({ENV})"; printenv VK_INSTANCE_LAYERS', VK_INSTANCE_LAYERS=order).stdout.strip() == order
