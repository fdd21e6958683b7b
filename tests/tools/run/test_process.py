"""The command must not notice that something stands between it and its caller."""

import fcntl
import os
import signal
import subprocess
import sys
import termios
from pathlib import Path

import pytest

from tests.support.command_line import WRONG_TYPE


def test_streams_descriptors_and_arguments_pass_through(run, offender):
    reader, writer = os.pipe()
    script = f'{offender}; cat; echo "$@" >&2; echo third > /dev/fd/{writer}'
    result = run("sh", "-c", script, "sh", "--json", "a b", input=b"no newline", pass_fds=[writer])
    os.close(writer)
    with open(reader) as pipe:
        assert pipe.read() == "third\n"
    assert (result.status, result.out) == (0, "no newline")
    assert result.err.startswith("--json a b\n")


def test_the_command_starts_with_the_callers_signal_state(run):
    probe = ["grep", "^Sig[BI]", "/proc/self/status"]
    assert run("--", *probe).out == subprocess.check_output(probe, text=True)


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGUSR1])
def test_a_signal_reaches_the_command_and_the_report_is_written(run, offender, number):
    with run.start("--", offender, "wrong-type", "die", "0", driver="system") as process:
        assert process.stdout.readline() == b"inside\n"
        process.send_signal(number)
        result = run.result(process.wait())
    assert (result.status, result.counts) == (128 + number, {WRONG_TYPE: 1})


def test_killing_the_run_kills_the_command(run):
    with run.start("--", "sh", "-c", "printenv VK_PY_VALIDATION_JOURNAL; exec sleep 600") as process:
        journal = Path(os.fsdecode(process.stdout.readline().strip()))
        process.kill()
        assert process.communicate(timeout=60)[0] == b""
    journal.rmdir()


def test_the_command_has_the_terminal_and_gets_ctrl_c_once(run):
    # Were Ctrl-C forwarded too, it would be pending by the time that the later SIGUSR1 has made its round trip.
    program = """if True:
        import os, signal
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT, signal.SIGUSR1])
        print(os.tcgetpgrp(0) == os.getpgrp(), flush=True)
        signal.sigwait([signal.SIGINT])
        os.kill(os.getppid(), signal.SIGUSR1)
        signal.sigwait([signal.SIGUSR1])
        print(len(signal.sigpending()))
    """
    keyboard, terminal = os.openpty()
    options = {"stdin": terminal, "start_new_session": True, "preexec_fn": lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0)}
    with run.start("--", sys.executable, "-c", program, **options) as process:
        assert process.stdout.readline() == b"True\n"
        os.write(keyboard, b"\x03")
        assert process.stdout.read() == b"0\n"
    os.close(keyboard)
    os.close(terminal)


def timed_out(run, script):
    """A run whose time ran out after the script said "inside", however slow the machine is."""
    results = (run("--timeout", str(limit), "--", "sh", "-c", script, driver="system") for limit in (1, 4, 30))
    return next(result for result in results if "inside" in result.out)


def test_a_timeout_stops_orphans_too_and_keeps_the_findings(run, offender):
    result = timed_out(run, f"(setsid {offender} wrong-type die 0 &); sleep 600")
    assert (result.status, result.report["timed_out"], result.counts) == (143, True, {WRONG_TYPE: 1})
    (interrupted,) = result.report["in_progress"]
    assert interrupted["command"] == "vkCreateSampler"
    assert not Path(f"/proc/{interrupted['pid']}").exists()


def test_a_timeout_fails_a_command_that_then_exits_with_0(run, offender):
    result = timed_out(run, f"trap 'exit 0' TERM; {offender} die 0 & wait")
    assert result.status == 3
    assert "timed out after" in result.err


def test_a_timeout_kills_what_will_not_stop(run):
    assert timed_out(run, "trap '' TERM; echo inside; sleep 600").status == 137


def test_a_closed_standard_error_does_not_change_the_status(run, offender):
    reader, writer = os.pipe()
    os.close(reader)
    with run.start("--", offender, stderr=writer) as process:
        os.close(writer)
        assert process.wait() == 0
